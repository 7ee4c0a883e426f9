"""Works out when each log was kept, and when each asset was there and running."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa

from wearline.flows.arrays import arrays
from wearline.flows.run_context import RunContext
from wearline.flows.steps.observation_calendars import (
    AssetCalendars,
    assign_calendars,
    define_working_time,
)
from wearline.schemas.events import TIME
from wearline.transforms.messages import inferences as said
from wearline.transforms.messages.observation import CalendarEnds, FailuresOutsideCalendar
from wearline.transforms.numerics.arrays import Flags, Floats, Ints, Texts, take
from wearline.transforms.observation.calendars import DAY_US, YEAR_US, Clocks, WorkingClock
from wearline.transforms.observation.log_span import busy_span
from wearline.transforms.observation.presence import Presence, Watched, infer_presence
from wearline.transforms.observation.seasons import Season, find_seasons
from wearline.transforms.observation.timeline import Timeline, greatest_by

_EXACT_YEARS_AHEAD = 3
# An asset that is down for this long is still there, so the stop's end counts as an event.
_LONG_STOP_US = 7 * DAY_US
_LEAST_FAILURES_OUTSIDE, _LEAST_SHARE_OUTSIDE = 5, 1 / 3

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
    select
        asset_id, asset_type, calendar, status, is_registered,
        dense_rank() over (order by asset_type) - 1 as type_number,
        epoch_us(opens_at) as opens_us, epoch_us(closes_at) as closes_us,
        epoch_us(logged_from) as logged_from_us, epoch_us(logged_to) as logged_to_us,
        $infer and not is_period_stated and in_service_at is null as may_arrive,
        $infer and not is_period_stated and retired_at is null and is_gone is null as may_leave,
        is_gone is true and retired_at is null as is_gone
    from int_assets_watched order by asset_number
"""


@dataclass(frozen=True)
class OpenEnds:
    """A source, and whether its start and its end are its events' own, and so open to inference."""

    source: str
    at_start: bool
    at_end: bool


@dataclass(frozen=True)
class _Events:
    source: Ints
    asset: Ints
    from_us: Ints
    to_us: Ints
    is_unplanned: Flags
    has_time: Flags


@dataclass(frozen=True)
class _Assets:
    asset_id: Texts
    asset_type: Texts
    calendar: Texts
    status: Texts
    is_registered: Flags
    type_number: Ints
    opens_us: Ints
    closes_us: Ints
    logged_from_us: Ints
    logged_to_us: Ints
    may_arrive: Flags
    may_leave: Flags
    is_gone: Flags


def settle_presence(context: RunContext, sources: list[OpenEnds]) -> list[said.Inference]:
    """Puts `log_spans` and `asset_presence`, and defines the macros of working time."""
    settings = context.settings.observation
    names = {"sources": [each.source for each in sources] or [""]}
    events = _Events(**arrays(context, _EVENTS, names))
    found: list[said.Inference] = [*_put_log_spans(context, sources, events)]
    assets = _Assets(**arrays(context, _ASSETS, {"infer": settings.infer_service_dates}))
    opens, closes = assets.opens_us[events.asset], assets.closes_us[events.asset]
    events = take(events, (events.from_us >= opens) & (events.from_us <= closes))
    calendars = assign_calendars(context, assets.calendar.tolist())

    seasons: dict[int, Season] = {}
    if settings.infer_seasons:
        failed = take(events, events.is_unplanned & ~calendars.is_stated[events.asset])
        seasons = find_seasons(Timeline.of(failed.asset, failed.from_us), assets.type_number)
    clocks, age_number = _clocks(context, assets, calendars, seasons)
    define_working_time(context, clocks)
    _check_calendars(context, events, calendars, clocks)
    presence = _presence(events, assets, clocks, age_number)
    first_us = -greatest_by(events.asset, -events.from_us, len(age_number))
    _put_presence(context, calendars, list(seasons.values()), age_number, presence, first_us)
    type_names = dict(zip(assets.type_number, assets.asset_type, strict=True))
    found += [said.SeasonFound(type_names[number], season) for number, season in seasons.items()]
    return [*found, *_comings_and_goings(context, events, assets, presence)]


def _day(context: RunContext, at_us: float) -> date:
    moment = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(microseconds=int(at_us))
    return moment.astimezone(ZoneInfo(context.settings.timezone)).date()


def _whole(values: Floats, known: Flags) -> pa.Array:
    return pa.array(np.where(known, values, 0).astype(np.int64), mask=~known)


def _times(at_us: Floats) -> pa.Array:
    return _whole(at_us, np.isfinite(at_us)).cast(TIME)


