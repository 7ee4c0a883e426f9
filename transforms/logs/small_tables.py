"""Small tables, such as registers and life tables, through the same reader as logs."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from datetime import UTC
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wearline.schemas.errors import UnreadableFileError
from wearline.schemas.notes import Note
from wearline.schemas.settings.intake import IntakeSettings
from wearline.schemas.settings.source import DateOrder, DecimalMark
from wearline.transforms.logs.formats.delimited import CUT_SHORT, TOO_FEW
from wearline.transforms.logs.formats.files import naming, open_sheets
from wearline.transforms.logs.formats.headers import normalise_header, split_unit
from wearline.transforms.logs.formats.sheets import Chunk, Sheet, clean, flat, mask
from wearline.transforms.logs.mapping.non_data_rows import COMMENT, TOTALS, find_non_data
from wearline.transforms.logs.values.dates import DateEvidence
from wearline.transforms.logs.values.numbers import DecimalEvidence, read_numbers
from wearline.transforms.logs.values.times import read_times
from wearline.transforms.messages.logs.remarks import TotalsLeftOut

__all__ = ["TextTable", "normalise_header", "read_table"]


@dataclass(frozen=True)
class TextTable:
    """Trimmed text under the file's own headers, with None for a blank."""

    frame: pd.DataFrame
    row_numbers: list[int]
    decimal: DecimalMark | None = None
    """The decimal mark that the file as a whole shows; give it to `parse_numbers`."""
    date_order: DateOrder | None = None
    """The same for dates; give it to `parse_times`."""
    notes: list[Note] = field(default_factory=list)
    sheet: Sheet | None = None
    """The sheet that was read; None for an empty file."""


def read_table(path: Path, expected_headers: Collection[str], limits: IntakeSettings) -> TextTable:
    """Read the sheet with the most expected headers, leaving out titles, units and totals.

    Raises UnreadableFileError, naming the file, if it or any row cannot be split into cells.
    """
    expected = {normalise_header(header) for header in expected_headers}
    with naming(path.name):
        sheets = open_sheets(path, expected_headers, limits)
        if not sheets:
            return TextTable(pd.DataFrame(), [])
        sheet = max(sheets, key=lambda sheet: len(_known_headers(sheet, expected)))
        parts = [_data_rows(chunk, i == 0) for i, chunk in enumerate(sheet.chunks())]
        if not parts:
            return TextTable(
                pd.DataFrame(columns=list(sheet.headers), dtype=object), [], sheet=sheet
            )
        cells = pa.concat_tables([cells for cells, _, _ in parts])
        _refuse_rival_columns(cells, expected)
    unnamed = [
        name
        for name in sheet.headers
        if name.startswith("(column ") and cells[name].null_count == len(cells)
    ]
    known = [flat(cells[name]) for name in _known_headers(sheet, expected)]
    notes = list(sheet.notes)
    if passed := [row for _, _, rows in parts for row in rows]:
        notes.append(TotalsLeftOut(tuple(passed)).as_note())
    return TextTable(
        frame=cells.drop_columns(unnamed).to_pandas().astype(object),
        row_numbers=[number for _, numbers, _ in parts for number in numbers],
        decimal=_decimal_shown(known, sheet.decimal),
        date_order=_order_shown(known),
        notes=[replace(note, message=f"{path.name}: {note.message}") for note in notes],
        sheet=sheet,
    )


def _known_headers(sheet: Sheet, expected: set[str]) -> list[str]:
    return [
        header
        for header in sheet.headers
        if expected & {normalise_header(header), normalise_header(split_unit(header)[0])}
    ]


def _data_rows(chunk: Chunk, is_first: bool) -> tuple[pa.Table, list[int], list[tuple[int, str]]]:
    """The rows of data, their numbers, and those left out that might have been data."""
    columns = [clean(flat(column)) for column in chunk.cells.columns]
    # Only a table with decimal commas needs its typed numbers told from thousands.
    if any(pc.any(pc.match_substring_regex(c, r"\d,\d")).as_py() for c in columns):
        columns = list(map(chunk.exact, chunk.cells.column_names, columns))
    non_data = find_non_data(chunk, np.arange(len(chunk.row_numbers)), is_first)
    filled = np.array([mask(column.is_valid()) for column in columns])
    keep = np.asarray(filled.any(axis=0))
    keep[list(non_data)] = False
    always_filled, firsts = filled[:, keep].all(axis=1), pc.coalesce(*columns)
    passed = []
    for position, reason in sorted(non_data.items()):
        if reason not in (COMMENT, TOTALS) or filled[:, position].sum() < 2:
            continue
        first = firsts[position].as_py()
        # "Printed circuit board" begins like a footer, but its row is as full as the others.
        is_full = filled[always_filled, position].all() and position not in chunk.faults
        is_text = reason == COMMENT and first[0].isalpha() and ":" not in first
        if (is_text and is_full) or first == "*":  # Minitab writes a missing number so.
            keep[position] = True
        else:
            passed.append((int(chunk.row_numbers[position]), first))
    for position, fault in sorted(chunk.faults.items()):
        # A table typed by hand often leaves off the empty cells at the end of a row.
        if position not in non_data and fault not in (CUT_SHORT, TOO_FEW):
            raise UnreadableFileError(f"Row {chunk.row_numbers[position]}: {fault}")
    cells = pa.table(columns, names=chunk.cells.column_names).filter(keep)
    return cells, chunk.row_numbers[keep].tolist(), passed


def _refuse_rival_columns(cells: pa.Table, expected: set[str]) -> None:
    for name in cells.column_names:
        stem, repeat = split_unit(name)
        is_repeat = repeat.isdigit() and stem in cells.column_names
        if is_repeat and normalise_header(stem) in expected and cells[name] != cells[stem]:
            raise UnreadableFileError(f'Two different columns are headed "{stem}". Rename one.')


def _decimal_shown(columns: list[pa.Array], implied: DecimalMark | None) -> DecimalMark | None:
    shown: set[str] = set()
    for column in columns:
        evidence = DecimalEvidence()
        if read_numbers(column, ".", evidence).problems.null_count == len(column):
            shown.update(evidence.examples)
    if "," in shown:
        return None if "." in shown else ","
    return "." if "." in shown else implied


def _order_shown(columns: list[pa.Array]) -> DateOrder | None:
    evidence = DateEvidence()
    for column in columns:
        if pc.any(pc.match_substring_regex(column, r"^\d\d?[-/.]\d\d?[-/.]\d{4}")).as_py():
            read_times(column, UTC, "dmy", evidence)
    return evidence.shown()
