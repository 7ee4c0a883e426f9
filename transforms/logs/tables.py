"""Small tables, such as registers and life tables, through the same reader as logs."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import UTC
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from schemas.errors import UnreadableFileError
from schemas.notes import Note
from schemas.settings.intake import IntakeSettings
from schemas.settings.source import DateOrder, DecimalMark
from transforms.logs.cells import Chunk, Sheet, clean, flat, mask
from transforms.logs.dates import DateEvidence
from transforms.logs.delimited import CUT_SHORT, TOO_FEW
from transforms.logs.files import naming, open_sheets
from transforms.logs.furniture import find_furniture
from transforms.logs.headers import normalise_header, split_unit
from transforms.logs.numbers import DecimalEvidence, read_numbers
from transforms.logs.times import read_times

__all__ = ["Table", "normalise_header", "read_table"]


@dataclass(frozen=True)
class Table:
    """Trimmed text under the file's own headers, with None for a blank."""

    frame: pd.DataFrame
    row_numbers: list[int]
    decimal: DecimalMark | None = None
    """The decimal mark that the file as a whole shows; give it to `parse_numbers`."""
    date_order: DateOrder | None = None
    """The same for dates; give it to `parse_times`."""
    notes: list[Note] = field(default_factory=list)


def read_table(path: Path, expected_headers: Collection[str], limits: IntakeSettings) -> Table:
    """Read the sheet with the most expected headers, leaving out titles, units and totals.

    Raises UnreadableFileError, naming the file, if it or any row cannot be split into cells.
    """
    expected = {normalise_header(header) for header in expected_headers}
    with naming(path.name):
        sheets = open_sheets(path, expected_headers, limits)
        if not sheets:
            return Table(pd.DataFrame(), [])
        sheet = max(sheets, key=lambda sheet: len(_known_headers(sheet, expected)))
        parts = [_data_rows(chunk, i == 0) for i, chunk in enumerate(sheet.chunks())]
        if not parts:
            return Table(pd.DataFrame(columns=list(sheet.headers), dtype=object), [])
        cells = pa.concat_tables([cells for cells, _ in parts])
        _refuse_rival_columns(cells, expected)
    unnamed = [
        name
        for name in sheet.headers
        if name.startswith("(column ") and cells[name].null_count == len(cells)
    ]
    known = [flat(cells[name]) for name in _known_headers(sheet, expected)]
    return Table(
        frame=cells.drop_columns(unnamed).to_pandas().astype(object),
        row_numbers=[number for _, numbers in parts for number in numbers],
        decimal=_decimal_shown(known, sheet.decimal),
        date_order=_order_shown(known),
        notes=list(sheet.notes),
    )


def _known_headers(sheet: Sheet, expected: set[str]) -> list[str]:
    return [
        header
        for header in sheet.headers
        if expected & {normalise_header(header), normalise_header(split_unit(header)[0])}
    ]


def _data_rows(chunk: Chunk, is_first: bool) -> tuple[pa.Table, list[int]]:
    columns = [clean(flat(column)) for column in chunk.cells.columns]
    # Only a table with decimal commas needs its typed numbers told from thousands.
    if any(pc.any(pc.match_substring_regex(c, r"\d,\d")).as_py() for c in columns):
        columns = list(map(chunk.exact, chunk.cells.column_names, columns))
    furniture = find_furniture(chunk, np.arange(len(chunk.row_numbers)), is_first)
    for position, fault in sorted(chunk.faults.items()):
        # A table typed by hand often leaves off the empty cells at the end of a row.
        if position not in furniture and fault not in (CUT_SHORT, TOO_FEW):
            raise UnreadableFileError(f"Row {chunk.row_numbers[position]}: {fault}")
    keep = np.any([mask(column.is_valid()) for column in columns], axis=0)
    keep[list(furniture)] = False
    cells = pa.table(columns, names=chunk.cells.column_names).filter(keep)
    return cells, chunk.row_numbers[keep].tolist()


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
