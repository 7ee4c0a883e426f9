"""Plain words for the identifiers in the marts, and the definitions that the page prints."""

from dataclasses import dataclass

from wearline.schemas.terms import DEFAULT_ASSET_TYPE, DEFAULT_COMPONENT

MODES = {
    "reset_okay": "Alarm, then a reset",
    "cannot_justify": "No fault found",
    "false_alarm": "False alarm",
    "assisted_repair": "Repair, alarm was right",
    "misled_repair": "Repair, alarm misled",
    "manual_repair": "Repair, no alarm",
    "unknown": "Record does not say",
}
POLICIES = {
    "run_to_failure": "Run to failure",
    "age_replacement": "Replace at a set age",
    "first_call_after": "Replace at the first call after",
    "periodic": "Periodic PM",
    "inspect": "Inspect (provisional)",
}
BASES = {
    "field": "The log",
    "parts_count": "Parts list",
    "expert_pool": "Experts' estimates",
    "none": "No evidence yet",
}
RETURNS = {
    "remove_false_alarms": "Stop false alarms",
    "remove_wrong_indications": "End misleading alarms",
    "shorten_reset_wait": "Reset trips sooner",
    "shorten_diagnosis": "Find faults faster",
    "meet_allocated_mttr": "Repair within the allowed time",
    "adopt_pm_plan": "Adopt the PM plan",
}
METHODS = {
    "failure_rate": "Failure rate",
    "trade_off": "Design scores",
    "fuzzy": "Fuzzy scores",
    "time_characteristic": "Common time and scores",
}
GROUNDS = {
    "saving": "PM pays",
    "mandate": "A rule requires it",
    "reliability_target": "To meet the reliability target",
    "no_wear_out": "No wear-out is shown",
    "doubtful_wear_out": "Wear-out is in doubt",
    "saving_too_small": "PM would save too little",
    "saving_uncertain": "The saving is too uncertain",
    "prior_only": "Too few failures to judge",
    "no_evidence": "Too little evidence",
}
VERDICTS = {
    "about_right": "About right",
    "too_often": "Too often",
    "too_rare": "Too seldom",
    "change_policy": "Change the approach",
    "not_earning": "Not earning its cost",
    "unproven": "The log cannot tell",
}
_PLAN_PHRASES = {
    "run_to_failure": "run to failure",
    "age_replacement": "replace at ",
    "first_call_after": "replace at the first call after ",
    "periodic": "PM every ",
    "inspect": "inspect every ",
}
_OTHERS = {
    "whole_log": "Whole log",
    "last_12_months": "Last 12 months",
    "previous_12_months": "The 12 before",
    "overdue": "Overdue",
    "planned": "Planned",
    "at_next_call": "At the next call",
}
_LABELS = _OTHERS | MODES | POLICIES | BASES | RETURNS | METHODS | GROUNDS | VERDICTS

# Columns of the marts that hold one of the identifiers above.
CODED_COLUMNS = frozenset(
    {"outage_mode", "policy", "basis", "action", "method", "decided_by", "current_verdict"}
    | {"period", "status"}
)

_UNITS = (("_hours_per_year", " (h a year)"), ("_per_year", " a year"), ("_per_hour", " an hour"),
          ("_hours", " (h)"), ("_pct", " (%)"))  # fmt: skip
_SPELLINGS = {"mtbf": "MTBF", "mttr": "MTTR", "pm": "PM", "pms": "PMs", "comi": "CoMI", "id": "ID",
              "b10": "B10", "weibull": "Weibull"}  # fmt: skip


def label(identifier: str) -> str:
    """Words for one of our identifiers. Anything else, such as a scenario's name, is kept."""
    return _LABELS.get(identifier, identifier)


def change_words(value: str | None) -> str:
    """A value in `changes`, such as "age_replacement at 500 h", in plain words."""
    policy, at, interval = (value or "nothing").partition(" at ")
    return f"{_PLAN_PHRASES.get(policy, policy + at)}{interval}"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def spaced(identifier: str) -> str:
    return capital(identifier.replace("_", " "))


