"""A log file to checked rows.

Day and month order and the decimal mark belong to the whole file, which may not fit in memory. So
the file is read with what its first rows suggest, and read again if the rest shows otherwise.
"""

from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import TypeVar

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from wearline.schemas.errors import UnreadableFileError
from wearline.schemas.events import ROW_SCHEMA
from wearline.schemas.notes import Note
from wearline.schemas.settings.intake import IntakeSettings
from wearline.schemas.settings.source import DateOrder
from wearline.transforms.checks.batches import writing_batch
from wearline.transforms.logs.formats.headers import normalise_header
from wearline.transforms.logs.formats.sheets import Sheet
from wearline.transforms.logs.inference.earlier_readings import Settled
from wearline.transforms.logs.inference.readings import Reading
from wearline.transforms.logs.inference.value_meanings import value_meanings
from wearline.transforms.logs.mapping.columns import REQUIRED
from wearline.transforms.logs.mapping.fields import Conventions, ReadingTally
from wearline.transforms.logs.mapping.rows import judge_rows, type_rows
from wearline.transforms.logs.mapping.sheet_plans import SheetPlan, plan_sheets
from wearline.transforms.logs.opening import LogParams, open_log
from wearline.transforms.logs.remarks import remarks_on
from wearline.transforms.logs.validation import checks_for
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.logs.reading import DateOrderInferred

READER_VERSION = 1
"""Raised whenever the same file and settings would give other rows, so that it is read again."""

_Item = TypeVar("_Item")
_CHUNKS_AHEAD = 1
_PARQUET_BATCH_ROWS = 16_384
_SAMPLE_ROWS = 20_000
_ROWS_TO_GIVE_UP = 500_000


@dataclass(frozen=True)
class ValueCount:
    """`meaning` is None for a value that nothing accounts for."""

    value: str
    rows: int
    meaning: str | None


@dataclass(frozen=True)
class LogSummary:
    """What a file turned out to be. `date_order` is the one that its own dates prove, if any."""

    source: str
    profile: str | None
    rows_read: int
    rows_loaded: int
    rows_ignored: int
    rows_quarantined: int
    date_order: DateOrder | None
    date_scope: str
    """Files with the same scope write their dates alike."""
    alarm_feed: bool
    observed_from: datetime | None
    observed_to: datetime | None
    observed_asset: str | None
    """The one asset that the stated period is about."""
    observed_asset_type: str | None
    notes: list[Note]
    pin: Reading
    """The reading, as later files get it."""
    lookalike_rows: str | None
    values: Mapping[str, Sequence[ValueCount]]
    """Of the kind and of the status, commonest first."""


def read_log(path: Path, out_path: Path, params: LogParams) -> LogSummary:
    """Write every data row of the log to `out_path`, as Parquet in ROW_SCHEMA.

    Raises UnreadableFileError, and leaves no output, if the file is ambiguous, mostly bad, damaged
    or past a limit. Neither its message nor the notes name the file.
    """
    sheets, settled = open_log(path, params)
    return read_sheets(sheets, settled, out_path, params)


def read_sheets(
    sheets: list[Sheet], settled: Settled, out_path: Path, params: LogParams
) -> LogSummary:
    """As `read_log`, for a file that is open."""
    reading = settled.reading
    source = reading.applied_to(settled.block)
    meanings = value_meanings(reading, settled.block, params.languages)
    plans = plan_sheets(sheets, source, params.file_name, params.timezone, meanings)
    profile = plans[0].mapping.profile
    scope = source.name if profile or settled.block else _layout(plans[0])
    known_order = params.known_date_orders.get(scope)
    settle = partial(_settle, plans[0], known_order or reading.date_order)
    try:
        conventions = _first_impression(plans[0], settle)
        tally, counts = _write_rows(plans, conventions, params, out_path)
        if (shown := settle(tally, conventions)) != conventions:
            tally, counts = _write_rows(plans, shown, params, out_path)
        _refuse_if_mostly_bad(counts, tally, params.limits, out_path)
    except BaseException:
        out_path.unlink(missing_ok=True)
        raise
    findings: list[Finding] = [settled.change] if settled.change else []
    if source.date_order or known_order or tally.dates.shown() or not tally.dates.counts:
        reading = reading.model_copy(update={"date_order": None, "date_order_evidence": ""})
    elif reading.date_order:
        findings.append(DateOrderInferred(reading.date_order, reading.date_order_evidence))
    lists_kinds = bool(settled.block and settled.block.kinds)
    intervals = [plan.interval for plan in plans if plan.interval]
    return LogSummary(
        source=source.name,
        profile=profile.name if profile else None,
        rows_read=counts.total(),
        rows_loaded=counts["loaded"],
        rows_ignored=counts["ignored"],
        rows_quarantined=counts["quarantined"],
        date_order=tally.dates.shown(),
        date_scope=scope,
        alarm_feed=source.alarm_feed or bool(profile and profile.alarm_feed),
        observed_from=min((start for start, _ in intervals), default=None),
        observed_to=max((min(end, params.delivered_at) for _, end in intervals), default=None),
        observed_asset=_constant(plans, "asset_id") if intervals else None,
        observed_asset_type=_constant(plans, "asset_type"),
        notes=[
            *(f.as_note() for f in findings),
            *remarks_on(plans, sheets, tally, counts, lists_kinds),
        ],
        pin=reading,
        lookalike_rows=source.lookalike_rows,
        values={
            name: [
                ValueCount(text, rows, mean(text)) for text, rows in tally.words[name].most_common()
            ]
            for name, mean in (("kind", plans[0].kind), ("status", plans[0].status))
        },
    )


