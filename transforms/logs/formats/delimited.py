"""CSV and its relatives.

Lines that are well formed by themselves go to Arrow's parser. The rest are looked at one by one,
so that a stray quote or separator costs its own row and no other.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from string import whitespace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from wearline.schemas.settings.intake import IntakeSettings
from wearline.transforms.logs.formats.decoding import Encoding, read_blocks
from wearline.transforms.logs.formats.headers import HEADER_SEARCH_ROWS, find_header, name_columns
from wearline.transforms.logs.formats.sheets import (
    Chunk,
    Sheet,
    cell_too_long,
    check_width,
    mask,
    table_of,
)
from wearline.transforms.logs.formats.text_bytes import TextBytes

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
CUT_SHORT = "The file ends in the middle of this row; it may have been copied only in part."
TOO_FEW = "The row has fewer cells than the header; one may be missing, or hold a line break."
_LONGEST_CELL_LINES = 2000
_DATE = re.compile(r"\d{1,4}[-/. ]\w{1,9}[-/., ]+\d{2,4}|\d{5}[.,]\d|(19|20)\d{6}")


@dataclass(frozen=True)
class Splitter:
    """Splits the lines that Arrow is not trusted with."""

    separator: str

    @cached_property
    def _cell(self) -> re.Pattern[str]:
        mark = re.escape(self.separator)
        return re.compile(rf' *"((?:[^"]++|"")*+)" *(?={mark}|\Z)|(?! *")([^{mark}\n]*)')

    def strict(self, text: str) -> list[str] | None:
        """The cells, or None if a quote is open or misplaced."""
        if '"' not in text and "\n" not in text:
            return text.split(self.separator)
        cells, position = [], 0
        while found := self._cell.match(text, position):
            cells.append(found[2] if found[1] is None else found[1].replace('""', '"'))
            if found.end() == len(text):
                return cells
            if text[found.end()] != self.separator:
                break
            position = found.end() + 1
        return None

    def lenient(self, line: str, width: int) -> list[str] | None:
        """The cells of a line with unescaped or lone quotes, if one reading gives `width`."""
        mark = re.escape(self.separator)
        # A separator with a space after it is more likely prose than the end of a cell.
        patterns = [
            rf'(?:^|{mark})(?:"(.*?)"(?={end}|$)|([^{mark}]*))' for end in (mark, f"{mark}(?! )")
        ]
        readings = (
            self.strict(line.replace('\\"', '""')),
            *([quoted or bare for quoted, bare in re.findall(cell, line)] for cell in patterns),
            line.split(self.separator),
        )
        return next((cells for cells in readings if cells and len(cells) == width), None)

    def across_lines(
        self, lines: list[str], start: int, width: int
    ) -> tuple[list[str], int] | None:
        """The row whose quoted cell goes on past line `start`, and the lines that it takes."""
        text = lines[start]
        # Where the cell is a row's first, the line that closes it looks like a whole row.
        is_first_cell = len(self.strict(text + '"') or []) == 1 and not self._is_row(
            text[1:], width
        )
        for stop in range(start + 1, min(len(lines), start + _LONGEST_CELL_LINES)):
            if self._is_row(lines[stop], width) and not (is_first_cell and '"' in lines[stop]):
                return None
            text += "\n" + lines[stop]
            if '"' not in lines[stop]:
                continue
            if cells := self.strict(text):
                return (cells, stop + 1 - start) if not width or len(cells) <= width else None
            if self.strict(text + '"') is None:
                break  # No later line can mend it.
        return None

    def _is_row(self, line: str, width: int) -> bool:
        cells = self.strict(line)
        return cells is not None and len(cells) == width and any(map(_DATE.match, cells))


def open_delimited(
    path: Path, encoding: Encoding, expected: Collection[str], limits: IntakeSettings
) -> list[Sheet]:
    """The file's one table, or none if it is empty."""
    head = ""
    for block in read_blocks(path, encoding.name, 1 << 18):
        head += block.decode()
        if head.count("\n") > HEADER_SEARCH_ROWS or len(head) > 1 << 22:
            break
    lines = head.split("\n")[:HEADER_SEARCH_ROWS]
    _refuse_endless_lines(lines, limits)
    stated = re.fullmatch(r'"?sep=([\t!#-/:-@^|~])"?[,;\t]*', lines[0], re.IGNORECASE)
    if stated:
        lines[0] = ""
    readings = []
    for separator in [stated[1]] if stated else SEPARATORS:
        rows, spans = _first_rows(lines, Splitter(separator))
        if found := find_header(rows, expected):
            known, *rest, width = found[1]
            # Under the wrong separator any line is a header that is as full as its rows.
            readings.append(((known, width > 1, *rest, width), found[0], separator, rows, spans))
    if not readings:
        return []
    _, position, separator, rows, spans = max(readings, key=lambda reading: reading[0])
    check_width(len(rows[position]), limits)
    headers = name_columns(_without_spare_cells(rows[position], rows[position + 1 :]))
    layout = _Layout(Splitter(separator), headers)
    return [
        Sheet(
            name=None,
            headers=headers,
            header_row=position + 1,
            preamble=tuple(tuple(row) for row in rows[:position]),
            chunks=lambda: _read_chunks(path, encoding.name, layout, position + spans[position]),
            form=f"text, {encoding.name}, separated by {SEPARATORS.get(separator, separator)}",
            decimal="." if separator == "," else None,
            notes=encoding.notes,
            separator=separator,
            encoding=encoding.name,
        )
    ]


