"""Takes in new logs, and reads old ones again where their settings have changed."""

import json
from collections.abc import Sequence
from dataclasses import replace

import pyarrow as pa

from wearline.dbt_like_sql.statements import transaction
from wearline.flows.deliveries.due import parse_what_is_due, parsed_path
from wearline.flows.deliveries.ledger import Delivery, Ledger
from wearline.flows.deliveries.parsing import reading_fingerprint
from wearline.flows.deliveries.precedents import Precedents
from wearline.flows.deliveries.readings import show_readings, with_command
from wearline.flows.deliveries.receiving import receive_files
from wearline.flows.deliveries.versions import store_rows
from wearline.flows.run_context import RunContext
from wearline.flows.steps.checks import keep_for_checking
from wearline.schemas.errors import UnreadableFileError
from wearline.schemas.notes import Note
from wearline.transforms.logs.reading import LogSummary
from wearline.transforms.messages.logs import intake as said

_MOST_FILES_WITH_NOTES = 5


def take_in_logs(context: RunContext) -> None:
    ledger = Ledger(context.connection, context.project)
    present = receive_files(context, ledger)
    parsed = parse_what_is_due(context, ledger, present)
    just_read = {delivery.delivery_id for delivery in parsed}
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
        precedents = Precedents.of([d for d in deliveries if d.status == "loaded"])
        for delivery in (d for d in deliveries if d.delivery_id in just_read):
            fingerprint = reading_fingerprint(delivery, context.settings, precedents)
            ledger.update(delivery.delivery_id, reading=fingerprint)
    precedents.save(context.project)
    _report(context, deliveries, present)
    show_readings(context, deliveries, just_read)
    _pass_on_remarks(context, deliveries, just_read)


def _record(
    context: RunContext, ledger: Ledger, delivery: Delivery, result: LogSummary | str
) -> None:
    if isinstance(result, LogSummary):
        try:
            _record_loaded(context, ledger, delivery, result)
            return
        except UnreadableFileError as error:
            result = str(error)
    reason = with_command(result, context.project, delivery)
    ledger.update(
        delivery.delivery_id, status="refused", reason=reason, source=None, date_order=None
    )


def _record_loaded(
    context: RunContext, ledger: Ledger, delivery: Delivery, summary: LogSummary
) -> None:
    parsed = parsed_path(context, delivery)
    counts, notes = store_rows(context.connection, delivery.delivery_id, summary, parsed)
    keep_for_checking(context.project, delivery.delivery_id, parsed)
    parsed.unlink()
    ledger.update(
        delivery.delivery_id,
        status="loaded",
        reason=None,
        was_loaded=True,
        pinned_reading=summary.pin.model_dump_json(exclude_defaults=True),
        source=summary.source,
        date_order=summary.date_order,
        date_scope=summary.date_scope,
        observed_asset=summary.observed_asset,
        observed_asset_type=summary.observed_asset_type,
        alarm_feed=summary.alarm_feed,
        observed_from=summary.observed_from,
        observed_to=summary.observed_to,
        notes=json.dumps([note.as_stored() for note in [*summary.notes, *notes]]),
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
        context.note(said.FileRefused(file, reason))
    if refused and not any(d.status == "loaded" for d in deliveries):
        context.note(said.NothingWasRead())
    if context.waiting:
        context.note(said.FilesStillWritten(tuple(context.waiting)))
    withdrawn = [d.file for d in deliveries if d.status == "withdrawn" and d.delivery_id in present]
    if withdrawn:
        context.note(said.FilesWithdrawn(tuple(withdrawn)))


def _pass_on_remarks(
    context: RunContext, deliveries: Sequence[Delivery], just_read: set[int]
) -> None:
    with_notes = [d for d in deliveries if d.notes != "[]"]
    latest = with_notes[-_MOST_FILES_WITH_NOTES:]
    shown = [d for d in with_notes if d.delivery_id in just_read or d in latest]
    for delivery in shown:
        for note in (Note(**stored) for stored in json.loads(delivery.notes)):
            message = with_command(note.message, context.project, delivery)
            context.note(replace(note, message=f"{delivery.file}: {message}"))
    if (older := len(with_notes) - len(shown)) > 0:
        context.note(said.EarlierRemarks(older))
