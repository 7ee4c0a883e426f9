"""Findings about the tree of components, and about asset types and systems as wholes."""

from collections.abc import Sequence

from wearline.schemas.text import count_of, some_of
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.numbers import figure


class ComponentsInALoop(Finding):
    topic = "components"
    names: tuple[str, ...]

    def sentence(self) -> str:
        return (
            f"These components are listed as parts of themselves: {some_of(self.names)}. They are "
            "treated as top-level components. Correct `parent` in the components register."
        )


class ParentsNotListed(Finding):
    topic = "components"
    names: tuple[str, ...]

    def sentence(self) -> str:
        return (
            f"These parents have no row in the components register: {some_of(self.names)}. They "
            "are treated as plain groups of their parts. Add the rows, or correct the spelling of "
            "`parent`."
        )


class StructureFault(Finding):
    """A mistake in the registers. Its sentence is a clause, to follow the name of what has it."""


class RequiredUnitsMissing(StructureFault):
    def sentence(self) -> str:
        return "`k_of_n` needs `required_units`"


class TooFewMembers(StructureFault):
    required: int
    members: int

    def sentence(self) -> str:
        return f"`required_units` is {self.required}, but it has {count_of(self.members, 'member')}"


class RequiredUnitsMisplaced(StructureFault):
    required: int
    redundancy: str

    def sentence(self) -> str:
        return f"`required_units` of {self.required} needs `k_of_n`, not `{self.redundancy}`"


class RedundancyWithoutParts(StructureFault):
    def sentence(self) -> str:
        return "`redundancy` needs components with it as `parent`"


class SystemWithoutAssets(StructureFault):
    def sentence(self) -> str:
        return "no active asset has it as its `system`"


class CutSetsNameUnknown(StructureFault):
    names: tuple[str, ...]

    def sentence(self) -> str:
        return f"its cut sets name unknown components ({some_of(self.names)})"


class CutSetsOverlap(StructureFault):
    names: tuple[str, ...]

    def sentence(self) -> str:
        return f"its cut sets name both a unit and a part of it ({some_of(self.names)})"


class FaultIn(StructureFault):
    name: str | None
    """None is the top level of an asset type."""
    fault: StructureFault

    def sentence(self) -> str:
        return f"{self.name or 'the top level'}: {self.fault.sentence()}"


class StructuresUnusable(Finding):
    topic = "systems"
    faults: tuple[FaultIn, ...]

    def sentence(self) -> str:
        return (
            "Some structures in the registers cannot be used, so they are left out of the system "
            f"curves. Correct them: {some_of([fault.sentence() for fault in self.faults])}."
        )


class Arrangement(Finding):
    """How some members are joined: inside the component `name`, or at the top if it is None."""

    name: str | None
    redundancy: str
    members: int
    required: int | None
    switch_reliability: float

    def sentence(self) -> str:
        where = f"In {self.name}" if self.name else "At the top level"
        if self.redundancy == "k_of_n":
            return f"{where}, {self.required} of {self.members} members must work."
        if self.redundancy == "standby":
            return (
                f"{where}, one of {self.members} members runs while the others stand by, and "
                f"{figure(100 * self.switch_reliability)}% of changeovers work."
            )
        return (
            f"{where}, {count_of(self.members, 'member is', 'members are')} in {self.redundancy}."
        )


class RedundantMemberUnmodelled(Finding):
    def sentence(self) -> str:
        return "One of those members has no life model, so none of them is counted."


class AllInSeries(Finding):
    def sentence(self) -> str:
        return "All components are taken to be in series: any one of them stops the asset."


class CutSetsUsed(Finding):
    sets: int
    lacks_models: bool
    has_others: bool

    def sentence(self) -> str:
        return (
            f"It is built from {count_of(self.sets, 'minimal cut set')}."
            + " Sets with a member that has no life model are left out." * self.lacks_models
            + " Components in no cut set are taken to be in series." * self.has_others
        )


class AboutComponents(Finding):
    names: tuple[str, ...]


class ComponentsUnmodelled(AboutComponents):
    def sentence(self) -> str:
        return (
            "The figures are too good, because these components have no life model and are left "
            f"out: {some_of(self.names)}. A parts list or an expert's estimate would give them one."
        )


class ConstantRateUsed(AboutComponents):
    def sentence(self) -> str:
        return f"The logged failure rate is used for {some_of(self.names)}, with no wear-out."


class RepairTimeMissing(AboutComponents):
    def sentence(self) -> str:
        return (
            f"Availability needs the repair time of: {some_of(self.names)}. Give `repair_hours` "
            "in the components register."
        )


class RepairTimeAssumed(AboutComponents):
    def sentence(self) -> str:
        return f"The asset type's MTTR is used as the repair time of: {some_of(self.names)}."


class PmTimeMissing(AboutComponents):
    def sentence(self) -> str:
        return (
            "Availability with the plan needs the time that a PM takes for: "
            f"{some_of(self.names)}. Give `planned_hours` in the components register."
        )


class AssetTypesUnmodelled(Finding):
    names: tuple[str, ...]

    def sentence(self) -> str:
        return f"Some failures of these asset types have no life model: {some_of(self.names)}."


class AssetTypeTimesMissing(Finding):
    def sentence(self) -> str:
        return "Availability is unknown, because an asset type lacks repair times or PM times."


def system_reason(
    remarks: Sequence[Finding], faults: Sequence[Finding], *, has_curve: bool, has_redundancy: bool
) -> str:
    sentences = [remark.sentence() for remark in remarks]
    sentences += [f"This cannot be used: {fault.sentence()}." for fault in faults]
    if not has_curve:
        return " ".join(["There is no curve.", *sentences])
    sentences.append(
        "The curve assumes that it starts new, that members fail independently, and that only "
        "failures and PM stop it."
    )
    if has_redundancy:
        sentences.append(
            "For reliability, a failed spare member is not repaired. For availability, it is."
        )
    return " ".join(sentences)
