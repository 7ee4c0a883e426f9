"""How hard each unit is to repair, from the design scores."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wearline.transforms.numerics.arrays import Flags, Floats
from wearline.transforms.systems.hierarchy import Hierarchy, find_units, numbers, texts


@dataclass(frozen=True)
class Scores:
    """A score for each unit, with its interval. NaN where a unit has none."""

    middle: Floats
    low: Floats
    high: Floats
    is_partial: Flags
    """A sibling is scored on more factors."""


def design_totals(tree: Hierarchy, factor_scores: pd.DataFrame) -> Scores:
    """k: the unit's `design_score`, else the sum of the midpoints of its factor scores."""
    rows = _of_known_units(tree, factor_scores)
    summed = _by_unit(tree, rows["middle"].groupby(rows["unit"]).sum())
    stated = tree.numbers("design_score")
    totals = np.where(np.isnan(stated), summed, stated)
    return Scores(totals, totals, totals, _is_partial(tree, rows) & np.isnan(stated))


def fuzzy_weights(tree: Hierarchy, factor_scores: pd.DataFrame, composition: str) -> Scores:
    """b = W o R, for factor weights W and the factor-by-unit scores R.

    `weighted_mean`: b_i = sum_j(w_j r_ji) / sum_j(w_j), over the factors that unit i is scored on.
    `max_min`: b_i = max_j min(w_j, r_ji). That needs both on one scale, so unless all of a type's
    scores and weights are at most 1, each set is divided by its greatest.

    A factor's weight is the mean of those given for it in the type; with none given, the mean of
    the other factors' weights, else 1.
    """
    rows = _of_known_units(tree, factor_scores)
    weights = _factor_weights(rows)
    score_scale: pd.Series | float = 1.0
    if composition == "max_min":
        top_score = rows["high"].groupby(rows["type"]).transform("max")
        top_weight = weights.groupby(rows["type"]).transform("max")
        rescale = (top_score > 1) | (top_weight > 1)
        score_scale, weights = top_score.where(rescale, 1), weights / top_weight.where(rescale, 1)

    def compose(column: str) -> Floats:
        if composition == "max_min":
            composed = np.minimum(weights, rows[column] / score_scale).groupby(rows["unit"]).max()
        else:
            total = (weights * rows[column]).groupby(rows["unit"]).sum()
            composed = total / weights.groupby(rows["unit"]).sum()
        return _by_unit(tree, composed.where(composed > 0))

    return Scores(compose("middle"), compose("low"), compose("high"), _is_partial(tree, rows))


def isolation_factors(tree: Hierarchy) -> Floats:
    """a: 1 for a fault traced to one unit, floor((m+1)/2) for m swapped in turn, m for all."""
    stated = tree.numbers("isolation_units")
    units = np.where(np.isnan(stated), np.maximum(tree.children, 1), stated)
    isolation = texts(tree.units, "isolation")
    return np.select([isolation == "in_turn", isolation == "all"], [(units + 1) // 2, units], 1.0)


def _of_known_units(tree: Hierarchy, factor_scores: pd.DataFrame) -> pd.DataFrame:
    rows = pd.DataFrame(
        {
            "unit": find_units(tree.units, factor_scores),
            "factor": factor_scores["factor"].astype(str).str.casefold().to_numpy(),
            "low": numbers(factor_scores, "score_low"),
            "high": numbers(factor_scores, "score_high"),
            "weight": numbers(factor_scores, "weight"),
        }
    )
    rows = rows[(rows["unit"] >= 0) & rows["low"].notna()].sort_values(["unit", "factor"])
    return rows.assign(middle=(rows["low"] + rows["high"]) / 2, type=tree.type_index[rows["unit"]])


def _factor_weights(rows: pd.DataFrame) -> pd.Series:
    by_factor = rows.groupby(["type", "factor"])["weight"]
    usual = by_factor.mean().groupby("type").mean()
    return by_factor.transform("mean").fillna(rows["type"].map(usual)).fillna(1.0)


def _by_unit(tree: Hierarchy, values: pd.Series) -> Floats:
    return values.reindex(range(len(tree.units))).to_numpy(dtype=float)


def _is_partial(tree: Hierarchy, rows: pd.DataFrame) -> Flags:
    factors = pd.Series(np.bincount(rows["unit"], minlength=len(tree.units)))
    return ((factors > 0) & (factors < factors.groupby(tree.family).transform("max"))).to_numpy()