def _constant(plans: list[SheetPlan], name: str) -> str | None:
    """The value that the file gives this field in every row, by its name or preamble."""
    rules = [plan.mapping.columns.get(name) for plan in plans]
    values = {rule.constant if rule else None for rule in rules}
    return values.pop() if len(values) == 1 else None


def _layout(plan: SheetPlan) -> str:
    """Files with no settings share a source; only like headers show that one system wrote them."""
    headers = [header for name in REQUIRED for header in plan.mapping.columns[name].headers]
    return f"headers: {', '.join(map(normalise_header, headers))}"


def _first_impression(
    plan: SheetPlan, settle: Callable[[ReadingTally, Conventions], Conventions]
) -> Conventions:
    tally, guess = ReadingTally(), Conventions()
    if chunk := next(plan.sheet.chunks(), None):
        sample = replace(
            chunk, cells=chunk.cells[:_SAMPLE_ROWS], row_numbers=chunk.row_numbers[:_SAMPLE_ROWS]
        )
        type_rows(sample, plan, guess, tally)
    try:
        return settle(tally, guess)
    except UnreadableFileError:
        return guess  # Later rows may settle it.


def _settle(
    plan: SheetPlan, known_order: str | None, tally: ReadingTally, guess: Conventions
) -> Conventions:
    """What the evidence demands, and `guess` where nothing depends on it."""
    block = "in the file's [[source]] block."
    order = tally.dates.settle(
        plan.source.date_order, known_order, f"Set date_order = {{orders}} {block}"
    )
    decimal = plan.source.decimal or tally.decimals.settle(
        plan.sheet.decimal, f'Set decimal = "." or "," {block}'
    )
    return Conventions(order or guess.date_order, decimal or guess.decimal)


def _write_rows(
    plans: list[SheetPlan], conventions: Conventions, params: LogParams, out_path: Path
) -> tuple[ReadingTally, Counter[str]]:
    tally, counts = ReadingTally(), Counter[str]()
    checks = checks_for(params.limits, params.delivered_at)
    repetitive = ["sheet", "disposition", "reason", "asset_id", "asset_type", "site", "kind"]
    with (
        pq.ParquetWriter(
            out_path,
            ROW_SCHEMA,
            use_dictionary=repetitive,
            write_statistics=False,
            write_batch_size=_PARQUET_BATCH_ROWS,
        ) as writer,
        writing_batch(out_path, checks) as add_to_batch,
    ):
        for plan in plans:
            for number, chunk in enumerate(_ahead(plan.sheet.chunks())):
                rows = type_rows(chunk, plan, conventions, tally)
                table = judge_rows(rows, chunk, plan, checks, tally, is_first=number == 0)
                writer.write_table(table)
                add_to_batch(rows.columns, rows.problems, table)
                for entry in pc.value_counts(table["disposition"]).to_pylist():
                    counts[entry["values"]] += entry["counts"]
                is_hopeless = counts["quarantined"] > _ROWS_TO_GIVE_UP and not counts["loaded"]
                if is_hopeless and params.limits.max_bad_share < 1:
                    return tally, counts
    return tally, counts


def _ahead(items: Iterator[_Item]) -> Iterator[_Item]:
    """Split the file into cells on a second thread, while the first types and writes them."""
    with ThreadPoolExecutor(1) as reader:
        coming = deque(reader.submit(next, items, None) for _ in range(_CHUNKS_AHEAD))
        while (item := coming.popleft().result()) is not None:
            coming.append(reader.submit(next, items, None))
            yield item


def _refuse_if_mostly_bad(
    counts: Counter[str], tally: ReadingTally, limits: IntakeSettings, out_path: Path
) -> None:
    """Work that is yet to come says nothing against the file or its mapping."""
    bad = counts["quarantined"] - tally.doubts["future"]
    judged = counts["quarantined"] + counts["loaded"]
    if bad <= limits.max_bad_share * judged:
        return
    with pq.ParquetFile(out_path) as file:
        batches = file.iter_batches(columns=["row_number", "disposition", "reason"])
        found = (b.filter(pc.equal(b["disposition"], pa.scalar("quarantined"))) for b in batches)
        examples = next(batch for batch in found if len(batch))[:3].to_pylist()
    shown = " ".join(f"Row {row['row_number']}: {row['reason']}" for row in examples)
    raise UnreadableFileError(
        f"Too many of its rows are bad ({bad:,} of {judged:,}), so none is loaded. {shown} "
        "Check the mapping with `wearline inspect`, or raise max_bad_share under [intake]."
    )
