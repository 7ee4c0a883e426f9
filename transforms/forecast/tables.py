"""The forecast as tables, keyed by `unit_id` and `group_id`."""

from collections.abc import Sequence
from itertools import starmap

import numpy as np
import pandas as pd

from wearline.transforms.forecast.inputs import Fleet, ratio, sum_by
from wearline.transforms.forecast.model import Forecast
from wearline.transforms.messages.forecast import BEYOND_THE_LOG, ForecastBasis
from wearline.transforms.numerics.arrays import Flags, Ints

HORIZONS_DAYS = (30, 90, 365)
HORIZONS_HOURS = tuple(days * 24.0 for days in HORIZONS_DAYS)


def risk_table(fleet: Fleet, forecast: Forecast) -> pd.DataFrame:
    """A row for each component of each asset in service, with its positions taken together."""
    starts = _first_positions(fleet)
    units = fleet.units.take(starts)
    running = fleet.assets.is_running[units.asset]
    # Each horizon trusts the record to its own degree, which must not make a longer one safer.
    chances = np.maximum.accumulate([horizon.unit_chance for horizon in forecast.horizons])
    means = np.maximum.accumulate([horizon.unit_mean for horizon in forecast.horizons])
    with np.errstate(divide="ignore"):
        chances = -np.expm1(np.add.reduceat(np.log1p(-chances), starts, axis=1))
    means = np.add.reduceat(means, starts, axis=1)
    quarter = means[HORIZONS_DAYS.index(90)]
    typical = ratio(
        sum_by(units.group, quarter, fleet.group_count),
        sum_by(units.group, running, fleet.group_count),
    )
    chances[:, ~running] = means[:, ~running] = np.nan
    table = {
        "unit_id": starts,
        "age_hours": np.maximum.reduceat(fleet.units.age_hours, starts),
        "age_known": np.logical_and.reduceat(fleet.units.age_known, starts),
        "relative_risk": ratio(np.where(running, quarter, np.nan), typical[units.group], np.nan),
    }
    for days, chance, mean in zip(HORIZONS_DAYS, chances, means, strict=True):
        table |= {f"failure_chance_{days}_days": chance, f"expected_failures_{days}_days": mean}
    return pd.DataFrame(table)[fleet.assets.is_active[units.asset]]


def spares_table(
    fleet: Fleet, forecast: Forecast, bases: Sequence[str], pm_goes_on: bool, prior_conflict: Flags
) -> pd.DataFrame:
    """A row for each horizon and each group with an asset in service."""
    units = fleet.units.take(_first_positions(fleet))
    listed, assets = (
        sum_by(units.group, flags[units.asset], fleet.group_count)
        for flags in (fleet.assets.is_active, fleet.assets.is_running)
    )
    facts = zip(
        bases,
        np.isfinite(fleet.lives.shape).tolist(),
        forecast.pm_interval_hours.tolist(),
        forecast.half_life_hours.tolist(),
        prior_conflict.tolist(),
        (assets == 0).tolist(),
        [pm_goes_on] * fleet.group_count,
        strict=True,
    )
    reasons = pd.Series([basis.sentence() for basis in starmap(ForecastBasis, facts)], dtype=object)
    is_field = (np.array(bases) == "field") & (assets > 0)
    known = np.where(assets > 0, 1.0, np.nan)
    tables = []
    for days, horizon in zip(HORIZONS_DAYS, forecast.horizons, strict=True):
        lower, upper = horizon.groups.interval()
        overreach = is_field & (forecast.record_hours < days * 24)
        table = {
            "group_id": np.arange(fleet.group_count),
            "horizon_days": days,
            "assets": assets,
            "expected_failures": horizon.groups.mean * known,
            "new_asset_failures": horizon.new_asset_mean * known,
            "failures_lower": lower * known,
            "failures_upper": upper * known,
            "plain_expected_failures": horizon.plain_group_mean,
            "reason": np.where(overreach, reasons + f" {BEYOND_THE_LOG}", reasons),
        }
        tables.append(pd.DataFrame(table)[listed > 0])
    return pd.concat(tables)


def _first_positions(fleet: Fleet) -> Ints:
    """The units are sorted by group and asset, so the positions of a component stand together."""
    group, asset = fleet.units.group, fleet.units.asset
    return np.flatnonzero((np.diff(group, prepend=-1) != 0) | (np.diff(asset, prepend=-1) != 0))
