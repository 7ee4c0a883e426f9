"""One chunk of a log to typed rows, each loaded, ignored or quarantined."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearline.schemas.events import LOG_FIELDS, ROW_SCHEMA
from wearline.schemas.expectations import Check
from wearline.schemas.terms import OUTAGE_MODES
from wearline.transforms.logs.formats.sheets import (
    NO_TEXT,
    Chunk,
    Parsed,
    describe,
    first_filled,
    map_distinct,
    mask,
    text_where,
    without,
)
from wearline.transforms.logs.mapping.fields import Conventions, FieldReader, ReadingTally
from wearline.transforms.logs.mapping.non_data_rows import find_non_data
from wearline.transforms.logs.mapping.sheet_plans import SheetPlan
from wearline.transforms.logs.mapping.spans import read_spans
from wearline.transforms.logs.mapping.value_words import mode_of
from wearline.transforms.logs.mapping.work_state import read_work_state
from wearline.transforms.logs.validation import first_failures
from wearline.transforms.logs.values.flags import parse_flags

_MOST_WORDS = 1000
_UNUSED = "It has no asset, no time and no text."


@dataclass(frozen=True)
class TypedRows:
    """A chunk parsed but not yet judged. `problems` and `ignored` hold sentences, or null."""

    columns: dict[str, pa.Array]
    problems: pa.Array
    ignored: pa.Array
    unknown_kinds: pa.Array
    doubts: dict[str, np.ndarray]
    blanked: dict[str, pa.Array]
    """By field, why its cell was left blank."""
    words: dict[str, pa.Array]
    """The kind and the status as they are written."""


def type_rows(
    chunk: Chunk, plan: SheetPlan, conventions: Conventions, tally: ReadingTally
) -> TypedRows:
    """Parse every field, adding what the dates and numbers show to `tally`."""
    reader = FieldReader(chunk, plan.zone, conventions, tally)
    rules = plan.mapping.columns
    written = reader.text(rules.get("kind"), "kind")
    kinds = map_distinct(written, plan.kind)
    unknown_kinds = without(written, mask(kinds.is_valid()))
    is_planned = mask(pc.not_equal(kinds, "corrective"))
    unwanted = mask(pc.equal(kinds, "ignore"))
    ignored = text_where(unwanted, "Its kind is one to ignore.")
    for rule in plan.mapping.ignore:
        picked = reader.picks(rule) & (is_planned | (not rule.planned_only))
        ignored = first_filled(ignored, text_where(picked, rule.reason))

    state = read_work_state(reader, plan, is_planned)
    ignored = first_filled(ignored, state.ignored)

    spans = read_spans(reader, plan, is_planned, state)
    if plan.source.only_downtime:
        is_unreadable = mask(reader.problems.is_valid())
        is_nothing = ~mask(pc.greater(spans.columns["duration_hours"], 0)) & ~is_unreadable
        ignored = first_filled(ignored, text_where(is_nothing, "It has no downtime."))
    reader.complain(spans.placeholder_start, "The start is a placeholder, not a real date.")
    columns = {
        **spans.columns,
        "kind": without(pc.fill_null(kinds, "corrective"), unwanted),
        # The text may overrule a value whose meaning nobody knows.
        "kind_is_stated": (kinds if plan.meanings else written).is_valid(),
    }
    for field in LOG_FIELDS:
        if field.name not in columns:
            read = partial(_read_field, reader, plan, field)
            columns[field.name] = reader.optional(field.name, rules.get(field.name), read)
    problems = reader.problems
    if chunk.faults:
        # The cells of such a row may be in the wrong columns, so no rule is believed.
        faults = pa.array([chunk.faults.get(row) for row in range(reader.size)], pa.string())
        problems = first_filled(faults, problems)
        ignored = pc.if_else(faults.is_valid(), NO_TEXT, ignored)
    words = {"kind": written, "status": state.written}
    return TypedRows(columns, problems, ignored, unknown_kinds, spans.doubts, reader.blanked, words)


def _read_field(reader: FieldReader, plan: SheetPlan, field: pa.Field) -> pa.Array:
    rule = plan.mapping.columns.get(field.name)
    if rule is None:
        return pa.nulls(reader.size, field.type)
    if field.type == pa.float64():
        return reader.number(rule)
    texts = reader.text(rule, field.name)
    if field.type == pa.bool_():
        return reader.keep(parse_flags(texts), rule)
    if field.name == "outage_mode":
        modes = map_distinct(texts, mode_of)
        wrong = mask(texts.is_valid()) & mask(modes.is_null())
        complaint = f"is not one of {', '.join(OUTAGE_MODES)}"
        return reader.keep(Parsed(modes, describe(texts, wrong, complaint)), rule)
    return texts


def judge_rows(
    rows: TypedRows,
    chunk: Chunk,
    plan: SheetPlan,
    checks: tuple[Check, ...],
    tally: ReadingTally,
    is_first: bool,
) -> pa.Table:
    """Validate the rows, and give them in ROW_SCHEMA."""
    rows, failed = _validate(rows, checks)
    failure = pa.array([check.reason for check in checks]).take(pa.array(failed, mask=failed < 0))
    ignored = _with_non_data(rows, chunk, is_first)
    if plan.meanings:
        ignored = first_filled(ignored, text_where(_are_unused(rows, chunk), _UNUSED))
    is_ignored = mask(ignored.is_valid())
    is_loaded = ~is_ignored & (failed < 0)
    future = [check.name for check in checks].index("future_start")
    tally.doubt("future", chunk.row_numbers[~is_ignored & (failed == future)])
    _tally_loaded(rows, chunk, is_loaded, tally)
    for name, texts in rows.words.items():
        counted = texts.filter(rows.columns["asset_id"].is_valid()).drop_null().value_counts()
        for entry in counted[:_MOST_WORDS].to_pylist():
            tally.words[name][entry["values"]] += entry["counts"]

    raw_rows = pa.nulls(len(failed), pa.string())
    if plan.source.lookalike_rows == "separate":
        raw_rows = chunk.raw(np.arange(len(failed)))
    elif not is_loaded.all():
        raw = chunk.raw(np.flatnonzero(~is_loaded))
        raw_rows = pc.replace_with_mask(raw_rows, pa.array(~is_loaded), raw)
    dispositions = pa.array(["quarantined", "loaded", "ignored"]).take(is_loaded + 2 * is_ignored)
    columns = {
        **rows.columns,
        "sheet": pa.repeat(pa.scalar(plan.sheet.name, pa.string()), len(failed)),
        "row_number": pa.array(chunk.row_numbers, pa.int64()),
        "disposition": dispositions,
        "reason": pc.if_else(is_loaded, NO_TEXT, first_filled(ignored, rows.problems, failure)),
        "raw_row": raw_rows,
    }
    return pa.table([columns[name] for name in ROW_SCHEMA.names], schema=ROW_SCHEMA)


def _validate(rows: TypedRows, checks: tuple[Check, ...]) -> tuple[TypedRows, np.ndarray]:
    """The rows less the cells that a check rejects, and the check that sets each aside, or -1."""
    failed = first_failures(rows.columns, rows.problems, checks)
    columns, blanked = dict(rows.columns), dict(rows.blanked)
    for position, check in enumerate(checks):
        if not check.blanks or not (hit := failed == position).any():
            continue
        columns |= {name: without(columns[name], hit) for name in check.blanks}
        reasons = text_where(hit, check.reason)
        blanked[check.column] = first_filled(reasons, blanked.get(check.column, reasons))
        # A later check may have failed too.
        mended = {name: values.filter(hit) for name, values in columns.items()}
        failed[hit] = first_failures(mended, rows.problems.filter(hit), checks)
    return replace(rows, columns=columns, blanked=blanked), failed


def _with_non_data(rows: TypedRows, chunk: Chunk, is_first: bool) -> pa.Array:
    """Only a row with no start is suspected, so an asset may be called "Total"."""
    suspects = np.flatnonzero(mask(rows.columns["started_at"].is_null()))
    found = find_non_data(chunk, suspects, is_first) if len(suspects) else {}
    if not found:
        return rows.ignored
    reasons = pa.array([found.get(row) for row in range(len(rows.ignored))], pa.string())
    return first_filled(reasons, rows.ignored)


def _are_unused(rows: TypedRows, chunk: Chunk) -> np.ndarray:
    """Rows of a form that hold only what its formulas put there."""
    telling = ("asset_id", "started_at", "ended_at", "description", "resolution")
    is_unused = ~np.any([mask(rows.columns[name].is_valid()) for name in telling], axis=0)
    is_unused[list(chunk.faults)] = False
    return np.asarray(is_unused)


def _tally_loaded(
    rows: TypedRows, chunk: Chunk, is_loaded: np.ndarray, tally: ReadingTally
) -> None:
    for name, doubted in rows.doubts.items():
        tally.doubt(name, chunk.row_numbers[doubted & is_loaded])
    for name, reasons in rows.blanked.items():
        if (hit := mask(reasons.is_valid()) & is_loaded).any():
            tally.doubt(name, chunk.row_numbers[hit])
            tally.blanked.setdefault(name, reasons[int(hit.argmax())].as_py())
    tally.doubt("short", chunk.row_numbers[[row for row in chunk.padded if is_loaded[row]]])
    unknown = rows.unknown_kinds.filter(is_loaded).drop_null().value_counts()
    for entry in unknown[:_MOST_WORDS].to_pylist():
        tally.unknown_kinds[entry["values"]] += entry["counts"]