def _refuse_endless_lines(lines: list[str], limits: IntakeSettings) -> None:
    for number, line in enumerate(lines, 1):
        if len(line) > max(1 << 21, 10 * limits.max_cell_characters):
            check_width(max(map(line.count, SEPARATORS)) + 1, limits)
            raise cell_too_long(number, limits)


def _without_spare_cells(header: list[str], rows: list[list[str]]) -> list[str]:
    """Some exports end the header alone with a separator."""
    widest = max(map(len, rows), default=len(header))
    return header if any(cell.strip() for cell in header[widest:]) else header[:widest] or header


def _first_rows(lines: list[str], splitter: Splitter) -> tuple[list[list[str]], list[int]]:
    """A row for each line, and how many lines it takes: a header cell may wrap."""
    rows: list[list[str]] = []
    spans: list[int] = []
    while len(rows) < len(lines):
        start = len(rows)
        cells, span = splitter.strict(lines[start]), 1
        if cells is None:
            wrapped = splitter.across_lines(lines[: start + 20], start, width=0)
            cells, span = wrapped or (lines[start].split(splitter.separator), 1)
        rows += [cells] + [[]] * (span - 1)
        spans += [span] * span
    return rows, spans


@dataclass(frozen=True)
class _Layout:
    splitter: Splitter
    headers: tuple[str, ...]

    @cached_property
    def well_formed(self) -> str:
        mark = rf"\x{ord(self.splitter.separator):02x}"
        cell = rf'(?:"(?:[^"\n]|"")*"| *(?:[^" {mark}\n][^{mark}\n]*)?)'
        return "^" + mark.join([cell] * len(self.headers)) + r"\n?$"

    def are_blank(self, lines: pa.Array) -> np.ndarray:
        """Empty rows, and the rules that printed lists draw."""
        mark = self.splitter.separator
        pattern = rf'^(?:[\s"\x{ord(mark):02x}]*|[-=+| ]{{5,}}\n?)$'
        found = TextBytes(lines).may_start_with(f'{whitespace}"{mark}-=+|'.encode())
        suspects = lines if found.all() else lines.filter(found)
        found[found] = mask(pc.match_substring_regex(suspects.view(pa.binary()), pattern))
        return found


def _read_chunks(path: Path, encoding: str, layout: _Layout, skip_lines: int) -> Iterator[Chunk]:
    blocks = read_blocks(path, encoding)
    first_number, carried = 1, b""
    block = next(blocks, None)
    while block is not None:
        following = next(blocks, None)
        lines = _split_lines(carried + block)
        skipped = min(len(lines), max(0, skip_lines + 1 - first_number))
        lines, first_number = lines[skipped:], first_number + skipped
        chunk, used = _parse_lines(lines, first_number, layout, is_last=following is None)
        if len(chunk.row_numbers):
            yield chunk
        carried = "".join(lines[used:].to_pylist()).encode()
        first_number += used
        block = following


def _split_lines(block: bytes) -> pa.Array:
    """The lines with their line feeds, sharing the block's memory."""
    ends = np.flatnonzero(np.frombuffer(block, np.uint8) == 10) + 1
    tail = [] if block.endswith(b"\n") else [len(block)]
    offsets = np.concatenate([[0], ends, tail]).astype(np.int32)
    return pa.StringArray.from_buffers(len(offsets) - 1, pa.py_buffer(offsets), pa.py_buffer(block))


