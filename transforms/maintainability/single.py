"""MTTR allocation for one system, from tables that a Python user has made."""

from typing import Any, Literal

import numpy as np
import pandas as pd

from wearline.schemas.errors import UsageError
from wearline.schemas.settings.mttr import MttrSettings
from wearline.schemas.text import some_of
from wearline.transforms.maintainability.allocation import allocate_fleet
from wearline.transforms.systems.hierarchy import (
    Hierarchy,
    find_units,
    link_units,
    numbers,
    texts,
)

SYSTEM = "system"
ISOLATIONS = ("single", "in_turn", "all")
UNIT_COLUMNS = (
    "component",
    "parent",
    "failure_rate_per_hour",
    "design_score",
    "isolation",
    "isolation_units",
    "common_hours",
)
RESULT_COLUMNS = (
    "component",
    "parent",
    "method",
    "failure_rate_per_hour",
    "allocated_hours",
    "allocated_lower_hours",
    "allocated_upper_hours",
    "common_hours",
    "individual_hours",
    "is_feasible",
    "reason",
)


def allocate_mttr(
    units: Any,
    target_hours: float,
    *,
    common_hours: float = 0.0,
    scores: Any = None,
    composition: Literal["weighted_mean", "max_min"] = "weighted_mean",
) -> pd.DataFrame:
    """Share a system's MTTR among its units, by each method whose inputs are given.

    `units` and `scores` are DataFrames, or anything that makes one. `units` has `component` and
    `failure_rate_per_hour` (a parent's parts are added to its own), and may have `parent`,
    `design_score`, `isolation`, `isolation_units` and `common_hours`. `scores` has `component`,
    `factor` and `score` (a number, or a pair for an interval), and may have `weight`.
    `common_hours` is the common time at the top.

    The result has a row for each unit and method, with columns as in `mttr_allocations`.
    """
    if not 0 < target_hours < np.inf or not 0 <= common_hours < np.inf:
        raise UsageError("target_hours must be above 0, and common_hours 0 or more.")
    if composition not in ("weighted_mean", "max_min"):
        raise UsageError(f'composition is "{composition}"; use "weighted_mean" or "max_min".')
    tree = _checked_units(pd.DataFrame(units))
    top = {"asset_type": SYSTEM, "mttr_target_hours": target_hours, "common_hours": common_hours}
    params = MttrSettings(fuzzy_composition=composition)
    table = allocate_fleet(tree, pd.DataFrame([top]), _checked_scores(tree, scores), params).table
    return table.sort_values(["method", "level", "component"], ignore_index=True)[[*RESULT_COLUMNS]]


def _checked_units(units: pd.DataFrame) -> Hierarchy:
    _require_columns("units", units, "component", "failure_rate_per_hour")
    if units["component"].isna().any() or units["component"].duplicated().any():
        raise UsageError("Each row of units needs a `component` of its own.")
    _require_numbers(units, "failure_rate_per_hour", "common_hours", zero_allowed=True)
    _require_numbers(units, "design_score", "isolation_units", zero_allowed=False)
    if unknown := set(texts(units, "isolation")) - {None, *ISOLATIONS}:
        raise UsageError(f"`isolation` is {some_of(unknown)}; use {some_of(ISOLATIONS)}.")
    tree = link_units(units.filter(UNIT_COLUMNS).assign(asset_type=SYSTEM))
    if tree.looped:
        raise UsageError(f"These units are parts of themselves: {some_of(tree.looped)}.")
    return tree


def _checked_scores(tree: Hierarchy, scores: Any) -> pd.DataFrame:
    table = pd.DataFrame(columns=["component", "factor", "score"]) if scores is None else scores
    table = pd.DataFrame(table)
    _require_columns("scores", table, "component", "factor", "score")
    try:
        ends = np.array([np.broadcast_to(score, 2) for score in table["score"]], dtype=float)
    except (TypeError, ValueError):
        raise UsageError("Each `score` must be a number, or a pair such as (2, 4).") from None
    low, high = np.sort(ends.reshape(-1, 2)).T
    table = table.assign(asset_type=SYSTEM, score=low, score_low=low, score_high=high)
    _require_numbers(table, "score", "score_high", zero_allowed=False)
    _require_numbers(table, "weight", zero_allowed=True)
    if len(unknown := table.loc[find_units(tree.units, table) < 0, "component"].unique()):
        raise UsageError(f"scores names components that units lacks: {some_of(unknown)}.")
    return table


def _require_columns(name: str, table: pd.DataFrame, *columns: str) -> None:
    if missing := [column for column in columns if column not in table]:
        raise UsageError(f"{name} needs these columns: {some_of(missing)}.")


def _require_numbers(table: pd.DataFrame, *columns: str, zero_allowed: bool) -> None:
    for column in columns:
        rule = f"`{column}` must be a number, {'0 or more' if zero_allowed else 'above 0'}."
        try:
            values = numbers(table, column)
        except (TypeError, ValueError):
            raise UsageError(rule) from None
        if (np.isinf(values) | (values < 0 if zero_allowed else values <= 0)).any():
            raise UsageError(rule)
