"""Life models, priors, and the tests that go with them."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wearline.schemas.errors import UsageError
from wearline.schemas.settings.life import LifeSettings
from wearline.transforms.life.diagnostics import curves
from wearline.transforms.life.diagnostics.effects import regress_life
from wearline.transforms.life.diagnostics.trend import history_trends
from wearline.transforms.life.lifetimes.history import History
from wearline.transforms.life.lifetimes.life_table import LifeTable, life_table
from wearline.transforms.life.lifetimes.life_table_file import read_life_file
from wearline.transforms.life.lifetimes.records import AssetRecord, history_of
from wearline.transforms.life.table_fit import (
    FIT_COLUMNS,
    LifeModel,
    Prior,
    fit_groups,
    table_plots,
)
from wearline.transforms.life.weibull.improvement_factor import settle_improvement
from wearline.transforms.maintainability.repair_times import RepairTimes, fit_lognormal
from wearline.transforms.numerics.arrays import columns_of, take
from wearline.transforms.priors.experts import ExpertPool, pool_experts
from wearline.transforms.priors.parts import parts_count_mean_life

__all__ = [
    "AssetRecord",
    "ExpertPool",
    "ImprovementFactor",
    "LifeModel",
    "LifeSettings",
    "Prior",
    "RepairTimes",
    "TrendTest",
    "build_lifetimes",
    "compare_lives",
    "estimate_improvement_factor",
    "fit_life",
    "fit_life_table",
    "fit_repair_times",
    "kaplan_meier",
    "mean_cumulative_function",
    "parts_count_mean_life",
    "pool_experts",
    "probability_plot",
    "trend_test",
]

Repair = Literal["replace", "minimal"]
DEFAULTS = LifeSettings()


@dataclass(frozen=True)
class TrendTest:
    """The columns of `life_trends` with these names."""

    failures: int
    laplace_u: float
    laplace_p_value: float
    crow_amsaa_shape: float | None
    crow_amsaa_lower: float | None
    crow_amsaa_upper: float | None
    crow_amsaa_p_value: float | None


@dataclass(frozen=True)
class ImprovementFactor:
    """The share of the age gained since the last PM that a PM takes off, with its bounds."""

    estimate: float
    lower: float
    upper: float


def fit_life(
    hours: ArrayLike,
    failed: ArrayLike | None = None,
    *,
    hours_upper: ArrayLike | None = None,
    entry_hours: ArrayLike | None = None,
    count: ArrayLike | None = None,
    assumed_shape: float | None = None,
    prior: Prior | None = None,
    settings: LifeSettings = DEFAULTS,
) -> LifeModel:
    """The life model of one group of lifetimes. Without `failed`, all are failures.

    With `hours_upper`, a failure came between `hours` and that age. NaN means exactly at `hours`.
    """
    table = life_table(hours, failed, hours_upper=hours_upper, entry_hours=entry_hours, count=count)
    rows = _frame(table).assign(
        hours=table.exit_hours - table.window_hours, hours_upper=table.exit_hours
    )
    (row,) = fit_groups(rows, settings, assumed_shape, prior).to_dict("records")
    return LifeModel(**{name: _known(row[name]) for name in FIT_COLUMNS})


def fit_life_table(
    table: pd.DataFrame | str | PathLike[str],
    *,
    assumed_shape: float | None = None,
    settings: LifeSettings = DEFAULTS,
) -> pd.DataFrame:
    """Fit each group of a life table, as `wearline fit` does: `group`, then a `LifeModel`'s fields.

    A frame has `hours` and `failed`, and may have `hours_upper`, `entry_hours`, `count`,
    `age_known` and `group`.
    """
    if isinstance(table, pd.DataFrame):
        return fit_groups(table, settings, assumed_shape)
    file = read_life_file(Path(table))
    return fit_groups(file.rows, settings, assumed_shape, in_hours=file.in_hours)


def probability_plot(
    table: pd.DataFrame | str | PathLike[str],
    *,
    assumed_shape: float | None = None,
    settings: LifeSettings = DEFAULTS,
) -> pd.DataFrame:
    """The share failed by each age in a life table: group, hours, observed and fitted."""
    rows = table if isinstance(table, pd.DataFrame) else read_life_file(Path(table)).rows
    return table_plots(rows, fit_groups(rows, settings, assumed_shape)).drop(columns="from_hours")


def build_lifetimes(
    assets: Sequence[AssetRecord], *, repair: Repair = "replace", improvement_factor: float = 1.0
) -> pd.DataFrame:
    """Turn times of failures and PMs into a life table. `asset` is the position in `assets`."""
    if not 0 <= improvement_factor <= 1:
        raise UsageError("`improvement_factor` must be between 0 and 1.")
    history = _history(assets, repair)
    rows = _frame(history.aged(np.array([improvement_factor]))).assign(asset=history.unit)
    return rows[rows.pop("count") > 0].reset_index(drop=True)


def estimate_improvement_factor(
    assets: Sequence[AssetRecord], *, repair: Repair = "replace", settings: LifeSettings = DEFAULTS
) -> ImprovementFactor | None:
    """By profile likelihood; None with too few PMs or failures, or with no sign of wear-out."""
    found = settle_improvement(_history(assets, repair), np.array([np.nan]), settings)
    values = (found.improvement_estimate, found.improvement_lower, found.improvement_upper)
    return None if np.isnan(values[0][0]) else ImprovementFactor(*(each.item() for each in values))


def trend_test(assets: Sequence[AssetRecord], *, settings: LifeSettings = DEFAULTS) -> TrendTest:
    """The Laplace test and the Crow-AMSAA shape, pooled over assets."""
    tests = history_trends(_with_failures(assets), settings.confidence)
    values = {name: _known(column.item()) for name, column in columns_of(tests).items()}
    return TrendTest(**values | {"failures": int(values["failures"])})


def mean_cumulative_function(
    assets: Sequence[AssetRecord], *, settings: LifeSettings = DEFAULTS
) -> pd.DataFrame:
    """Failures per asset: hours, observed, observed_lower, observed_upper, at up to 120 points."""
    history = _with_failures(assets)
    return curves.mean_cumulative(
        history.unit, history.from_hours, history.to_hours, history.failed, settings.confidence
    )


def kaplan_meier(
    hours: ArrayLike,
    failed: ArrayLike | None = None,
    *,
    entry_hours: ArrayLike | None = None,
    count: ArrayLike | None = None,
    settings: LifeSettings = DEFAULTS,
) -> pd.DataFrame:
    """The share failed at each failure age: hours, observed, observed_lower, observed_upper."""
    rows = life_table(hours, failed, entry_hours=entry_hours, count=count).for_shape()
    if not rows.failed.any():
        raise UsageError("A curve needs at least one failure after some running.")
    return curves.kaplan_meier(rows, settings.confidence)


def compare_lives(
    hours: ArrayLike,
    failed: ArrayLike,
    level: Sequence[str],
    *,
    entry_hours: ArrayLike | None = None,
    settings: LifeSettings = DEFAULTS,
) -> pd.DataFrame:
    """Weibull regression on a site, make or other label: each level's life over the commonest's."""
    table, levels = (
        life_table(hours, failed, entry_hours=entry_hours),
        np.array(level, dtype=object),
    )
    if levels.shape != table.failed.shape:
        raise UsageError("`level` must be a list with one value for each lifetime.")
    kept = table.shows_shape
    return regress_life(take(table, kept), levels[kept], settings.confidence)


def fit_repair_times(hours: ArrayLike, finished: ArrayLike | None = None) -> RepairTimes:
    """A lognormal fit. A repair that is not finished counts as lasting at least so long."""
    rows = life_table(hours, finished).for_shape()
    if rows.failed.sum() < 2:
        raise UsageError("A lognormal fit needs at least two finished repairs that took some time.")
    return fit_lognormal(rows.exit_hours, rows.failed)


def _history(assets: Sequence[AssetRecord], repair: Repair) -> History:
    if repair not in ("replace", "minimal"):
        raise UsageError('`repair` must be "replace" or "minimal".')
    return history_of(assets, repair == "minimal")


def _with_failures(assets: Sequence[AssetRecord]) -> History:
    history = history_of(assets, minimal=True)
    if not np.any(history.failed & (history.to_hours > 0)):
        raise UsageError("This needs at least one failure after hour 0.")
    return history


def _frame(table: LifeTable) -> pd.DataFrame:
    return (
        pd.DataFrame(columns_of(table))
        .drop(columns=["group", "window_hours"])
        .rename(columns={"exit_hours": "hours"})
    )


def _known(value: Any) -> Any:
    return None if pd.isna(value) else value