def _put_log_spans(
    context: RunContext, sources: list[OpenEnds], events: _Events
) -> list[said.LogSpanCut]:
    names = ("busy_from", "busy_to", "first_event_at", "last_event_at")
    spans, cuts = np.full((len(names), len(sources)), np.nan), []
    for number, each in enumerate(sources):
        own = take(events, events.source == number)
        if not own.from_us.size:
            continue
        first, last = busy_span(np.unique(own.from_us))
        is_early, is_late = own.from_us < first, own.from_us > last
        infers = context.settings.observation.infer_log_span
        if infers and each.at_start and is_early.any():
            spans[0, number] = first
            cuts.append(said.LogSpanCut(each.source, _day(context, first), is_early.sum(), False))
        if infers and each.at_end and is_late.any():
            spans[1, number] = own.to_us[~is_late].max()
            cuts.append(said.LogSpanCut(each.source, _day(context, last), is_late.sum(), True))
        spans[2:, number] = own.from_us.min(), own.from_us.max()
    columns = dict(zip(names, map(_times, spans), strict=True))
    source = pa.array([each.source for each in sources], pa.string())
    context.put("log_spans", pa.table({"source": source, **columns}))
    return cuts


def _clocks(
    context: RunContext, assets: _Assets, calendars: AssetCalendars, seasons: dict[int, Season]
) -> tuple[Clocks, Ints]:
    """The registered calendars and then the seasons, and the one that each asset's ages follow."""
    now_us = int(context.as_of.timestamp() * 1e6)
    limits = (
        int(assets.opens_us.min(initial=now_us)) - YEAR_US,
        now_us + _EXACT_YEARS_AHEAD * YEAR_US,
    )
    all_rows = [*calendars.rows, *([season.row] for season in seasons.values())]
    clocks = tuple(WorkingClock(rows, context.settings.timezone, *limits) for rows in all_rows)
    of_type = np.full(len(assets.type_number), -1)
    of_type[list(seasons)] = len(calendars.rows) + np.arange(len(seasons))
    return Clocks(clocks), np.where(
        calendars.is_stated, calendars.number, of_type[assets.type_number]
    )


def _check_calendars(
    context: RunContext, events: _Events, calendars: AssetCalendars, clocks: Clocks
) -> None:
    now_us = int(context.as_of.timestamp() * 1e6)
    for number, name in enumerate(calendars.names):
        clock = clocks.clocks[number]
        timed = events.is_unplanned & (calendars.number[events.asset] == number)
        at_us, reach = events.from_us[timed], np.where(events.has_time[timed], 1, DAY_US)
        outside = int((clock.read(at_us + reach) == clock.read(at_us - 1)).sum())
        if outside >= max(_LEAST_FAILURES_OUTSIDE, _LEAST_SHARE_OUTSIDE * len(at_us)):
            context.note(FailuresOutsideCalendar(name, outside, len(at_us)))
        if not np.diff(clock.read(np.array([now_us, now_us + YEAR_US]))).item():
            context.note(CalendarEnds(name))


def _presence(events: _Events, assets: _Assets, clocks: Clocks, number: Ints) -> Presence:
    """The inference is made in working time, where a shutdown is no silence."""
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

    last_end_us = np.nan_to_num(greatest_by(events.asset, events.to_us, len(number)), nan=-np.inf)
    left_us = np.maximum(instants(found.left_us), last_end_us)
    return Presence(
        instants(found.arrived_us), left_us, instants(found.noticed_us), found.seems_idle
    )


def _put_presence(
    context: RunContext,
    calendars: AssetCalendars,
    seasons: list[Season],
    age_number: Ints,
    presence: Presence,
    first_event_us: Floats,
) -> None:
    # The last entry of each list serves the number -1.
    season_number = np.where(calendars.is_stated, -1, (age_number - len(calendars.names)).clip(-1))
    season_names = np.array([*(f"{s.row.from_date} to {s.row.to_date}" for s in seasons), None])
    columns = {
        "asset_number": np.arange(len(age_number)),
        "calendar": pa.array(np.array([*calendars.names, None])[calendars.number], pa.string()),
        "calendar_number": pa.array(calendars.number, mask=calendars.number < 0),
        "age_calendar_number": pa.array(age_number, mask=age_number < 0),
        "season": pa.array(season_names[season_number], pa.string()),
        "season_share": np.array([*(s.share_of_year for s in seasons), 1.0])[season_number],
        "arrived_at": _times(presence.arrived_us),
        "left_at": _times(presence.left_us),
        "noticed_at": _times(presence.noticed_us),
        "first_event_at": _times(first_event_us),
        "seems_idle": presence.seems_idle,
    }
    context.put("asset_presence", pa.table(columns))


def _comings_and_goings(
    context: RunContext, events: _Events, assets: _Assets, presence: Presence
) -> Iterator[said.Inference]:
    has_events = np.bincount(events.asset, minlength=len(assets.asset_id)) > 0
    for row in np.flatnonzero(np.isfinite(presence.arrived_us)):
        day = _day(context, presence.arrived_us[row])
        yield said.AssetArrived(assets.asset_type[row], assets.asset_id[row], day)
    for row in np.flatnonzero(presence.seems_idle):
        yield said.AssetNeverSeen(assets.asset_type[row], assets.asset_id[row])
    for row in np.flatnonzero(np.isfinite(presence.left_us)):
        names, day = (
            (assets.asset_type[row], assets.asset_id[row]),
            _day(context, presence.left_us[row]),
        )
        if assets.is_gone[row]:
            yield said.RetirementDated(*names, assets.status[row], day if has_events[row] else None)
        else:
            yield said.AssetLeft(*names, day, bool(assets.is_registered[row]))
