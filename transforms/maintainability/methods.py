"""The four allocation methods. They differ in the weight b by which siblings share a time.

failure_rate          b = 1 / l       M L / (n l_i)
trade_off             b = k / l       M k_i L / (l_i sum k)
fuzzy                 b = W o R       M b_i L / sum(l_j b_j)
time_characteristic   b = a k / l     as trade_off, after taking off the common time
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wearline.transforms.maintainability.scores import (
    Scores,
    design_totals,
    fuzzy_weights,
    isolation_factors,
)
from wearline.transforms.maintainability.sharing import Allocation, relative_times, share_down
from wearline.transforms.numerics.arrays import Flags, Floats
from wearline.transforms.systems.hierarchy import Hierarchy


@dataclass(frozen=True)
class MethodResult:
    """One method's result for every unit. It counts only for the asset types in `has_inputs`."""

    method: str
    has_inputs: Flags
    allocation: Allocation
    score_assumed: Flags
    """The unit has no score but a sibling has, so it takes their mean."""
    score_partial: Flags
    none_scored: Flags
    """The unit shares with siblings and none has a score, so they count as equal."""
    lower_hours: Floats | None = None
    upper_hours: Floats | None = None


def run_methods(
    tree: Hierarchy,
    rates: Floats,
    target_hours: Floats,
    top_common_hours: Floats,
    factor_scores: pd.DataFrame,
    composition: str,
) -> list[MethodResult]:
    """All four methods, the best informed first. `rates` include those of the units inside."""
    shares = (rates > 0) & ~tree.is_catch_all
    mean_lives = 1 / np.where(shares, rates, np.nan)
    top_common, common = (
        np.nan_to_num(top_common_hours),
        np.nan_to_num(tree.numbers("common_hours")),
    )
    isolation = isolation_factors(tree)

    def allocate(own: Floats, others: Floats, with_common: bool = False) -> Allocation:
        relative = relative_times(tree, rates, own, others)
        return share_down(
            tree, relative, target_hours, top_common * with_common, common * with_common
        )

    def filled(scores: Floats) -> Floats:
        known = shares & ~np.isnan(scores)
        count = tree.sum_over_siblings(known)
        mean = tree.sum_over_siblings(np.where(known, scores, 0)) / np.maximum(count, 1)
        return np.select([known, count > 0], [scores, mean], 1.0)

    def scored(method: str, scores: Scores, factor: Floats | float = 1.0) -> MethodResult:
        weights = filled(scores.middle) * factor
        is_missing = shares & np.isnan(scores.middle)
        any_scored = tree.sum_over_siblings(shares & ~is_missing) > 0
        return MethodResult(
            method,
            has_inputs=tree.sum_by_type(~np.isnan(scores.middle)) > 0,
            allocation=allocate(weights, weights, method == "time_characteristic"),
            score_assumed=is_missing & any_scored,
            score_partial=shares & scores.is_partial,
            none_scored=is_missing & ~any_scored & (tree.sum_over_siblings(shares) > 1),
        )

    totals = design_totals(tree, factor_scores)
    fuzzy = fuzzy_weights(tree, factor_scores, composition)
    low, high = filled(fuzzy.low), filled(fuzzy.high)
    has_times = (top_common > 0) | (tree.sum_by_type((common > 0) | (isolation > 1)) > 0)
    never, always = np.zeros(len(rates), dtype=bool), np.ones(len(target_hours), dtype=bool)
    return [
        replace(
            scored("time_characteristic", totals, isolation * mean_lives), has_inputs=has_times
        ),
        replace(
            scored("fuzzy", fuzzy),
            lower_hours=allocate(low, high).hours,
            upper_hours=allocate(high, low).hours,
        ),
        scored("trade_off", totals, mean_lives),
        MethodResult("failure_rate", always, allocate(mean_lives, mean_lives), never, never, never),
    ]


def preferred_methods(tree: Hierarchy, results: list[MethodResult], wanted: str) -> np.ndarray:
    """For each asset type: `wanted` if usable, else the first that is feasible and fully scored."""
    conditions: list[Flags] = []
    names: list[str] = []
    for result in results:
        allocation = result.allocation
        is_feasible = tree.sum_by_type(allocation.is_starved | allocation.is_overdrawn) == 0
        usable = result.has_inputs & is_feasible
        if result.method == wanted:
            conditions.insert(0, usable)
            names.insert(0, wanted)
        conditions.append(usable & (tree.sum_by_type(result.score_assumed) == 0))
        names.append(result.method)
    return np.select(conditions, names, "failure_rate")
