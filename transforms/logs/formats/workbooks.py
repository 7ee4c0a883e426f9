"""XLSX, XLSB, XLS and ODS, through calamine."""

import re
import zipfile
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from wearline.schemas.errors import UnreadableFileError
from wearline.schemas.settings.intake import IntakeSettings
from wearline.transforms.logs.formats.error_cells import column_number, error_cells
from wearline.transforms.logs.formats.headers import HEADER_SEARCH_ROWS, find_header, name_columns
from wearline.transforms.logs.formats.sheets import (
    CHUNK_ROWS,
    Chunk,
    Sheet,
    cell_text,
    check_unpacked,
    check_width,
)

_BYTES_PER_CELL = 32
_DAMAGED = (
    "It is not a workbook that can be opened: it may be damaged, copied only in part, or "
    "protected by a password. Save it again without one, or export it as CSV."
)


def open_workbook(path: Path, expected: Collection[str], limits: IntakeSettings) -> list[Sheet]:
    """Every sheet that holds anything."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    try:
        _check_size(path, limits)
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        names = [s.name for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        grids = {n: book.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in names}
        for cell in error_cells(path):
            # A formula dragged down past the data makes no row.
            if cell.sheet in grids and any(value != "" for value in grids[cell.sheet][cell.row]):
                grids[cell.sheet][cell.row][cell.column] = cell.text
    except (UnreadableFileError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine is no Exception.
        raise UnreadableFileError(_DAMAGED) from error
    sheets = (sheet_of(name, rows, "workbook", expected, limits) for name, rows in grids.items())
    return [replace(sheet, decimal=".") for sheet in sheets if sheet]


def _check_size(path: Path, limits: IntakeSettings) -> None:
    check_unpacked(path.stat().st_size, limits)
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        check_unpacked(sum(member.file_size for member in archive.infolist()), limits)
        names = archive.namelist()
        if not any(name.startswith("xl/") or name == "content.xml" for name in names):
            raise UnreadableFileError("It is a ZIP archive. Unpack it, and deliver what it holds.")
        for name in names:
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                _check_extent(archive, name, limits)


def _check_extent(archive: zipfile.ZipFile, name: str, limits: IntakeSettings) -> None:
    """calamine fills the rectangle round a sheet's cells, so one far-off cell takes gigabytes."""
    letters, rows, tail = {b"A"}, 1, b""
    with archive.open(name) as member:
        while block := member.read(1 << 22):
            text = tail + block
            if cells := re.findall(rb' r="([A-Z]{1,3})(\d{1,7})"[^>/]*>(?!</)', text):
                letters.update(cell[0] for cell in cells)
                rows = max(rows, int(cells[-1][1]))
            tail = text[-200:]
    columns = max(column_number(column.decode()) for column in letters)
    check_width(columns, limits)
    check_unpacked(rows * columns * _BYTES_PER_CELL, limits)


def sheet_of(
    name: str | None,
    rows: Sequence[Sequence[Any]],
    form: str,
    expected: Collection[str],
    limits: IntakeSettings,
) -> Sheet | None:
    """The table in a rectangle of typed cells; None if it is empty."""
    head = [[cell_text(cell) or "" for cell in row] for row in rows[:HEADER_SEARCH_ROWS]]
    found = find_header(head, expected)
    if not found:
        return None
    position = found[0]
    check_width(len(head[position]), limits)
    headers = name_columns(head[position])

    def chunks() -> Iterator[Chunk]:
        for start in range(position + 1, len(rows), CHUNK_ROWS):
            part = rows[start : start + CHUNK_ROWS]
            kept = [i for i, row in enumerate(part) if any(str(cell).strip() for cell in row)]
            if kept:
                columns = list(zip(*(part[i] for i in kept), strict=True))
                yield chunk_of(columns, headers, np.array(kept) + start + 1)

    preamble = tuple(tuple(row) for row in head[:position])
    return Sheet(name, headers, position + 1, preamble, chunks, form)


def chunk_of(
    columns: Sequence[Sequence[Any]], headers: Sequence[str], row_numbers: np.ndarray
) -> Chunk:
    """Typed cells as text, keeping what their types made plain."""
    texts, typed = {}, {}
    for header, values in zip(headers, columns, strict=True):
        types = set(map(type, values))
        if datetime in types:
            # calamine gives a time at midnight as a date, and a serial is only good to rounding.
            values = [_whole_time(value) if isinstance(value, date) else value for value in values]
        if float in types:
            typed[header] = np.array([type(value) is float for value in values])
        is_text = types <= {str, type(None)}
        texts[header] = pa.array(values if is_text else map(cell_text, values), pa.string())
    return Chunk(pa.table(texts), row_numbers, typed=typed)


def _whole_time(value: date) -> datetime:
    if not isinstance(value, datetime):
        return datetime(value.year, value.month, value.day)
    if value.microsecond >= 999_000 and value.year < 9999:
        return value.replace(microsecond=0) + timedelta(seconds=1)
    return value
