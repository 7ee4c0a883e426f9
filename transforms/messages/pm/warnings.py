"""What a recommendation assumes or cannot do."""

from math import isnan

from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.pm.phrases import hours


class TargetOutOfReach(Finding):
    target: float
    shortest_hours: float

    def sentence(self) -> str:
        return (
            f"The reliability target of {100 * self.target:g}% is out of reach, even with PM every "
            f"{hours(self.shortest_hours)}. The plan leaves it aside."
        )


class TargetNeedsBetterPart(Finding):
    target: float

    def sentence(self) -> str:
        return (
            f"PM cannot be relied on to reach the reliability target of {100 * self.target:g}%, "
            "because the log does not prove wear-out. The target may need a better part."
        )


class VerdictRestsOnRatio(Finding):
    ratio: float

    def sentence(self) -> str:
        return f"A failure is assumed to cost {n.figure(self.ratio)} times a PM."


class IntervalRestsOnRatio(VerdictRestsOnRatio):
    at_half_hours: float
    at_double_hours: float

    def sentence(self) -> str:
        if isnan(self.at_half_hours) and isnan(self.at_double_hours):
            return f"{super().sentence()} Even at double that cost, no PM would be advised."
        half, double = (
            "no PM" if isnan(value) else hours(value)
            for value in (self.at_half_hours, self.at_double_hours)
        )
        return (
            f"{super().sentence()} At half that cost the advice is {half}, and at double it is "
            f"{double}. Give `planned_cost` and `failure_cost` to settle it."
        )


class RatioLeavesOutDowntime(Finding):
    lost_per_year: float

    def sentence(self) -> str:
        return (
            "Do not adopt it before you give them. The downtime that it adds costs "
            f"{n.estimate(self.lost_per_year)} a year in lost production, which is not counted."
        )


class VisitCostLeftOut(Finding):
    def sentence(self) -> str:
        return "Until you give them, the cost of a visit is left out."


class PlannedOnCost(Finding):
    def sentence(self) -> str:
        return (
            "It is planned on cost. Give `repair_hours` and `planned_hours` to plan on "
            "availability."
        )


class PmAssumedPerfect(Finding):
    def sentence(self) -> str:
        return "A PM is assumed to leave it as good as new. If not, give `improvement_factor`."


class UsefulLifeAssumed(Finding):
    span_hours: float

    def sentence(self) -> str:
        return (
            f"Running to failure is costed over {hours(self.span_hours)}, because no "
            "`useful_life_hours` is given."
        )


class CostedBeyondLog(Finding):
    span_hours: float
    oldest_hours: float

    def sentence(self) -> str:
        return (
            f"The cost of running to failure assumes that wear goes on in the same way up to "
            f"{hours(self.span_hours)}. The log has seen ages up to {hours(self.oldest_hours)}."
        )


class GainsCountedInPart(Finding):
    span_hours: float

    def sentence(self) -> str:
        return f"So the gains a year are counted over its first {hours(self.span_hours)} only."


class IntervalBeyondLog(Finding):
    oldest_hours: float

    def sentence(self) -> str:
        return f"The interval is beyond the oldest age in the log, {hours(self.oldest_hours)}."


class PmAlmostFree(Finding):
    def sentence(self) -> str:
        return "PM costs almost nothing here, so the interval is just the shortest that is tried."


class IntervalVeryShort(Finding):
    column: str
    interval_hours: float

    def sentence(self) -> str:
        return f"`{self.column}` is only {hours(self.interval_hours)}: check that it is in hours."


class PlanAddsDowntime(Finding):
    before: float
    after: float

    def sentence(self) -> str:
        return (
            f"The plan raises its downtime from {n.percent(self.before)} to "
            f"{n.percent(self.after)} of the time. Check `planned_hours`, and that `planned_cost` "
            "covers the lost production."
        )
