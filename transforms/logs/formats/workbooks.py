"""XLSX, XLSB, XLS and ODS, through calamine."""

import pickle
import re
import signal
import sys
import zipfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from wearline.schemas.errors import UnreadableFileError, WearlineError
from wearline.schemas.settings.intake import IntakeSettings
from wearline.transforms.logs.formats import workbook_process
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
from wearline.transforms.logs.formats.size_limits import needs_too_much_memory, run_capped

_BYTES_PER_CELL = 32
_MEMORY_PER_UNPACKED_BYTE = 4
_LEAST_CAP_BYTES = 200e6
_STOPPED_FROM_OUTSIDE = (-signal.SIGINT, -signal.SIGTERM)
_DAMAGED = (
    "It is not a workbook that can be opened: it may be damaged, copied only in part, or "
    "protected by a password. Save it again without one, or export it as CSV."
)


def open_workbook(path: Path, expected: Collection[str], limits: IntakeSettings) -> list[Sheet]:
    """Every sheet that holds anything."""
    with _refusing_damage():
        unpacked_bytes = _checked_size(path, limits)
    grids = _read_grids(path, unpacked_bytes, limits)
    with _refusing_damage():
        for cell in error_cells(path):
            # A formula dragged down past the data makes no row.
            if cell.sheet in grids and any(value != "" for value in grids[cell.sheet][cell.row]):
                grids[cell.sheet][cell.row][cell.column] = cell.text
    sheets = (sheet_of(name, rows, "workbook", expected, limits) for name, rows in grids.items())
    return [replace(sheet, decimal=".") for sheet in sheets if sheet]


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except UnreadableFileError:
        raise
    except Exception as error:
        raise UnreadableFileError(_DAMAGED) from error


def _read_grids(path: Path, unpacked_bytes: int, limits: IntakeSettings) -> dict[str, list[Any]]:
    command = [sys.executable, "-P", workbook_process.__file__, str(path)]
    cap_bytes = limits.max_unpacked_gb * 1e9 + _MEMORY_PER_UNPACKED_BYTE * unpacked_bytes
    ended = run_capped(command, max(cap_bytes, _LEAST_CAP_BYTES))
    if ended.lacked_memory:
        raise needs_too_much_memory(limits)
    if ended.exit_status in _STOPPED_FROM_OUTSIDE:
        raise WearlineError("The process that read a workbook was stopped. Run again.")
    grids = None if ended.exit_status else pickle.loads(ended.output)
    if grids is None:
        raise UnreadableFileError(_DAMAGED)
    return grids


def _checked_size(path: Path, limits: IntakeSettings) -> int:
    """The workbook's size once unpacked, in bytes."""
    check_unpacked(path.stat().st_size, limits)
    if not zipfile.is_zipfile(path):
        return path.stat().st_size
    with zipfile.ZipFile(path) as archive:
        unpacked_bytes = sum(member.file_size for member in archive.infolist())
        check_unpacked(unpacked_bytes, limits)
        names = archive.namelist()
        if not any(name.startswith("xl/") or name == "content.xml" for name in names):
            raise UnreadableFileError("It is a ZIP archive. Unpack it, and deliver what it holds.")
        for name in names:
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                _check_extent(archive, name, limits)
    return unpacked_bytes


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