def heading(column: str) -> str:
    """A mart's column as a heading with its unit: `mttr_hours` is "MTTR (h)"."""
    ending, unit = next((pair for pair in _UNITS if column.endswith(pair[0])), ("", ""))
    words = column.removesuffix(ending).split("_")
    return capital(" ".join(_SPELLINGS.get(word, word) for word in words)) + unit


def subject(asset_type: str, component: str) -> str:
    """A life group's name, without the placeholders that stand for no type or no component."""
    name = f"type {asset_type}" if asset_type.isdecimal() else asset_type
    names = [name] * (asset_type != DEFAULT_ASSET_TYPE)
    names += [component] * (component != DEFAULT_COMPONENT)
    return capital(", ".join(names)) or "All assets"


@dataclass(frozen=True)
class Term:
    name: str
    meaning: str


TERMS = {
    "availability": Term(
        "Availability",
        "Uptime ÷ (uptime + downtime). Planned and unplanned downtime both count, and an hour "
        "that several jobs share counts once.",
    ),
    "failure": Term(
        "Failure",
        "An unplanned outage that needed a repair, or whose record does not say. Resets, false "
        "alarms and visits that found no fault cost downtime, but are not failures.",
    ),
    "mtbf": Term(
        "Mean time between failures (MTBF)",
        "Operating hours ÷ failures: how long one asset runs, on average, for each failure.",
    ),
    "mttr": Term(
        "Mean time to repair (MTTR)",
        "Unplanned downtime of the closed repairs ÷ their number. It includes waiting. Open "
        "repairs are left out.",
    ),
    "unplanned": Term(
        "Unplanned downtime",
        "The hours that corrective work covers, summed over assets, even where planned work "
        "went on too.",
    ),
    "operating": Term(
        "Operating hours",
        "By the hour meter where there is one; else hours watched less known downtime, times "
        "utilisation. Ages and PM intervals are in operating hours.",
    ),
    "confidence": Term(
        "Confidence",
        "High: 20 cases or more, and the low end of the gain is at least half of it. Low: under "
        "5 cases, or the gain may be nothing, or it rests on a default or a scenario. Medium "
        "lies between. Where no gain is estimated, it is confidence in the finding. "
        'A gain marked "up to" needs the change to work in full, and no gain '
        "allows for the cost of making the change.",
    ),
    "mode": Term(
        "Outage mode",
        "Lane's six kinds of unplanned outage, from three facts: did an alarm announce it, was "
        "the alarm right, and was a repair needed?",
    ),
    "return": Term(
        "Hours won",
        "(Availability after the change - before) x 8,760 x assets in service, all else held. "
        "Here availability leaves today's planned downtime out.",
    ),
    "repeat": Term(
        "Repeat visit", "An unplanned outage soon after another visit to the same component."
    ),
    "saving": Term(
        "Saving",
        "The yearly cost of running to failure (or of today's PM) less that of the plan, over "
        "all assets of the type in service. Cost is that of failures, PMs and visits.",
    ),
    "compliance": Term(
        "PM on time", "PMs done within the interval and its grace ÷ PMs that fell due."
    ),
    "allowed": Term(
        "Allowed repair time",
        "The asset type's MTTR target, shared among its components so that their mean, weighted "
        "by failure rate, gives the target back. What fails often is allowed less.",
    ),
    "shape": Term(
        "Weibull shape",
        "Above 1, failures grow likelier with age, and PM can pay. At 1 they come at random. "
        "Below 1 they cluster after repairs, or on some assets.",
    ),
    "life": Term(
        "Mean life",
        "Mean operating hours to a failure under the fitted model, which also counts the parts "
        "that have not failed. Ranges are confidence bounds.",
    ),
    "stock": Term(
        "Spares to hold",
        "Enough for the period's failures 95 times in 100, at one part a failure and with no "
        "resupply. Parts used in PM come on top.",
    ),
    "plain": Term(
        "Plain forecast",
        "Each component's past failures an operating hour x the operating hours ahead.",
    ),
}
