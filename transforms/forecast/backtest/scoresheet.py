"""Lays past forecasts beside what happened, as the three backtest tables."""

from dataclasses import asdict, dataclass, fields

import numpy as np
import pandas as pd

from wearline.transforms.forecast.backtest.periods import Periods
from wearline.transforms.forecast.backtest.scores import Score, compare, score
from wearline.transforms.forecast.counts import CountForecasts
from wearline.transforms.forecast.inputs import Fleet, sum_by
from wearline.transforms.forecast.model import Horizon
from wearline.transforms.messages.forecast import BacktestVerdict, NothingToScore
from wearline.transforms.numerics.arrays import Flags, Floats, Ints


@dataclass(frozen=True)
class Scoresheet:
    """The forecasts made at one cut-off, by `group_id` and by `asset_id`."""

    groups: pd.DataFrame
    assets: pd.DataFrame


@dataclass(frozen=True)
class Backtest:
    """The tables `backtest_summary`, `backtest_groups` and `backtest_assets`."""

    summary: pd.DataFrame
    groups: pd.DataFrame
    assets: pd.DataFrame


def make_sheet(
    cutoff: int, fleet: Fleet, horizon: Horizon, group_ids: Ints, asset_ids: np.ndarray
) -> Scoresheet:
    """Keep the groups and assets that were in service and had a forecast."""
    units = fleet.units
    has_forecast = fleet.assets.is_running[units.asset] & ~np.isnan(horizon.unit_mean)

    def rows(
        key: dict[str, np.ndarray], counts: CountForecasts, plain: Floats, owner: Ints
    ) -> pd.DataFrame:
        kept: Flags = sum_by(owner, has_forecast, len(plain)) > 0
        columns = {"mean": counts.mean, "variance": counts.variance, "plain": plain}
        return pd.DataFrame({"cutoff": cutoff, **key, **columns})[kept]

    return Scoresheet(
        rows({"group_id": group_ids}, horizon.groups, horizon.plain_group_mean, units.group),
        rows({"asset_id": asset_ids}, horizon.assets, horizon.plain_asset_mean, units.asset),
    )


def score_sheets(
    sheets: list[Scoresheet], actual: pd.DataFrame, periods: Periods, tested: int, total: int
) -> Backtest:
    """`actual` has the `failures` of each `cutoff`, `group_id` and `asset_id`."""
    nothing = actual.head(0).assign(mean=0.0, variance=0.0, plain=0.0).drop(columns="failures")
    groups = pd.concat([sheet.groups for sheet in sheets] or [nothing])
    assets = pd.concat([sheet.assets for sheet in sheets] or [nothing])
    foreseen = actual.merge(groups[["cutoff", "group_id"]])
    tables, summary = {}, []
    for level, forecasts in (("group", groups), ("asset", assets)):
        tables[level], result = _score_level(forecasts, foreseen, f"{level}_id")
        row = {field.name: np.nan for field in fields(Score)} | {
            "cutoffs": 0,
            "forecasts": 0,
            "unforeseen_failures": np.nan,
            "verdict": (periods.obstacle or NothingToScore()).sentence(),
        }
        if result:
            words = BacktestVerdict(level, result, periods.horizon_days, tested, total).sentence()
            unforeseen = actual.failures.sum() - result.actual_failures
            row = asdict(result) | {"unforeseen_failures": unforeseen, "verdict": words}
        if level == "group":
            row |= {"riskiest_tenth_share": np.nan, "plain_riskiest_tenth_share": np.nan}
        extent = {"horizon_days": periods.horizon_days, "assets_tested": tested}
        summary.append({"level": level, **extent, "assets_total": total, **row})
    return Backtest(pd.DataFrame(summary), tables["group"], tables["asset"])


def _score_level(
    forecasts: pd.DataFrame, actual: pd.DataFrame, key: str
) -> tuple[pd.DataFrame, Score | None]:
    totals = actual.groupby(["cutoff", key], as_index=False).failures.sum()
    rows = forecasts.merge(totals, how="left", on=["cutoff", key])
    outcomes = compare(
        rows.cutoff.to_numpy(),
        CountForecasts(rows["mean"].to_numpy(), rows.variance.to_numpy()),
        rows.plain.to_numpy(),
        rows.failures.fillna(0).to_numpy(dtype=float),
    )
    table = rows[["cutoff", key]].assign(
        expected_failures=outcomes.expected,
        failures_lower=outcomes.lower,
        failures_upper=outcomes.upper,
        plain_expected_failures=outcomes.plain,
        actual_failures=outcomes.actual,
    )
    return table, score(outcomes) if len(rows) else None
