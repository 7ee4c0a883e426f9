"""The events and assets from which service dates, seasons and silences are inferred."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa

from wearline.flows.arrays import arrays
from wearline.flows.run_context import RunContext
from wearline.schemas.events import TIME
from wearline.transforms.numerics.arrays import Flags, Floats, Ints, Texts

_EVENTS = """
    select
        list_position($sources, source) - 1 as source,
        assets.asset_number as asset,
        epoch_us(started_at) as from_us,
        epoch_us(case
            when ended_at is not null then least(ended_at, as_of)
            when records_end and epoch(as_of) - epoch(started_at) <= open_limit_hours * 3600
                then as_of
            else started_at
        end) as to_us,
        kind = 'corrective' as is_unplanned,
        date_only is not true as has_time
    from int_events_named
    inner join int_assets_listed as assets using (asset_id)
    cross join computed.params
"""

_ASSETS = """
    with logs as (
        select
            asset_type,
            coalesce(list(source order by source) filter (source is not null), []) as sources
        from (
            select distinct asset_type, unnest(list_append(sources, null)) as source
            from int_assets_listed
        )
        group by asset_type
    )
    select
        asset_id, asset_type, calendar, status, is_registered,
        dense_rank() over (order by asset_type) - 1 as type_number,
        dense_rank() over (order by sources) - 1 as log_number,
        array_to_string(sources, ', ') as log_name,
        epoch_us(opens_at) as opens_us, epoch_us(closes_at) as closes_us,
        epoch_us(logged_from) as logged_from_us, epoch_us(logged_to) as logged_to_us,
        $infer and not is_period_stated and in_service_at is null as may_arrive,
        $infer and not is_period_stated and retired_at is null and is_gone is null as may_leave,
        is_gone is true and retired_at is null as is_gone
    from int_assets_watched inner join logs using (asset_type)
    order by asset_number
"""


@dataclass(frozen=True)
class LoggedEvents:
    source: Ints
    asset: Ints
    from_us: Ints
    to_us: Ints
    is_unplanned: Flags
    has_time: Flags


@dataclass(frozen=True)
class ListedAssets:
    asset_id: Texts
    asset_type: Texts
    calendar: Texts
    status: Texts
    is_registered: Flags
    type_number: Ints
    log_number: Ints
    """Types that the same sources log have the same number."""
    log_name: Texts
    opens_us: Ints
    closes_us: Ints
    logged_from_us: Ints
    logged_to_us: Ints
    may_arrive: Flags
    may_leave: Flags
    is_gone: Flags

    def __len__(self) -> int:
        return len(self.asset_id)


def logged_events(context: RunContext, sources: list[str]) -> LoggedEvents:
    """Each event's source is given as its place in `sources`."""
    return LoggedEvents(**arrays(context, _EVENTS, {"sources": sources or [""]}))


def listed_assets(context: RunContext) -> ListedAssets:
    infer = context.settings.observation.infer_service_dates
    return ListedAssets(**arrays(context, _ASSETS, {"infer": infer}))


def local_day(context: RunContext, at_us: float) -> date:
    moment = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(microseconds=int(at_us))
    return moment.astimezone(ZoneInfo(context.settings.timezone)).date()


def as_times(at_us: Floats) -> pa.Array:
    """NULL for NaN."""
    known = np.isfinite(at_us)
    return pa.array(np.where(known, at_us, 0).astype(np.int64), mask=~known).cast(TIME)
