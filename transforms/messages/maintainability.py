"""Says in words how each allocation came about."""

import numpy as np
from numpy.typing import NDArray

from wearline.schemas.text import some_of
from wearline.transforms.maintainability.methods import MethodResult
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.numbers import duration
from wearline.transforms.numerics.arrays import Flags, Floats
from wearline.transforms.systems.hierarchy import Hierarchy

Words = NDArray[np.object_]

FEW_REPAIRS = 5
LOPSIDED = 10
HOW = {
    "failure_rate": "Shared by failure rate alone: the more often it fails, the less time it gets.",
    "trade_off": "Shared by failure rate and design score.",
    "fuzzy": "Shared by weighted design scores, at the midpoints of their intervals.",
    "time_characteristic": "Common time is taken off first; the rest is shared by failure rate, "
    "design score and fault isolation.",
}
NO_RATE = (
    "No failure is on record and there is no other estimate, so it has no rate and gets no share. "
    "A parts list or an expert's estimate would give it one."
)
NO_TARGET = (
    "There is no target, and no closed repair to take one from. Give `mttr_target_hours` in the "
    "asset_types register."
)
CATCH_ALL = "These failures name no component, so they are allowed the target itself."


class TargetInfeasible(Finding):
    topic = "mttr"
    asset_types: tuple[str, ...]

    def sentence(self) -> str:
        return (
            f"The MTTR target cannot be met for {some_of(self.asset_types)}, because the time that "
            "every repair needs (`common_hours`) uses it up. `reason` in mttr_allocations says "
            "where. Shorten that time or raise `mttr_target_hours`. Until then, a method that "
            "ignores common time is used."
        )


class ScoresNameUnknown(Finding):
    topic = "mttr"
    components: tuple[str, ...]

    def sentence(self) -> str:
        return (
            "The design_scores register names unknown components, which are left out: "
            f"{some_of(self.components)}. Correct the names, or add them to the components "
            "register."
        )


def explain(
    tree: Hierarchy,
    result: MethodResult,
    own_rates: Floats,
    target_hours: Floats,
    target_assumed: Flags,
    repairs: Floats,
) -> Words:
    """A few sentences for each unit. All the arrays run along the units."""
    allocation = result.allocation
    words = np.where(tree.is_catch_all, CATCH_ALL, HOW[result.method]).astype(object)
    is_lopsided = allocation.hours > LOPSIDED * target_hours
    is_squeezed = (tree.sum_over_siblings(is_lopsided) > 0) & (allocation.hours < target_hours)
    remarks = {
        f"It fails so rarely that the method allows it over {LOPSIDED} times the target.": (
            is_lopsided
        ),
        "Units that rarely fail take a full share, so this may be less than the job can take.": (
            is_squeezed
        ),
        "It has no design score, so the mean score of the units beside it is assumed.": (
            result.score_assumed
        ),
        "No unit at this level has a design score, so they count as equal.": result.none_scored,
        "It is scored on fewer factors than a unit beside it.": result.score_partial,
        "Failures of its own, traced to no part, are allowed the same time as the whole unit.": (
            (tree.children > 0) & (own_rates > 0)
        ),
        "No target was given, so today's MTTR is the target.": target_assumed,
        f"The observed time rests on fewer than {FEW_REPAIRS} repairs.": (
            (repairs > 0) & (repairs < FEW_REPAIRS)
        ),
    }
    for remark, applies in remarks.items():
        words[applies] += " " + remark
    common = tree.numbers("common_hours")
    for row in np.flatnonzero(allocation.is_overdrawn):
        words[row] = (
            f"The target cannot be met. Its own common time of {duration(common[row])} uses up the "
            f"{duration(allocation.individual_hours[row])} that it is allowed beyond the levels "
            "above. Shorten the common time or raise the target."
        )
    for row in np.flatnonzero(allocation.is_starved):
        words[row] = (
            f"The target cannot be met. At of {duration(target_hours[row])}, the common time above "
            f"it ({duration(allocation.common_hours[row])}) leaves nothing to share. Shorten the "
            "common time or raise the target."
        )
    words[np.isnan(target_hours)] = NO_TARGET
    words[tree.roll_up(own_rates) == 0] = NO_RATE
    return words
