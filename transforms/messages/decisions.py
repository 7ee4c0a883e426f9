"""Why a decided recommendation is raised again, and what happened after a decision."""

from dataclasses import dataclass

from wearline.schemas.terms import DEFAULT_ASSET_TYPE
from wearline.schemas.text import count_of, some_of
from wearline.transforms.messages import numbers
from wearline.transforms.messages.finding import Finding


class AdviceChanged(Finding):
    def sentence(self) -> str:
        return "It is raised again because a different kind of PM is now advised."


class IntervalMoved(Finding):
    old_hours: float
    new_hours: float

    def sentence(self) -> str:
        return (
            f"It is raised again because the best interval has moved from "
            f"{numbers.hours(self.old_hours)} to {numbers.hours(self.new_hours)}."
        )


class GainGrew(Finding):
    factor: float

    def sentence(self) -> str:
        return (
            f"It is raised again because it is now worth {numbers.estimate(self.factor)} times as "
            "much as when you decided."
        )


class CasesGrew(Finding):
    old_cases: int
    new_cases: int

    def sentence(self) -> str:
        return (
            f"It is raised again because it now rests on {count_of(self.new_cases, 'case')}. "
            f"It rested on {numbers.count(self.old_cases)} when you decided."
        )


class ConfidenceRose(Finding):
    old: str
    new: str

    def sentence(self) -> str:
        return f"It is raised again because its confidence has risen from {self.old} to {self.new}."


class NotDated(Finding):
    def sentence(self) -> str:
        return "The decision has no date. Fill in `decided_at` to see what happened after it."


class NoLaterLog(Finding):
    def sentence(self) -> str:
        return "The logs do not go past the decision yet. A later export will show what happened."


class NoEarlierLog(Finding):
    failures: int

    def sentence(self) -> str:
        return (
            f"The logs show {count_of(self.failures, 'failure')} since. They begin after the "
            "decision, so there is nothing to compare that with."
        )


@dataclass(frozen=True)
class Comparison:
    """Since a decision, against what the earlier rate would have given."""

    failures: int
    expected_failures: float
    downtime_hours: float | None
    expected_downtime_hours: float | None

    def in_words(self) -> str:
        text = (
            f"The logs show {count_of(self.failures, 'failure')} since, where the earlier rate "
            f"would give about {numbers.estimate(self.expected_failures)}."
        )
        if self.downtime_hours is None or self.expected_downtime_hours is None:
            return text
        return (
            f"{text} Unplanned downtime was {numbers.hours(self.downtime_hours)}, against about "
            f"{numbers.hours(self.expected_downtime_hours, 2)}."
        )


class FailuresFell(Finding):
    comparison: Comparison

    def sentence(self) -> str:
        return f"Failures have fallen. {self.comparison.in_words()}"


class FailuresRose(Finding):
    comparison: Comparison

    def sentence(self) -> str:
        return f"Failures have risen. {self.comparison.in_words()}"


class NoClearChange(Finding):
    comparison: Comparison

    def sentence(self) -> str:
        return f"There is no clear change in failures so far. {self.comparison.in_words()}"


class CountedOver(Finding):
    """Said after an outcome, since a recommendation may be about less than what is counted."""

    asset_type: str | None
    component: str | None
    asset_id: str | None

    def sentence(self) -> str:
        assets = self.asset_id or "all assets"
        if not self.asset_id and self.asset_type not in (None, DEFAULT_ASSET_TYPE):
            assets = f"all assets of type {self.asset_type}"
        failures = f"the failures of {self.component}" if self.component else "every failure"
        return f"This counts {failures} on {assets}."


class DecisionsRaisedAgain(Finding):
    topic = "decisions"
    actions: tuple[str, ...]

    def sentence(self) -> str:
        return (
            f"The evidence has moved on {count_of(len(self.actions), 'recommendation')} that you "
            f"had decided. Please decide again: {some_of(list(self.actions), 3)}."
        )


class DecisionsNotRecognised(Finding):
    topic = "decisions"
    keys: tuple[str, ...]

    def sentence(self) -> str:
        return (
            f"No current recommendation has the key {some_of(list(self.keys))}, which the "
            "decisions register gives. "
            "Copy `action_key` from the `actions` table, or decide in `wearline open`."
        )
