"""Settles the as-of time, when each source was watched, and which component each event concerns."""

from datetime import UTC, date, datetime, time, timedelta
from typing import Any
from zoneinfo import ZoneInfo

import pyarrow as pa

from wearline.flows.run_context import RunContext
from wearline.flows.steps.observation_notes import note_doubts
from wearline.flows.steps.text import read_order_texts
from wearline.schemas.events import TIME
from wearline.schemas.notes import Note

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


def observe_assets(context: RunContext) -> None:
    stated = context.request.as_of or (context.started_at if context.request.scheduled else None)
    # Which version of an event is current must be settled before its times can set the default.
    _put_params(context, stated)
    extents = [
        {**row, **{name: row[name].astimezone(UTC) for name in ("earliest_at", "newest_at")}}
        for row in context.records(_SOURCE_EXTENTS)
    ]
    newest_at = max((extent["newest_at"] for extent in extents), default=context.started_at)
    context.as_of = (stated or newest_at).astimezone(UTC)
    _put_params(context, context.as_of)
    sources = [_watch(context, extent, is_stated=stated is not None) for extent in extents]
    context.put("sources", pa.Table.from_pylist([s for s in sources if s], _SOURCES))
    read_order_texts(context)
    note_doubts(context)


def _put_params(context: RunContext, as_of: datetime | None) -> None:
    open_limit_hours = context.settings.observation.open_limit_days * 24.0
    params = {"as_of": pa.array([as_of], TIME), "open_limit_hours": [open_limit_hours]}
    context.put("params", pa.table(params))


def _watch(
    context: RunContext, extent: dict[str, Any], *, is_stated: bool
) -> dict[str, Any] | None:
    """The source's row of `sources`, or None if it began after the as-of time."""
    name, newest_at = extent["source"], extent["newest_at"]
    settings = context.settings
    block = next((source for source in settings.source if source.name == name), None)
    zone = ZoneInfo((block and block.timezone) or settings.timezone)
    start = (block and block.observed_from) or settings.observed_from
    observed_from = _instant(start, zone) if start else extent["earliest_at"]
    if min(observed_from, extent["earliest_at"]) > context.as_of:
        context.note(Note("observation", f'The source "{name}" begins after the as-of time.'))
        return None

    quiet = context.as_of - newest_at
    is_quiet = is_stated and quiet > timedelta(days=settings.observation.silent_after_days)
    is_silent = is_quiet and context.request.scheduled
    since = f'The source "{name}" has no record after {newest_at.astimezone(zone):%Y-%m-%d}'
    if is_silent:
        message = f"{since}, so no time is counted after that. Check that its export still runs."
        context.note(Note("silent source", message))
    elif is_quiet:
        message = (
            f"{since}, yet the {quiet.days:,} days from then to the as-of time count as running "
            "without trouble. Leave out --as-of if the log simply ends there."
        )
        context.note(Note("observation", message))
    observed_to = context.as_of if is_stated and not is_silent else newest_at
    return {
        **extent,
        "observed_from": observed_from,
        "observed_to": observed_to,
        "is_silent": is_silent,
        "alarm_feed": bool(extent["alarm_feed"] or (block and block.alarm_feed)),
    }


def _instant(value: datetime | date, zone: ZoneInfo) -> datetime:
    moment = value if isinstance(value, datetime) else datetime.combine(value, time())
    return (moment if moment.tzinfo else moment.replace(tzinfo=zone)).astimezone(UTC)
