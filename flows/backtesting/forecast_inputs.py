"""Reads the life tables into the arrays that a forecast is made from."""

from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from wearline.flows.run_context import RunContext
from wearline.schemas.settings.life import LifeSettings
from wearline.transforms.forecast.inputs import Assets, Fleet, Pieces, Units
from wearline.transforms.forecast.lives import lives_from_models
from wearline.transforms.life.lifetimes.history import History
from wearline.transforms.numerics.arrays import Floats

# An unregistered asset is taken to have left once it has been silent for longer than a shutdown,
# and for three times the longest gap between 20 or more earlier stops.
_SILENT_DAYS, _SILENT_GAPS, _SILENT_AFTER_STOPS = 60, 3, 20

# Logs may end at different times, so each asset type looks ahead from the end of its own.
_ASSETS = f"""
    create or replace temp table forecast_assets as
    with logged as (
        select
            asset_id,
            epoch_us(min(started_at)) as discovered_us,
            epoch_us(max(down_until)) as last_us,
            epoch_us(any_value(observed_to)) - last_us as silent_us
        from int_events_placed inner join assets using (asset_id)
        where not is_registered
        group by asset_id
    ),
    gaps as (
        select
            asset_id,
            epoch_us(started_at) as start_us,
            start_us - lag(start_us) over (partition by asset_id order by outage_id) as gap_us
        from int_outages_merged
        semi join (from logged where silent_us > {_SILENT_DAYS} * 86400e6) using (asset_id)
    ),
    paced as (
        select asset_id, max(gap_us) as longest_gap_us
        from gaps group by asset_id having count(*) >= {_SILENT_AFTER_STOPS}
    )
    select
        row_number() over (order by asset_id) - 1 as asset,
        dense_rank() over (order by asset_type) - 1 as asset_type,
        asset_id,
        is_active,
        usage,
        max(epoch_us(observed_to)) over (partition by assets.asset_type) as origin_us,
        discovered_us,
        if(silent_us > {_SILENT_GAPS} * longest_gap_us, last_us, null) as left_us
    from assets
    left join logged using (asset_id)
    left join paced using (asset_id)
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


def read_tables(context: RunContext, groups: int) -> FleetHistory:
    context.execute(_ASSETS)
    assets = context.execute("""
        select
            asset_id, asset_type, is_active, usage, origin_us,
            coalesce((discovered_us - origin_us) / 3.6e9, '-inf'::double) as discovered_at,
            coalesce((left_us - origin_us) / 3.6e9, 'inf'::double) as left_at
        from forecast_assets order by asset
    """).fetchnumpy()
    units = context.execute("""
        select asset, group_id
        from int_life_units inner join forecast_assets using (asset_id)
        order by unit_id
    """).fetchnumpy()
    names = [f.name for f in fields(History) if f.name not in ("group", "unit", "groups")]
    stretches = context.execute(f"""
        select
            group_id as "group", unit_id as unit, {", ".join(names)},
            epoch_us(started_at) as started_us, epoch_us(ended_at) as ended_us
        from int_life_stretches order by unit_id, sequence
    """).fetchnumpy()
    context.execute("drop table forecast_assets")
    origin_us = assets.pop("origin_us")[units["asset"]][stretches["unit"]]
    ended_at = (stretches.pop("ended_us") - origin_us) / 3.6e9
    started_at = np.minimum((stretches.pop("started_us") - origin_us) / 3.6e9, ended_at)
    return FleetHistory(
        asset_ids=np.asarray(assets.pop("asset_id")),
        assets=Assets(**assets),
        unit_asset=np.asarray(units["asset"]),
        unit_group=np.asarray(units["group_id"]),
        history=History(**stretches, groups=groups),
        started_at=started_at,
        ended_at=ended_at,
    )
