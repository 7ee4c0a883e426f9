"""Settles the as-of time, and when each source was watched and each asset was running."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pyarrow as pa

from wearline.flows.observing.inferences import show_inferences
from wearline.flows.observing.inputs import logged_events
from wearline.flows.observing.log_spans import OpenEnds, settle_log_spans
from wearline.flows.observing.meters import check_meters
from wearline.flows.observing.notes import note_unclear_time
from wearline.flows.observing.presence import settle_presence
from wearline.flows.run_context import RunContext
from wearline.flows.steps.text import read_order_texts
from wearline.schemas.events import TIME
from wearline.transforms.messages.inferences import Inference
from wearline.transforms.messages.observation import (
    QuietTimeCounted,
    SourceBeginsLater,
    SourceSilent,
)

# A timestamp later than its own file, such as a planned end, shows nothing about what was seen.
_SOURCE_EXTENTS = """
    with logged as (
        select
            source,
            min(started_at) filter (not is_cancelled) as earliest_at,
            greatest(
                max(started_at) filter (not is_cancelled),
                max(ended_at) filter (ended_at <= latest_at and not is_cancelled),
                max(updated_at) filter (updated_at <= latest_at)
            ) as newest_at,
            bool_or(records_end is true and not is_cancelled) as records_ends
        from store.event_versions
        inner join (
            select delivery_id, source, delivered_at + interval 24 hour as latest_at
            from store.deliveries
        ) using (delivery_id)
        anti join int_versions_superseded using (delivery_id, row_index)
        group by source
        having not bool_and(is_cancelled)
    ),
    stated as (
        select
            source,
            min(observed_from) as stated_from,
            max(least(observed_to, delivered_at)) filter (observed_to is not null) as stated_to,
            bool_or(alarm_feed) as alarm_feed
        from store.deliveries
        where status = 'loaded'
        group by source
    )
    select
        source, records_ends, alarm_feed,
        stated_from is not null as states_start,
        stated_to is not null as states_end,
        least(earliest_at, stated_from) as earliest_at,
        greatest(newest_at, stated_to, stacked_until) as newest_at
    from logged
    inner join stated using (source)
    left join (
        select source, max(stacked_until) as stacked_until from int_stops_stacked group by source
    ) using (source)
    order by source
"""

_SOURCES = pa.schema(
    [
        ("source", pa.string()),
        ("observed_from", TIME),
        ("observed_to", TIME),
        ("newest_at", TIME),
        ("is_silent", pa.bool_()),
        ("alarm_feed", pa.bool_()),
        ("records_ends", pa.bool_()),
    ]
)


@dataclass(frozen=True)
class _Extent:
    source: str
    records_ends: bool
    alarm_feed: bool
    states_start: bool
    states_end: bool
    earliest_at: datetime
    newest_at: datetime


@dataclass(frozen=True)
class _Watched:
    """A row of `sources`."""

    source: str
    observed_from: datetime
    observed_to: datetime
    newest_at: datetime
    is_silent: bool
    alarm_feed: bool
    records_ends: bool
    open_ends: OpenEnds


def observe_assets(context: RunContext) -> None:
    stated = context.request.as_of or (context.started_at if context.request.scheduled else None)
    # Which version of an event is current must be settled before its times can set the default.
    _put_params(context, stated)
    extents = context.rows(_Extent, _SOURCE_EXTENTS)
    newest = (extent.newest_at.astimezone(UTC) for extent in extents)
    context.as_of = (stated or max(newest, default=context.started_at)).astimezone(UTC)
    _put_params(context, context.as_of)
    watched = (_watch(context, extent, is_stated=stated is not None) for extent in extents)
    sources = [source for source in watched if source]
    context.put("sources", pa.Table.from_pylist([vars(source) for source in sources], _SOURCES))
    read_order_texts(context)
    show_inferences(
        context, "time_inferences", [*_infer_times(context, sources), *check_meters(context)]
    )
    note_unclear_time(context)


def _infer_times(context: RunContext, sources: list[_Watched]) -> list[Inference]:
    events = logged_events(context, [each.source for each in sources])
    cuts = settle_log_spans(context, [each.open_ends for each in sources], events)
    return [*cuts, *settle_presence(context, events)]


def _put_params(context: RunContext, as_of: datetime | None) -> None:
    settings = context.settings.observation
    params = {
        "as_of": pa.array([as_of], TIME),
        "open_limit_hours": [settings.open_limit_days * 24.0],
        "split_positions": [settings.split_positions],
    }
    context.put("params", pa.table(params))


def _watch(context: RunContext, extent: _Extent, *, is_stated: bool) -> _Watched | None:
    """None if the source began after the as-of time."""
    name, settings = extent.source, context.settings
    earliest_at, newest_at = extent.earliest_at.astimezone(UTC), extent.newest_at.astimezone(UTC)
    block = next((source for source in settings.source if source.name == name), None)
    zone = ZoneInfo((block and block.timezone) or settings.timezone)
    start = (block and block.observed_from) or settings.observed_from
    observed_from = _instant(start, zone) if start else earliest_at
    if min(observed_from, earliest_at) > context.as_of:
        context.note(SourceBeginsLater(name))
        return None

    quiet = context.as_of - newest_at
    is_quiet = is_stated and quiet > timedelta(days=settings.observation.silent_after_days)
    is_silent = is_quiet and context.request.scheduled
    if is_silent:
        context.note(SourceSilent(name, newest_at.astimezone(zone).date()))
    elif is_quiet:
        context.note(QuietTimeCounted(name, newest_at.astimezone(zone).date(), quiet.days))
    return _Watched(
        source=name,
        observed_from=observed_from,
        observed_to=context.as_of if is_stated and not is_silent else newest_at,
        newest_at=newest_at,
        is_silent=is_silent,
        alarm_feed=bool(extent.alarm_feed or (block and block.alarm_feed)),
        records_ends=extent.records_ends,
        open_ends=OpenEnds(
            name,
            at_start=not (start or extent.states_start),
            at_end=not (extent.states_end or (is_stated and not context.request.scheduled)),
        ),
    )


def _instant(value: datetime | date, zone: ZoneInfo) -> datetime:
    moment = value if isinstance(value, datetime) else datetime.combine(value, time())
    return (moment if moment.tzinfo else moment.replace(tzinfo=zone)).astimezone(UTC)
