"""Shares a repair time down a tree, so that it rolls up to the target again."""

from dataclasses import dataclass

import numpy as np

from wearline.transforms.numerics.arrays import Flags, Floats
from wearline.transforms.systems.hierarchy import Hierarchy

# Common time within rounding of the time allowed has used it up.
ROUNDING = 1e-12


@dataclass(frozen=True)
class Allocation:
    """Hours for each unit; NaN where it has no rate, no target or no time left."""

    individual_hours: Floats
    common_hours: Floats
    """The common time of the levels above the unit."""
    is_starved: Flags
    """Common time above the unit leaves it nothing."""
    is_overdrawn: Flags
    """Its own common time leaves nothing for the work inside it."""

    @property
    def hours(self) -> Floats:
        return self.individual_hours + self.common_hours


def relative_times(tree: Hierarchy, rates: Floats, own: Floats, others: Floats) -> Floats:
    """Each unit's time over the mean time of its siblings: b_i L / sum_j(l_j b_j).

    l are the rates, L their sum, and b the weights, all over the siblings that have a rate. A
    unit's weight is taken from `own` and its siblings' from `others`; they differ only for a range.
    Failures that name no component are a mix of all the others, so they keep the mean time.
    """
    shares = (rates > 0) & ~tree.is_catch_all
    total_rate = tree.sum_over_siblings(np.where(shares, rates, 0))
    total_load = tree.sum_over_siblings(np.where(shares, rates * others, 0))
    with np.errstate(divide="ignore", invalid="ignore"):
        relative = own * total_rate / (total_load + rates * (own - others))
    return np.select([shares, rates > 0], [relative, 1.0], np.nan)


def share_down(
    tree: Hierarchy, relative: Floats, target_hours: Floats, top_common: Floats, common: Floats
) -> Allocation:
    """At each level take off the common time, and share the rest by `relative`.

    `target_hours` and `top_common` run along the asset types, the others along the units.
    """
    individual = np.full(len(relative), np.nan)
    is_starved = np.zeros(len(relative), dtype=bool)
    for level in range(1, tree.depth + 1):
        rows = np.flatnonzero(tree.level == level)
        if level == 1:
            allowed, taken = target_hours[tree.type_index[rows]], top_common[tree.type_index[rows]]
        else:
            parents = tree.parent_index[rows]
            allowed, taken = individual[parents], common[parents]
            is_starved[rows] = is_starved[parents]
        is_starved[rows] |= _uses_up(taken, allowed)
        individual[rows] = np.where(is_starved[rows], np.nan, (allowed - taken) * relative[rows])
    above = top_common[tree.type_index] + tree.hand_down(common) - common
    return Allocation(individual, above, is_starved, _uses_up(common, individual))


def _uses_up(taken: Floats, allowed: Floats) -> Flags:
    return taken >= allowed * (1 - ROUNDING)
