"""Requests for missing inputs."""

from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.actions.advice import Advice, joined
from wearline.transforms.messages.measures import Measure

# What is counted, what to do, and why, by the gap's name.
_WORDS = {
    "quarantine": (
        "row",
        "correct the rows that were set aside",
        "Wearline could not use {}, so failures and downtime are counted too low.",
    ),
    "service_dates": (
        "asset",
        "enter in-service and retirement dates in the assets register",
        "The log of {} starts late or stops early. That time counts as running without trouble, "
        "so the figures look too good and comparisons are unfair.",
    ),
    "end_times": (
        "stop",
        "record when each job ended",
        "The length is unknown for {}. With it, Wearline can measure availability, repair times "
        "and the downtime that could be saved.",
    ),
    "history": (
        "component",
        "add older logs, a parts list or experts' estimates",
        "There are fewer than {least} failures, and no other evidence, for {}. That is too little "
        "to show wear-out.",
    ),
    "components": (
        "failure",
        "name the component that failed",
        "The component is unknown for {}, which can hide a part that wears out. Add a column to "
        "the log, name the part in the text, or correct the texts that are listed under Data.",
    ),
    "costs": (
        "wearing component",
        "enter the cost of a PM and of a failure in the components register",
        "A cost is missing for {}. So the plan assumes a default ratio of the two costs, and "
        "gives no saving in money.",
    ),
    "asset_types": (
        "asset",
        "give each asset a type in the assets register",
        "The type is unknown for {}, so they are compared as if they were alike.",
    ),
    "modes": (
        "unplanned stop",
        "review the longest stops for which the log does not say what happened",
        "For {}, the log does not say whether an alarm warned or a repair was needed. They count "
        "as failures, and may hide false alarms and resets.",
    ),
    "ages": (
        "failure",
        "add in-service dates to the assets register, or older logs",
        "The age of the part is unknown at {}, so these say nothing about wear-out.",
    ),
    "downtime_cost": (
        "asset",
        "enter the cost of an hour of downtime in the assets register",
        "It is missing for {} in service, so saved hours have no value in money.",
    ),
    "current_intervals": (
        "component",
        "enter today's PM intervals in the components register",
        "The interval is missing for {} with PM in the log, so the plan cannot be compared with "
        "what you intend to do today.",
    ),
    "mttr_targets": (
        "asset type",
        "set a repair time target in the asset types register",
        "It is missing for {}, so repairs are only compared with each other.",
    ),
}


class NoLog(Advice):
    has_files: bool

    def task(self) -> str:
        if self.has_files:
            return "find out from the notes why no file gave an event"
        return "put a maintenance log in the inbox"

    def sentence(self) -> str:
        return "No stop is on record, so every figure comes from the registers alone."


class HoursMissing(Advice):
    is_weekend: bool
    stops_then: int
    stops: int

    def task(self) -> str:
        return "enter the working hours in the calendars register"

    def sentence(self) -> str:
        when = "at a weekend" if self.is_weekend else "at night"
        return (
            f"Only {n.count(self.stops_then)} of the last {n.count(self.stops)} unplanned stops "
            f"began {when}, but the assets are taken to run all the time. If they stand still "
            "then, the hours between failures and the PM intervals in hours are too long."
        )


class InputMissing(Advice):
    gap: str
    affected: int
    total: int
    min_failures: int
    loss: tuple[Measure, float] | None
    """The share of the loss that the affected ones have."""

    def task(self) -> str:
        return _WORDS[self.gap][1]

    def sentence(self) -> str:
        noun, _, why = _WORDS[self.gap]
        affected = f"{n.count(self.affected)} of {n.count(self.total)} {noun}s"
        if self.affected == self.total:
            few = {1: f"the one {noun}", 2: f"both {noun}s"}
            affected = few.get(self.total, f"all {n.count(self.total)} {noun}s")
        worth = self.loss and f"This concerns {n.percent(self.loss[1])} of {self.loss[0].total}."
        return joined(why.format(affected, least=n.count(self.min_failures)), worth)
