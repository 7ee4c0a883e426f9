"""A trial reading of a log, and the source that would read it better."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import UTC
from pathlib import Path, PurePath

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from wearline.schemas.errors import UnreadableFileError
from wearline.schemas.events import ROW_SCHEMA
from wearline.schemas.settings.source import Source
from wearline.schemas.terms import KINDS
from wearline.transforms.logs.formats.sheets import Chunk, Sheet, as_texts
from wearline.transforms.logs.inspect.common_terms import frequent_terms
from wearline.transforms.logs.inspect.guesses import guess_columns
from wearline.transforms.logs.inspect.source_block import source_block
from wearline.transforms.logs.mapping.columns import Mapping, end_is_paperwork, map_sheet
from wearline.transforms.logs.mapping.fields import Conventions, FieldReader, Tally
from wearline.transforms.logs.mapping.sheet_plans import EMPTY, best_sheet
from wearline.transforms.logs.mapping.value_words import kind_of
from wearline.transforms.logs.reading import (
    DEFAULT_SOURCE,
    LogParams,
    LogSummary,
    open_log,
    read_log,
)

_SAMPLE_ROWS = 20_000
_MOST_KINDS = 40
# The settings that a refusal may ask for. Only the user can choose among them.
_CHOICES = {
    "date_order": ['"dmy"  # 01/02/2024 is 1 February', '"mdy"  # 01/02/2024 is 2 January'],
    "decimal": ['"."  # 1,234 is over a thousand', '","  # 1.234 is over a thousand'],
    "duration_unit": ['"hours"', '"minutes"'],
}


@dataclass(frozen=True)
class Trial:
    """A reading that went through."""

    summary: LogSummary
    sample: pa.Table
    """The first loaded rows."""
    set_aside: list[tuple[str, int, int, str]]
    """Disposition, rows, first row number and its reason, for each sort of reason."""


@dataclass(frozen=True)
class Inspection:
    """`trial` is with today's settings or, if those give a `refusal`, with the proposed `block`."""

    sheet: Sheet
    mapping: Mapping
    examples: dict[str, str | None]
    """A value from each column."""
    refusal: str | None
    trial: Trial | None
    refusal_with_block: str | None
    terms: list[tuple[str, int]]
    block: str


def inspect_log(path: Path, scratch: Path, params: LogParams, taken: Collection[str]) -> Inspection:
    """Read the whole log into the file `scratch`. A proposed source gets a name not yet `taken`."""
    sheets = open_log(path, params)
    if not sheets:
        raise UnreadableFileError(EMPTY)
    source = params.source or Source(name=DEFAULT_SOURCE)
    sheet, mapping = best_sheet([(s, map_sheet(s, source, params.file_name)) for s in sheets])
    chunk = next(sheet.chunks(), None)
    sample = {h: as_texts(chunk.cells[h][:_SAMPLE_ROWS] if chunk else []) for h in sheet.headers}

    # A profile's constants, such as the turbine's name, hold for this file alone.
    found = {} if mapping.profile else dict(mapping.columns)
    if end_is_paperwork(mapping, source):  # naming it would make it the end
        del found["ended_at"]
    working = {field: rule for field, rule in source.columns.items() if field not in mapping.faults}
    guesses = {} if mapping.profile else guess_columns(sample, mapping, working)
    proposed = params.source or _new_source(params.file_name, mapping, taken)
    proposed = proposed.model_copy(update={"columns": {**found, **working, **guesses}})
    texts = _written_words(chunk, map_sheet(sheet, proposed, params.file_name))
    proposed = _with_kinds(proposed, texts["kind"], mapping)

    trial, refusal = _try(path, scratch, params)
    refusal_with_block = refusal
    if refusal and mapping.faults:
        trial, refusal_with_block = _try(path, scratch, replace(params, source=proposed))
    if trial and trial.summary.date_order:
        proposed = proposed.model_copy(update={"date_order": trial.summary.date_order})
    unplaced = texts["description"].filter(texts["component"].is_null())
    return Inspection(
        sheet=sheet,
        mapping=mapping,
        examples={h: next(iter(c.drop_null()[:1].to_pylist()), None) for h, c in sample.items()},
        refusal=refusal,
        trial=trial,
        refusal_with_block=refusal_with_block,
        terms=frequent_terms(unplaced[:_SAMPLE_ROWS].to_pylist()),
        block=source_block(proposed, guesses, _choices(proposed, refusal_with_block or "")),
    )


