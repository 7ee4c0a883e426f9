"""The definitions that the report prints. docs/glossary.md holds the same ones."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Term:
    name: str
    meaning: str


TERMS = {
    "stop": Term(
        "Stop (outage)",
        "A time when an asset is down. Jobs on one asset that overlap make one stop, so no hour "
        "counts twice.",
    ),
    "failure": Term(
        "Failure",
        "An unplanned stop that needed a repair, or for which the log does not say. Resets, false "
        "alarms and visits that found no fault cost downtime, but they are not failures.",
    ),
    "reactive": Term(
        "Reactive and planned work",
        "Reactive (corrective) work answers a fault. Planned work is preventive maintenance (PM) "
        "and inspections. Projects and modifications are neither: they count as other work.",
    ),
    "availability": Term(
        "Availability",
        "The share of the time that an asset could run: uptime ÷ (uptime + downtime). Planned and "
        "unplanned downtime both count. If an asset has a working calendar, only its hours count.",
    ),
    "unplanned": Term(
        "Unplanned downtime",
        "The hours that assets were down for reactive work, even if planned work went on too.",
    ),
    "operating": Term(
        "Operating hours",
        "The hours that an asset ran. They come from its hour meter if the log has one. If not, "
        "they are its working hours less its downtime, times its utilisation. Ages and PM "
        "intervals are in operating hours.",
    ),
    "mtbf": Term(
        "Mean time between failures (MTBF)",
        "How long one asset runs, on average, for each failure: operating hours ÷ failures.",
    ),
    "mttr": Term(
        "Mean time to repair (MTTR)",
        "How long a failure keeps an asset down, on average, waiting included. Repairs that are "
        "still open are left out.",
    ),
    "pareto": Term(
        "Pareto chart",
        "Bars from the largest loss to the smallest. It shows which few causes make most of it.",
    ),
    "failure-mode": Term(
        "Failure mode",
        "How something failed, such as a leak or overheating. Wearline reads it from the text of "
        "the job, unless the log has a column for it.",
    ),
    "jack-knife": Term(
        "Jack-knife chart",
        "It places each component by how often it fails and how bad each failure is. Chronic "
        "means more often than the average component: look for the cause. Acute means worse than "
        "the average failure: prepare the repair and its spares.",
    ),
    "bad-actor": Term(
        "Bad actor",
        "An asset that loses at least 1.5 times as much as its peers for each hour that it runs, "
        "by more than chance explains. Its peers are the other assets of its type.",
    ),
    "repeat": Term(
        "Repeat repair",
        "A reactive job soon after another one on the same component of the same asset. Soon is "
        "within 7 days, unless you change modes.repeat_days. What fails often has some by chance.",
    ),
    "pm-effect": Term(
        "Failures after PM",
        "The failure rate in about the first half of the usual PM interval, divided by the rate "
        "later on, on the same assets. The day after the PM is left out."
        " Below 1, failures fall after PM. Above 1, the PM causes faults "
        "or finds them.",
    ),
    "mode": Term(
        "Outage mode",
        "One of Lane's six kinds of unplanned stop. Three questions decide it: did an alarm "
        "announce the stop, was the alarm right, and was a repair needed?",
    ),
    "return": Term(
        "Hours saved",
        "The downtime that a change would save in a year, over all assets of the type that are in "
        "service, if nothing else changes. Today's planned downtime is left out.",
    ),
    "confidence": Term(
        "Confidence",
        "High means 20 cases or more, and a gain that is at least half as large at its low end. "
        "Low means very few cases, or mostly one event, or a gain that may be nothing or that "
        "depends on a default. Medium lies between. No gain "
        "allows for the cost of making the change.",
    ),
    "at-stake": Term(
        "At stake",
        "The share of the log's loss that an action concerns. For a bad actor or for repeat "
        "repairs, it is only the part above what was expected. It is not a promised saving.",
    ),
    "shape": Term(
        "Weibull shape",
        "It says how the risk of failure changes with age. Above 1, the part wears out, and PM "
        "can pay. At 1, failures come at random. Below 1, they come soon after repairs, or mostly "
        "on a few assets.",
    ),
    "life": Term(
        "Mean life",
        "The average operating hours to a failure. It comes from a model that also counts the "
        "parts that have not failed. The likely range is its confidence interval.",
    ),
    "run-to-failure": Term(
        "Run to failure",
        "Replace the part when it fails, and not before. This is the cheapest plan when an old "
        "part is no more likely to fail than a new one.",
    ),
    "saving": Term(
        "Saving",
        "The yearly cost of today's PM, or of running to failure, less the cost of the plan. It "
        "counts failures, PMs and visits, on all assets of the type that are in service.",
    ),
    "chance-pays": Term(
        "Chance that PM pays",
        "How likely it is that PM costs less than running to failure, given how little or how "
        "much the log tells about the part's life.",
    ),
    "comi": Term(
        "Coefficient of maintenance interval (CoMI)",
        "A task's interval as a whole number of base intervals. A CoMI of 3 means every third "
        "visit. It lets tasks share visits.",
    ),
    "compliance": Term(
        "PM on time",
        "The share of the PMs that were due and were done within the interval and its grace time.",
    ),
    "allowed": Term(
        "Allowed repair time",
        "A component's share of its asset type's MTTR target. If every component keeps to its "
        "share, the target is met. What fails often is allowed less.",
    ),
    "stock": Term(
        "Spares to hold",
        "Enough for the period's failures 95 times in 100, at one part for each failure and with "
        "no new deliveries. Parts used in PM come on top.",
    ),
    "plain": Term(
        "Plain forecast",
        "The forecast that each component will go on failing at its past average rate. Wearline's "
        "forecast is tested against it.",
    ),
}