def _parse_lines(
    lines: pa.Array, first_number: int, layout: _Layout, is_last: bool
) -> tuple[Chunk, int]:
    """The rows, and the lines used: a cell that may go on in the next block is left for it."""
    as_bytes = lines.view(pa.binary())
    filled = ~layout.are_blank(lines)
    good = filled & mask(pc.match_substring_regex(as_bytes, layout.well_formed))
    odd, used = _mend_lines(lines, np.flatnonzero(filled & ~good), layout, is_last)
    good[used:] = False
    for row in odd:
        good[row.position : row.position + row.span] = False
    positions, texts = np.flatnonzero(good), lines if good.all() else lines.filter(good)
    cells = _parse_well_formed(texts, layout)
    if not odd:
        return Chunk(cells, positions + first_number, lines=texts), used
    positions = np.concatenate([positions, [row.position for row in odd]])
    order = np.argsort(positions, kind="stable")
    positions = positions[order]
    cells = pa.concat_tables([cells, table_of([row.cells for row in odd], layout.headers)])
    texts = pa.concat_arrays([texts, pa.array([row.text for row in odd], pa.string())])
    places = np.searchsorted(positions, [row.position for row in odd]).tolist()
    faults = {place: row.fault for place, row in zip(places, odd, strict=True) if row.fault}
    short = tuple(place for place, row in zip(places, odd, strict=True) if row.is_short)
    # A program that leaves off empty last cells never writes one, so here a short row is damage.
    if len(short) < mask(pc.ends_with(texts, layout.splitter.separator + "\n")).sum():
        faults = dict.fromkeys(short, TOO_FEW) | faults
    numbers = positions + first_number
    return Chunk(cells.take(order), numbers, faults, texts.take(order), short), used


def _parse_well_formed(lines: pa.Array, layout: _Layout) -> pa.Table:
    if not len(lines):
        return table_of([], layout.headers)
    offsets = np.frombuffer(lines.buffers()[1], np.int32)[lines.offset :]
    data = lines.buffers()[2][offsets[0] : offsets[len(lines)]]
    return csv.read_csv(
        pa.BufferReader(data),
        csv.ReadOptions(column_names=layout.headers, block_size=data.size + 2, use_threads=False),
        csv.ParseOptions(delimiter=layout.splitter.separator),
        # The blocks were decoded already.
        csv.ConvertOptions(
            column_types=dict.fromkeys(layout.headers, pa.string()), check_utf8=False
        ),
    )


@dataclass(frozen=True, slots=True)
class _OddRow:
    position: int
    span: int
    text: str
    cells: list[str]
    fault: str | None
    is_short: bool


def _mend_lines(
    lines: pa.Array, positions: np.ndarray, layout: _Layout, is_last: bool
) -> tuple[list[_OddRow], int]:
    if not len(positions):
        return [], len(lines)
    texts = pc.utf8_rtrim(lines, "\n").to_pylist()
    unfinished = len(texts) - 1 if not lines[-1].as_py().endswith("\n") else None
    splitter, width = layout.splitter, len(layout.headers)
    rows: list[_OddRow] = []
    for position in positions.tolist():
        if rows and position < rows[-1].position + rows[-1].span:
            continue
        cells, span, fault = splitter.strict(texts[position]), 1, None
        if cells is None:
            if not is_last and position + _LONGEST_CELL_LINES > len(texts):
                return rows, position
            cells, span = splitter.across_lines(texts, position, width) or (None, 1)
        if cells is None and position != unfinished:
            cells = splitter.lenient(texts[position], width)
        if position == unfinished and (cells is None or len(cells) < width):
            fault = CUT_SHORT
        elif cells is None:
            fault = "A quote is opened and not closed, so the cells cannot be told apart."
        elif any(cell.strip() for cell in cells[width:]):
            fault = (
                f"The row has {len(cells)} cells and the header has {width}; "
                "a cell that holds the separator needs quotes."
            )
        cells = cells or texts[position].split(splitter.separator)
        text = "\n".join(texts[position : position + span])
        fitted = (cells + [""] * width)[:width]
        rows.append(_OddRow(position, span, text, fitted, fault, len(cells) < width))
    return rows, len(lines)
