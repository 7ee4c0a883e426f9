"""Takes in new logs, and reads old ones again where their settings have changed."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path

import pyarrow as pa

from wearline.dbt_like_sql.statements import transaction
from wearline.flows.deliveries.archive import archived_path
from wearline.flows.deliveries.guarding import guarded
from wearline.flows.deliveries.ledger import Delivery, Ledger
from wearline.flows.deliveries.parsing import ParseJob, parse, reading_fingerprint
from wearline.flows.deliveries.receiving import receive_files
from wearline.flows.deliveries.versions import store_rows
from wearline.flows.run_context import RunContext
from wearline.flows.steps.checks import keep_for_checking
from wearline.schemas.errors import UnreadableFileError
from wearline.schemas.notes import Note
from wearline.schemas.text import count_of, some_of
from wearline.transforms.logs.reading import LogParams, LogSummary, source_for

_MOST_FILES_WITH_NOTES = 5


def take_in_logs(context: RunContext) -> None:
    ledger = Ledger(context.connection, context.project)
    present = receive_files(context, ledger)
    parsed = _parse_what_is_due(context, ledger, present)
    ((stored,),) = context.execute("select count(*) from store.event_versions").fetchall()
    arriving = sum(r.rows_read for r in parsed.values() if isinstance(r, LogSummary))
    context.limit_memory(stored + arriving)
    # All or nothing: a file read again must not be seen without the later ones that rest on it.
    with transaction(context.connection):
        for delivery in parsed:
            ledger.clear(delivery.delivery_id)
        for delivery in sorted(parsed, key=lambda delivery: delivery.delivery_id):
            _record(context, ledger, delivery, parsed[delivery])
    deliveries = ledger.deliveries()
    _report(context, deliveries, present)
    _pass_on_remarks(context, deliveries, {delivery.delivery_id for delivery in parsed})


def _parse_what_is_due(
    context: RunContext, ledger: Ledger, present: set[int]
) -> dict[Delivery, LogSummary | str]:
    everything = ledger.deliveries()
    live = [d for d in everything if d.sha256 and _is_wanted(d, everything, present)]
    orders = _date_orders(live)
    due = [d for d in live if d.reading != _fingerprint(context, d, d.status, orders)]
    # What a file showed under its old settings is no evidence now.
    orders = _date_orders([d for d in live if d not in due])
    parsed = _parse(context, due, orders)

    read = {d: result for d, result in parsed.items() if isinstance(result, LogSummary)}
    shown = _date_orders([*(d for d in live if d not in due), *read.values()])
    if shown != orders:  # one file may have settled the date order that another lacked
        again = [d for d in live if d not in read and (d in due or d.status == "refused")]
        parsed |= _parse(context, again, shown)

    first_changed: dict[str | None, int] = {}
    for delivery, result in sorted(parsed.items(), key=lambda item: item[0].delivery_id):
        if delivery.status == "loaded":
            first_changed.setdefault(delivery.source, delivery.delivery_id)
        if isinstance(result, LogSummary):
            first_changed.setdefault(result.source, delivery.delivery_id)
    # Which rows of a later file are duplicates depends on the files before it.
    followers = [
        d
        for d in live
        if d not in parsed and d.delivery_id > first_changed.get(d.source, d.delivery_id)
    ]
    return parsed | _parse(context, followers, shown)


def _is_wanted(delivery: Delivery, everything: Sequence[Delivery], present: set[int]) -> bool:
    """A refused file is dropped once it leaves the inbox, or a mended copy takes its place."""
    if delivery.status == "withdrawn":
        return False
    if delivery.status == "new" or delivery.was_loaded or delivery.delivery_id in present:
        return True
    return not delivery.origin.startswith("inbox/") and not any(
        later.file == delivery.file and later.delivery_id > delivery.delivery_id
        for later in everything
    )


def _date_orders(readings: Sequence[Delivery | LogSummary]) -> dict[str, str]:
    """The order of day and month that each scope has shown, unless it has shown two."""
    shown: dict[str, set[str]] = {}
    for reading in readings:
        if reading.date_scope and reading.date_order in ("dmy", "mdy"):
            shown.setdefault(reading.date_scope, set()).add(reading.date_order)
    return {scope: min(orders) for scope, orders in shown.items() if len(orders) == 1}


def _fingerprint(
    context: RunContext, delivery: Delivery, status: str, orders: dict[str, str]
) -> str:
    return reading_fingerprint(delivery, context.settings, orders if status == "refused" else {})


def _parse(
    context: RunContext, deliveries: Sequence[Delivery], orders: dict[str, str]
) -> dict[Delivery, LogSummary | str]:
    jobs = [
        ParseJob(
            archived_path(context.project, delivery.sha256),
            _parsed_path(context, delivery),
            LogParams(
                file_name=delivery.file,
                source=source_for(delivery.file, context.settings),
                timezone=context.settings.timezone,
                limits=context.settings.intake,
                delivered_at=delivery.delivered_at,
                known_date_orders=orders,
            ),
        )
        for delivery in deliveries
    ]
    return dict(zip(deliveries, context.map(partial(guarded, parse), jobs), strict=True))


def _parsed_path(context: RunContext, delivery: Delivery) -> Path:
    return context.project.work / f"delivery-{delivery.delivery_id}.parquet"


def _record(
    context: RunContext, ledger: Ledger, delivery: Delivery, result: LogSummary | str
) -> None:
    if isinstance(result, LogSummary):
        try:
            _record_loaded(context, ledger, delivery, result)
            return
        except UnreadableFileError as error:
            result = str(error)
    ledger.update(
        delivery.delivery_id, status="refused", reason=result, source=None, date_order=None
    )
    reading = _fingerprint(context, delivery, "refused", _date_orders(ledger.deliveries()))
    ledger.update(delivery.delivery_id, reading=reading)


def _record_loaded(
    context: RunContext, ledger: Ledger, delivery: Delivery, summary: LogSummary
) -> None:
    parsed = _parsed_path(context, delivery)
    counts, notes = store_rows(context.connection, delivery.delivery_id, summary.source, parsed)
    keep_for_checking(context.project, delivery.delivery_id, parsed)
    parsed.unlink()
    ledger.update(
        delivery.delivery_id,
        status="loaded",
        reason=None,
        was_loaded=True,
        reading=_fingerprint(context, delivery, "loaded", {}),
        source=summary.source,
        date_order=summary.date_order,
        date_scope=summary.date_scope,
        observed_asset=summary.observed_asset,
        observed_asset_type=summary.observed_asset_type,
        alarm_feed=summary.alarm_feed,
        observed_from=summary.observed_from,
        observed_to=summary.observed_to,
        notes=json.dumps([asdict(note) for note in [*summary.notes, *notes]]),
        **counts,
    )


def _report(context: RunContext, deliveries: Sequence[Delivery], present: set[int]) -> None:
    refused = [
        d
        for d in deliveries
        if d.status == "refused" and (d.was_loaded or d.delivery_id in present)
    ]
    ids = pa.array([d.delivery_id for d in refused], pa.int32())
    context.put("refusals", pa.table({"delivery_id": ids}))
    context.refused = [(d.file, d.reason or "") for d in refused]
    for file, reason in context.refused:
        context.note(Note("refused file", f"{file} was refused. {reason}"))
    if context.waiting:
        waiting = f"Still being written, so left for the next run: {some_of(context.waiting)}."
        context.note(Note("waiting file", waiting))
    if withdrawn := [
        d.file for d in deliveries if d.status == "withdrawn" and d.delivery_id in present
    ]:
        message = f"Withdrawn: {some_of(withdrawn)}. `wearline withdraw --undo FILE` restores one."
        context.note(Note("withdrawn file", message, "info"))


def _pass_on_remarks(
    context: RunContext, deliveries: Sequence[Delivery], just_read: set[int]
) -> None:
    with_notes = [d for d in deliveries if d.notes != "[]"]
    latest = with_notes[-_MOST_FILES_WITH_NOTES:]
    shown = [d for d in with_notes if d.delivery_id in just_read or d in latest]
    for delivery in shown:
        for note in json.loads(delivery.notes):
            named = f"{delivery.file}: {note['message']}"
            context.note(Note(note["topic"], named, note["severity"]))
    if (older := len(with_notes) - len(shown)) > 0:
        message = f"{count_of(older, 'earlier file')} had remarks too; see `loads.notes`."
        context.note(Note("logs", message, "info"))
