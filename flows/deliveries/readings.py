"""Shows how each source was read: the `readings` table, and the lines that a run prints."""

import shlex
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import pyarrow as pa

from wearline.flows.deliveries.ledger import Delivery
from wearline.flows.project import Project
from wearline.flows.run_context import RunContext
from wearline.schemas.notes import Note
from wearline.schemas.settings.database import pulled_source
from wearline.transforms.logs.inference.readings import FieldReading, Reading
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.logs import reading as said

_COLUMNS = pa.schema([(name, pa.string()) for name in ("source", *FieldReading.model_fields)])
_MAIN_FIELDS = ("asset_id", "started_at", "ended_at", "duration_hours", "kind", "status")
_PRINTED_FIELDS = (*_MAIN_FIELDS, "component", "description", "cost", "event_id")


def show_readings(context: RunContext, deliveries: Sequence[Delivery], just_read: set[int]) -> None:
    by_reading: dict[tuple[str | None, str], tuple[Reading, list[Delivery]]] = {}
    for delivery in reversed(deliveries):
        if delivery.status == "loaded" and (pin := delivery.pin):
            key = delivery.source, repr([(field.read_from, field.basis) for field in pin.fields])
            by_reading.setdefault(key, (pin, []))[1].append(delivery)
    rows: dict[tuple[str | None, str], FieldReading] = {}
    for (source, _), (pin, files) in by_reading.items():
        for field in pin.fields:
            rows[source, field.field] = _beside(rows.get((source, field.field)), field, files[0])
        is_news = any(file.delivery_id in just_read for file in files)
        for note in _notes(pin, files, is_news):
            context.note(
                replace(note, message=with_command(note.message, context.project, files[0]))
            )
    table = [{"source": source, **field.model_dump()} for (source, _), field in rows.items()]
    context.put("readings", pa.Table.from_pylist(table, _COLUMNS))


def with_command(sentence: str, project: Project, delivery: Delivery) -> str:
    """The sentence, with its commands ready to run from the folder that this one ran in."""
    target = pulled_source(delivery.file) or _near(project.root / delivery.origin)
    return said.with_file(sentence, inspect_arguments(target, project))


def inspect_arguments(target: str, project: Project) -> str:
    root = _near(project.root)
    target = f"./{target}" if target.startswith("-") else target
    return shlex.join([target, *(["--project", root] if root != "." else [])])


def _near(path: Path) -> str:
    path, here = path.absolute(), Path.cwd()
    return str(path.relative_to(here) if path.is_relative_to(here) else path)


def _beside(newer: FieldReading | None, older: FieldReading, file: Delivery) -> FieldReading:
    """A source's row is that of its newest layout. An older one is named in the evidence."""
    if newer is None or newer.read_from == older.read_from:
        return newer or older
    other = said.ReadOtherwise(file.file, older.read_from).sentence()
    return newer.model_copy(update={"evidence": f"{newer.evidence} {other}"})


def _notes(pin: Reading, files: Sequence[Delivery], is_news: bool) -> Iterator[Note]:
    name = files[0].file
    if not pin.infers and is_news and any(file.predates_inference for file in files):
        yield said.ReadingKept(name).as_note()
    has_other_headers = any(f.basis == "header" and f.read_from != f.field for f in pin.fields)
    if pin.is_unconfirmed or has_other_headers:
        yield from (finding.as_note() for finding in _summary(pin, name, len(files) - 1))
    for doubt in pin.doubts:
        yield replace(doubt, message=f"{name}: {doubt.message}")
    if pin.is_unconfirmed:
        yield said.ReadingUnconfirmed(name).as_note()


def _summary(pin: Reading, name: str, other_files: int) -> Iterator[Finding]:
    fields = {field.field: field for field in pin.fields}
    printed = tuple((each, fields[each].read_from) for each in _PRINTED_FIELDS if each in fields)
    yield said.ReadingInferred(name, other_files, printed)
    if pin.inferred.kinds or pin.inferred.statuses:
        yield said.ValuesInferred(pin.inferred)
    if not pin.doubts and pin.least_sure in fields:
        yield said.LeastSure(pin.least_sure, fields[pin.least_sure].evidence)
