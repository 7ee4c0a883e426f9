"""Writes `pm_schedule.ics`, and remembers each entry so that a change raises its number."""

from collections.abc import Sequence

import pyarrow as pa

from wearline.dbt_like_sql.statements import transaction
from wearline.flows.run_context import RunContext
from wearline.transforms.pm.schedule.exports import CalendarEntry, schedule_ics

# Format 1 numbered every entry by the hour of its as-of time, so new numbers begin above that.
_CHANGED = """
    create or replace temp table changed_entries as
    select
        uid,
        entries.content_key,
        coalesce(known.sequence, (
            select greatest(epoch(greatest(max(as_of), $as_of)) // 3600, 0)::bigint from store.runs
        )) + 1 as sequence
    from computed.calendar_entries as entries
    left join store.calendar_entries as known using (uid)
    where known.content_key is distinct from entries.content_key
"""


def write_calendar(context: RunContext, entries: Sequence[CalendarEntry], left_out: int) -> None:
    sequences = _sequences(context, entries)
    calendar = schedule_ics(entries, context.as_of, left_out, sequences)
    (context.report_dir / "pm_schedule.ics").write_bytes(calendar)


def _sequences(context: RunContext, entries: Sequence[CalendarEntry]) -> dict[str, int]:
    if not entries:
        return {}
    keys = {entry.uid: entry.content_key for entry in entries}
    context.put(
        "calendar_entries", pa.table({"uid": list(keys), "content_key": list(keys.values())})
    )
    execute = context.connection.execute
    execute(_CHANGED, {"as_of": context.as_of})
    with transaction(context.connection):
        execute("""
            delete from store.calendar_entries where uid in (select uid from changed_entries);
            insert into store.calendar_entries by name from changed_entries
        """)
    return dict(execute("select uid, sequence from store.calendar_entries").fetchall())