def _written_words(chunk: Chunk | None, mapping: Mapping) -> dict[str, pa.Array]:
    fields = ("kind", "description", "component")
    if chunk is None:
        return dict.fromkeys(fields, as_texts([]))
    reader = FieldReader(chunk, UTC, Conventions(), Tally())
    return {field: reader.text(mapping.columns.get(field), field) for field in fields}


def _choices(source: Source, refusal: str) -> list[str]:
    choices = [
        f"{setting} = {value}"
        for setting, values in _CHOICES.items()
        for value in values
        if f"Set {setting} =" in refusal and not getattr(source, setting)
    ]
    if not source.timezone:
        choices.append('timezone = "Europe/London"  # only if it is not the project\'s')
    return choices


def _new_source(file_name: str, mapping: Mapping, taken: Collection[str]) -> Source:
    """Named for the file. Its pattern lets dates and other numbers vary from export to export."""
    path = PurePath(file_name)
    pattern = re.sub(r"\d[-\d_. ]*\d|\d|[\[\]]", "*", path.stem)
    stem = "_".join(re.findall(r"[^\W\d_]+", path.stem.lower())) or DEFAULT_SOURCE
    profile = mapping.profile.name if mapping.profile else None
    name, copy = profile or stem, 1
    while name in taken:
        copy += 1
        name = f"{profile or stem}_{copy}"
    # A second download is "log (1).csv". In another source, its events would count twice.
    files = (pattern.rstrip("*") or path.stem) + "*" + path.suffix
    return Source(name=name, files=[files], profile=profile)


def _with_kinds(source: Source, written: pa.Array, mapping: Mapping) -> Source:
    """List the kind column's values for the user to sort, if some are not usual words."""
    values = sorted(written.drop_null().unique().to_pylist())
    usual = mapping.profile.kinds if mapping.profile else {}
    kinds = {value: kind_of(value, {}, usual) for value in values}
    if source.kinds or all(kinds.values()) or len(values) > _MOST_KINDS:
        return source
    listed = {
        kind: [value for value in values if (kinds[value] or "corrective") == kind]
        for kind in (*KINDS, "ignore")
    }
    return source.model_copy(update={"kinds": listed})


def _try(path: Path, scratch: Path, params: LogParams) -> tuple[Trial | None, str | None]:
    try:
        summary = read_log(path, scratch, params)
    except UnreadableFileError as error:
        return None, str(error)
    sample = ROW_SCHEMA.empty_table()
    groups: dict[str, tuple[str, int, int, str]] = {}
    with pq.ParquetFile(scratch) as file:
        for batch in file.iter_batches():
            is_loaded = pc.equal(batch["disposition"], "loaded")
            sample = pa.concat_tables(
                [sample, pa.table(batch.filter(is_loaded)[: 5 - len(sample)])]
            )
            others = batch.filter(pc.invert(is_loaded))
            sorts = pc.replace_substring_regex(others["reason"], r'(?s)".*"', "")
            for entry in sorts.value_counts().to_pylist():
                row = others.slice(pc.index(sorts, entry["values"]).as_py(), 1).to_pylist()[0]
                first = (row["disposition"], 0, row["row_number"], row["reason"])
                disposition, rows, number, reason = groups.get(entry["values"], first)
                groups[entry["values"]] = (disposition, rows + entry["counts"], number, reason)
    return Trial(summary, sample, sorted(groups.values(), key=lambda group: -group[1])), None
