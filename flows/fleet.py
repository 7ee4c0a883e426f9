"""Reads the life tables into the arrays that a forecast is made from."""

from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from flows.build import Build
from schemas.settings.life import LifeSettings
from transforms.forecast.inputs import Assets, Fleet, Floats, Pieces, Units
from transforms.forecast.lives import lives_from_models
from transforms.life.history import History

# Logs may end at different times, so each asset type looks ahead from the end of its own.
_ASSETS = """
    create or replace temp table forecast_assets as
    with first_events as (
        select asset_id, min(started_at) as first_at from int_events_placed group by asset_id
    )
    select
        row_number() over (order by asset_id) - 1 as asset,
        dense_rank() over (order by asset_type) - 1 as asset_type,
        asset_id,
        is_active,
        usage,
        max(epoch_us(observed_to)) over (partition by assets.asset_type) as origin_us,
        if(is_registered, null, epoch_us(first_at)) as discovered_us
    from assets
    left join first_events using (asset_id)
"""


@dataclass(frozen=True)
class Tables:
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


def read_tables(build: Build, groups: int) -> Tables:
    build.execute(_ASSETS)
    assets = build.execute("""
        select
            asset_id, asset_type, is_active, usage, origin_us,
            coalesce((discovered_us - origin_us) / 3.6e9, '-inf'::double) as discovered_at
        from forecast_assets order by asset
    """).fetchnumpy()
    units = build.execute("""
        select asset, group_id
        from int_life_units inner join forecast_assets using (asset_id)
        order by unit_id
    """).fetchnumpy()
    names = [f.name for f in fields(History) if f.name not in ("group", "unit", "groups")]
    stretches = build.execute(f"""
        select
            group_id as "group", unit_id as unit, {", ".join(names)},
            epoch_us(started_at) as started_us, epoch_us(ended_at) as ended_us
        from int_life_stretches order by unit_id, sequence
    """).fetchnumpy()
    build.execute("drop table forecast_assets")
    origin_us = assets.pop("origin_us")[units["asset"]][stretches["unit"]]
    ended_at = (stretches.pop("ended_us") - origin_us) / 3.6e9
    started_at = np.minimum((stretches.pop("started_us") - origin_us) / 3.6e9, ended_at)
    return Tables(
        asset_ids=np.asarray(assets.pop("asset_id")),
        assets=Assets(**assets),  # type: ignore[arg-type]
        unit_asset=np.asarray(units["asset"]),
        unit_group=np.asarray(units["group_id"]),
        history=History(**stretches, groups=groups),  # type: ignore[arg-type]
        started_at=started_at,
        ended_at=ended_at,
    )
