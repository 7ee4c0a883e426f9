"""What the PM step tells the user: one note for each kind of finding."""

from collections.abc import Sequence

from wearline.schemas.text import count_of, some_of
from wearline.transforms.messages.finding import Finding


class _OfComponents(Finding):
    topic = "PM plan"
    components: Sequence[str]

    @property
    def named(self) -> str:
        return some_of(list(self.components), most=3)


class CostRatioAssumed(_OfComponents):
    ratio: float

    def sentence(self) -> str:
        return (
            f"A failure is assumed to cost {self.ratio:g} times a PM for {self.named}, so no "
            "saving is given in money. Give `planned_cost` and `failure_cost` in the components "
            "register."
        )


class PlanAddsCostlyDowntime(_OfComponents):
    def sentence(self) -> str:
        return (
            f"The PM plan for {self.named} rests on assumed costs, and adds downtime that has a "
            "known cost. Give `planned_cost` and `failure_cost` before adopting it."
        )


class AvailabilityNotPlanned(_OfComponents):
    def sentence(self) -> str:
        return (
            f"The plan is made on cost, not availability, for {self.named}. Give `repair_hours` "
            "and `planned_hours` in the components register."
        )


class TargetNotMet(_OfComponents):
    def sentence(self) -> str:
        return (
            f"PM cannot meet the reliability target for {self.named}. That needs a better part, a "
            "standby unit or a lower target."
        )


class MandateBroken(_OfComponents):
    def sentence(self) -> str:
        return f"Today's PM interval is longer than the mandated one for {self.named}."


class PmNotInLog(_OfComponents):
    def sentence(self) -> str:
        return (
            f"The register states a PM for {self.named} that the log does not hold. The plan never "
            "stops or lengthens such a PM, and cannot tell when it was last done. Export the PM "
            "orders too."
        )


class LinkedGroupsLeftOut(Finding):
    topic = "PM plan"
    severity = "info"
    groups: int

    def sentence(self) -> str:
        left_out = count_of(self.groups, "linked group")
        return f"The simulation leaves out {left_out}. Raise `pm.max_linked_groups`."
