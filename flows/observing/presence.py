"""Works out when each asset with no service dates came and went."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from wearline.flows.observing.inputs import (
    ListedAssets,
    LoggedEvents,
    as_times,
    listed_assets,
    local_day,
)
from wearline.flows.observing.running_time import RunningTime, settle_running_time
from wearline.flows.run_context import RunContext
from wearline.transforms.messages import inferences as said
from wearline.transforms.numerics.arrays import Flags, Floats, take
from wearline.transforms.observation.calendars import DAY_US
from wearline.transforms.observation.presence import Presence, Watched, infer_presence
from wearline.transforms.observation.timeline import Timeline, greatest_by

# An asset that is down for this long is still there, so the stop's end counts as an event.
_LONG_STOP_US = 7 * DAY_US


def settle_presence(context: RunContext, events: LoggedEvents) -> list[said.Inference]:
    """Puts `asset_presence`."""
    assets = listed_assets(context)
    opens, closes = assets.opens_us[events.asset], assets.closes_us[events.asset]
    is_watched = (events.from_us >= opens) & (events.from_us <= closes)
    events = events if is_watched.all() else take(events, is_watched)
    running = settle_running_time(context, events, assets)
    presence = _presence(events, assets, running)
    first_us = -greatest_by(events.asset, -events.from_us.astype(float), len(assets))
    columns = {
        "asset_number": np.arange(len(assets)),
        "first_event_at": as_times(first_us),
        "arrived_at": as_times(presence.arrived_us),
        "left_at": as_times(presence.left_us),
        "noticed_at": as_times(presence.noticed_us),
        "seems_idle": presence.seems_idle,
    }
    context.put("asset_presence", pa.table(columns | running.columns))
    has_events = np.isfinite(first_us)
    return [*running.inferences, *_comings_and_goings(context, assets, presence, has_events)]


def _presence(events: LoggedEvents, assets: ListedAssets, running: RunningTime) -> Presence:
    """The inference is made in working time, where a shutdown is no silence."""
    clocks, number = running.clocks, running.age_number
    is_long = events.to_us - events.from_us > _LONG_STOP_US
    asset = np.append(events.asset, events.asset[is_long])
    at_us = np.append(events.from_us, events.to_us[is_long])
    from_us, to_us = (
        clocks.read(number, each).astype(float)
        for each in (assets.logged_from_us, assets.logged_to_us)
    )
    watched = Watched(
        assets.type_number, from_us, to_us, assets.may_arrive, assets.may_leave, assets.is_gone
    )
    found = infer_presence(Timeline.of(asset, clocks.read(number[asset], at_us)), watched)

    def instants(working_us: Floats) -> Floats:
        whole = clocks.instant(number, np.nan_to_num(working_us).astype(np.int64))
        return np.where(np.isnan(working_us), np.nan, whole)

    last_end_us = greatest_by(events.asset, events.to_us.astype(float), len(assets))
    left_us = np.maximum(instants(found.left_us), np.nan_to_num(last_end_us, nan=-np.inf))
    return Presence(
        instants(found.arrived_us), left_us, instants(found.noticed_us), found.seems_idle
    )


def _comings_and_goings(
    context: RunContext, assets: ListedAssets, presence: Presence, has_events: Flags
) -> Iterator[said.Inference]:
    for row in np.flatnonzero(np.isfinite(presence.arrived_us)):
        day = local_day(context, presence.arrived_us[row])
        yield said.AssetArrived(assets.asset_type[row], assets.asset_id[row], day)
    for row in np.flatnonzero(presence.seems_idle):
        yield said.AssetNeverSeen(assets.asset_type[row], assets.asset_id[row])
    for row in np.flatnonzero(np.isfinite(presence.left_us)):
        names = assets.asset_type[row], assets.asset_id[row]
        day = local_day(context, presence.left_us[row])
        if assets.is_gone[row]:
            yield said.RetirementDated(*names, assets.status[row], day if has_events[row] else None)
        else:
            yield said.AssetLeft(*names, day, bool(assets.is_registered[row]))
