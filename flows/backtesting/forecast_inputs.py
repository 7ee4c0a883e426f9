"""Reads the life tables into the arrays that a forecast is made from."""

from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from wearline.flows.arrays import arrays, unit_arrays
from wearline.flows.run_context import RunContext
from wearline.schemas.settings.life import LifeSettings
from wearline.transforms.forecast.inputs import Assets, Fleet, Pieces, Units
from wearline.transforms.forecast.lives import lives_from_models
from wearline.transforms.life.lifetimes.history import History
from wearline.transforms.numerics.arrays import Floats

# Logs may end at different times, so each asset type looks ahead from the end of its own.
_ASSETS = """
    select
        *,
        row_number() over (order by asset_id) - 1 as asset,
        max(epoch_us(listed_until)) over (partition by asset_type) as origin_us,
        coalesce(usage / nullif(pace, 0), 1) * 3.6e9 as working_us_an_hour
    from int_assets_measured
"""


def _hours_from_origin(column: str) -> str:
    """Working time, stretched to the pace of the clock, so that an off season is no lull."""
    working_us = f"computed.working_us(age_calendar_number, origin_us, epoch_us({column}))"
    return f"{working_us} / working_us_an_hour"


def _asset_columns(horizons_hours: tuple[float, ...]) -> str:
    ahead = ", ".join(
        f"computed.working_us(age_calendar_number, origin_us, origin_us + {round(hours * 3.6e9)})"
        f" / working_us_an_hour / {hours} as use_ahead_{at}"
        for at, hours in enumerate(horizons_hours)
    )
    return f"""
        select
            asset_id,
            dense_rank() over (order by asset_type) - 1 as asset_type,
            is_in_service as is_active,
            usage,
            coalesce(
                if(is_registered, null, {_hours_from_origin("first_event_at")}), '-inf'::double
            ) as discovered_at,
            if(is_in_service and not is_active, {_hours_from_origin("observed_to")}, 'inf'::double)
                as left_at,
            {ahead}
        from ({_ASSETS}) order by asset
    """


_UNITS = f"""
    select asset as unit_asset, group_id as unit_group
    from int_life_units inner join ({_ASSETS}) using (asset_id)
    order by unit_id
"""

_HISTORY_COLUMNS = [f.name for f in fields(History) if f.name not in ("group", "unit", "groups")]
_STRETCHES = f"""
    with clocks as (
        select unit_id, age_calendar_number, origin_us, working_us_an_hour
        from int_life_units inner join ({_ASSETS}) using (asset_id)
    )
    select
        group_id as "group", unit_id as unit, sequence, {", ".join(_HISTORY_COLUMNS)},
        {_hours_from_origin("started_at")} as started_at,
        {_hours_from_origin("ended_at")} as ended_at
    from int_life_stretches inner join clocks using (unit_id)
"""


@dataclass(frozen=True)
class FleetHistory:
    """Every asset, unit and stretch of running, in the order of their ids."""

    asset_ids: np.ndarray
    assets: Assets
    unit_asset: np.ndarray
    unit_group: np.ndarray
    history: History
    started_at: Floats
    ended_at: Floats
    use_ahead: Floats
    """For each horizon and asset, the working time ahead over the usual for that long."""

    def fleet(self, models: pd.DataFrame, settings: LifeSettings) -> Fleet:
        """`models` has a row for each group, as the life fitting gives it."""
        history, lives = self.history, lives_from_models(models, settings)
        table = history.aged(lives.improvement_factor)
        present = history.unit_starts + history.units.sizes - 1
        return Fleet(
            self.assets,
            lives,
            Units(
                self.unit_asset,
                self.unit_group,
                table.exit_hours[present],
                table.age_known[present],
            ),
            Pieces(
                unit=history.unit,
                started_at=self.started_at,
                ended_at=self.ended_at,
                entry_hours=table.entry_hours,
                exit_hours=table.exit_hours,
                age_known=table.age_known,
                failed=history.failed,
                ended_by_pm=history.serviced,
            ),
        )


def read_tables(
    context: RunContext, groups: int, horizons_hours: tuple[float, ...]
) -> FleetHistory:
    assets = arrays(context, _asset_columns(horizons_hours))
    use_ahead = np.array([assets.pop(f"use_ahead_{at}") for at in range(len(horizons_hours))])
    stretches = unit_arrays(context, _STRETCHES)
    ended_at = stretches.pop("ended_at")
    started_at = np.minimum(stretches.pop("started_at"), ended_at)
    return FleetHistory(
        asset_ids=assets.pop("asset_id"),
        assets=Assets(**assets),
        history=History(**stretches, groups=groups),
        started_at=started_at,
        ended_at=ended_at,
        use_ahead=use_ahead,
        **arrays(context, _UNITS),
    )
