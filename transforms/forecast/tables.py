"""The forecast as tables, keyed by `unit_id` and `group_id`."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from wearline.transforms.forecast.inputs import Fleet, ratio, sum_by
from wearline.transforms.forecast.model import Forecast
from wearline.transforms.messages.forecast import ALL_SILENT, PRIOR_CONTRADICTED, forecast_reason
from wearline.transforms.numerics.arrays import Flags

HORIZONS_DAYS = (30, 90, 365)
HORIZONS_HOURS = tuple(days * 24.0 for days in HORIZONS_DAYS)


def risk_table(fleet: Fleet, forecast: Forecast) -> pd.DataFrame:
    """A row for each unit in service."""
    units, running = fleet.units, fleet.assets.is_running[fleet.units.asset]
    # Each horizon trusts the record to its own degree, which must not make a longer one safer.
    chances = np.maximum.accumulate([horizon.unit_chance for horizon in forecast.horizons])
    means = np.maximum.accumulate([horizon.unit_mean for horizon in forecast.horizons])
    quarter = means[HORIZONS_DAYS.index(90)]
    typical = ratio(
        sum_by(units.group, quarter, fleet.group_count),
        sum_by(units.group, running, fleet.group_count),
    )
    chances[:, ~running] = means[:, ~running] = np.nan
    table = {
        "unit_id": np.arange(len(running)),
        "age_hours": units.age_hours,
        "age_known": units.age_known,
        "relative_risk": ratio(np.where(running, quarter, np.nan), typical[units.group], np.nan),
    }
    for days, chance, mean in zip(HORIZONS_DAYS, chances, means, strict=True):
        table |= {f"failure_chance_{days}_days": chance, f"expected_failures_{days}_days": mean}
    return pd.DataFrame(table)[fleet.assets.is_active[units.asset]]


def spares_table(
    fleet: Fleet, forecast: Forecast, bases: Sequence[str], pm_goes_on: bool, prior_conflict: Flags
) -> pd.DataFrame:
    """A row for each horizon and each group with an asset in service."""
    listed, assets = (
        sum_by(fleet.units.group, flags[fleet.units.asset], fleet.group_count)
        for flags in (fleet.assets.is_active, fleet.assets.is_running)
    )
    facts = zip(
        bases,
        np.isfinite(fleet.lives.shape),
        forecast.pm_interval_hours,
        forecast.half_life_hours,
        strict=True,
    )
    reasons = pd.Series([forecast_reason(*group, pm_goes_on) for group in facts], dtype=object)
    reasons[prior_conflict & (np.array(bases) != "field")] += PRIOR_CONTRADICTED
    reasons[assets == 0] = ALL_SILENT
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
            "reason": reasons.mask(
                overreach, reasons + " This looks further ahead than the log goes back."
            ),
        }
        tables.append(pd.DataFrame(table)[listed > 0])
    return pd.concat(tables)
