"""What every file format is reduced to: sheets of text cells, read in chunks."""

import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from string import ascii_letters, digits
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearline.schemas.errors import UnreadableFileError
from wearline.schemas.notes import Note
from wearline.schemas.settings.intake import IntakeSettings
from wearline.schemas.settings.source import DecimalMark
from wearline.transforms.logs.formats.text_bytes import TextBytes

CHUNK_ROWS = 200_000
NO_TEXT = pa.scalar(None, pa.string())

_BLANKS = (
    *("", "-", "--", "\u2013", "\u2014", "\\N", "#N/A", "#NV", "<NA>", "(blank)", "(null)", "NaT"),
    *(form for word in ("na", "n/a", "n.a.", "null", "nan") for form in (word, word.upper())),
    *("NaN", "Null", "N/a"),
)
_MAY_BE_SPACE = bytes([*range(33), *range(128, 256)])
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))
_SPACES = dict.fromkeys(map(ord, "\u00a0\u202f\u2009"), " ")
_FULL_WIDTH = {ord(char) + 0xFEE0: char for char in f"{ascii_letters}{digits}.-"}
_TIDY = {**_INVISIBLE, **_SPACES, **_FULL_WIDTH}


@dataclass(frozen=True)
class Chunk:
    """Consecutive rows, as text. `faults` maps a position to why its row could not be split."""

    cells: pa.Table
    row_numbers: np.ndarray
    faults: dict[int, str] = field(default_factory=dict)
    lines: pa.Array | None = None
    padded: tuple[int, ...] = ()
    """Positions of rows that had fewer cells than the header."""
    typed: dict[str, np.ndarray] = field(default_factory=dict)
    """By header, the cells that the file holds as fractional numbers and not as text."""

    def exact(self, header: str, texts: pa.Array) -> pa.Array:
        """The column's `texts`, with a typed 1.234 as 1.2340 so that it cannot pass for 1234."""
        if header not in self.typed:
            return texts
        at_risk = self.typed[header][: len(texts)] & mask(pc.match_like(texts, "%.___"))
        return pc.if_else(at_risk, pc.binary_join_element_wise(texts, "0", ""), texts)

    def raw(self, positions: np.ndarray) -> pa.Array:
        """The rows as the file has them, or as their cells between bars."""
        if self.lines is not None:
            return pc.utf8_rtrim(self.lines.take(positions), "\r\n")
        columns = [pc.fill_null(flat(column), "") for column in self.cells.take(positions).columns]
        return pc.binary_join_element_wise(*columns, " | ")


@dataclass(frozen=True)
class Sheet:
    """One table of a file. `chunks` starts from the top each time that it is called."""

    name: str | None
    headers: tuple[str, ...]
    header_row: int
    preamble: tuple[tuple[str, ...], ...]
    chunks: Callable[[], Iterator[Chunk]]
    form: str
    """Such as "text, utf-8, separated by semicolons"."""
    decimal: DecimalMark | None = None
    """The mark that the format implies, where the numbers themselves show none."""
    notes: tuple[Note, ...] = ()
    separator: str | None = None
    encoding: str | None = None
    """Both are None unless the file is delimited text."""


@dataclass(frozen=True)
class Parsed:
    """A column's values, and for each row what is wrong with it. Both are null for a blank."""

    values: pa.Array
    problems: pa.Array


def flat(column: pa.Array | pa.ChunkedArray) -> pa.Array:
    """The column in one piece."""
    if not isinstance(column, pa.ChunkedArray):
        return column
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def mask(condition: pa.Array) -> np.ndarray:
    """A boolean column as NumPy, null being false."""
    filled = pc.fill_null(condition, False) if condition.null_count else condition
    return filled.to_numpy(zero_copy_only=False)


def first_filled(*columns: pa.Array) -> pa.Array:
    """Each row's first value that is not null. A column is copied only if another adds to it."""
    useful = [column for column in columns if column.null_count < len(column)] or [columns[0]]
    return pc.coalesce(*useful) if len(useful) > 1 and useful[0].null_count else useful[0]


def text_where(rows: np.ndarray, text: str) -> pa.Array:
    """`text` in these rows, and null in the others."""
    return pc.if_else(rows, text, NO_TEXT) if rows.any() else pa.nulls(len(rows), pa.string())


def without(values: pa.Array, rows: np.ndarray) -> pa.Array:
    """The values, null in these rows."""
    return pc.if_else(rows, pa.scalar(None, values.type), values) if rows.any() else values


def as_texts(values: Any) -> pa.Array:
    """Any column (Arrow, pandas or a list) as cleaned Arrow text."""
    if not isinstance(values, pa.Array | pa.ChunkedArray):
        values = pa.array([cell_text(value) for value in values], pa.string())
    return clean(flat(values).cast(pa.string()))


def clean(texts: pa.Array) -> pa.Array:
    """Trim, undo what saving did to the text, and turn the usual marks for "no value" to null."""
    raw = TextBytes(texts)
    if raw.may_start_with(_MAY_BE_SPACE).any() or raw.may_end_with(_MAY_BE_SPACE).any():
        raw = TextBytes(texts := pc.utf8_trim_whitespace(texts))
    untidy = np.zeros(len(texts), bool)
    if raw.may_start_with(b"='").any():
        untidy |= mask(pc.starts_with(texts, '="')) | mask(pc.starts_with(texts, "'"))
    if raw.data.max(initial=0) > 127:
        untidy |= mask(pc.invert(pc.string_is_ascii(texts)))
    if raw.data.min(initial=255) <= ord("\r"):
        untidy |= mask(pc.match_substring(texts, "\r"))
    if untidy.any():
        tidied = map_distinct(texts.filter(untidy), _tidy)
        raw = TextBytes(texts := pc.replace_with_mask(texts, pa.array(untidy), tidied))
    return without(texts, raw.are_among(_BLANKS))


def _tidy(text: str) -> str:
    text = unicodedata.normalize("NFC", text).translate(_TIDY).replace("\r\n", "\n").strip()
    # Exports guard leading zeros from Excel as ="007" or '007.
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1].strip()
    # An apostrophe also keeps a text such as -A1 from running as a formula.
    is_guarded = text.startswith(("'=", "'+", "'-", "'@")) or (
        text[:1] == "'" and text[1:].isdigit()
    )
    return text[1:] if is_guarded else text


def map_distinct(
    texts: pa.Array, function: Callable[[str], Any], result: pa.DataType | None = None
) -> pa.Array:
    """Apply a Python function once to each distinct text."""
    if texts.null_count == len(texts):
        return pa.nulls(len(texts), result or pa.string())
    encoded = texts.dictionary_encode()
    mapped = [function(text) for text in encoded.dictionary.to_pylist()]
    return pa.array(mapped, result or pa.string()).take(encoded.indices)


def describe(texts: pa.Array, wrong: np.ndarray, complaint: str) -> pa.Array:
    """`"text" complaint` in the wrong rows, and null in the others."""
    problems = pa.nulls(len(texts), pa.string())
    if not wrong.any():
        return problems
    shown = pc.utf8_slice_codeunits(texts.filter(wrong), 0, 60)
    sentences = pc.binary_join_element_wise('"', shown, f'" {complaint}', "")
    return pc.replace_with_mask(problems, pa.array(wrong), sentences)


def cell_text(value: Any) -> str | None:
    """A typed cell as text that reads back to the same value."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, float):
        if value != value:
            return None
        return str(int(value)) if value.is_integer() and abs(value) < 1e18 else repr(float(value))
    if isinstance(value, datetime):
        return value.isoformat(" ")
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        sign = "-" if value < timedelta(0) else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}".removesuffix(
            ".000000"
        )
    return str(value)


def table_of(rows: Sequence[Sequence[str | None]], headers: Sequence[str]) -> pa.Table:
    """Rows that are all as wide as the headers, as a table of text."""
    columns = zip(*rows, strict=True) if rows else [[] for _ in headers]
    return pa.table([pa.array(column, pa.string()) for column in columns], names=list(headers))


def check_width(columns: int, limits: IntakeSettings) -> None:
    """Refuse a table with too many columns."""
    if columns > limits.max_columns:
        raise UnreadableFileError(
            f"It has {columns:,} columns, past the limit of {limits.max_columns:,}. "
            "Export fewer columns, or raise max_columns under [intake]."
        )


def cell_too_long(row_number: int, limits: IntakeSettings) -> UnreadableFileError:
    """The refusal for an oversized cell."""
    return UnreadableFileError(
        f"Row {row_number} has a cell of more than {limits.max_cell_characters:,} characters. "
        "Shorten it, or raise max_cell_characters under [intake]."
    )


def check_unpacked(size_bytes: float, limits: IntakeSettings) -> None:
    """Refuse a file that would take too much memory."""
    if size_bytes > limits.max_unpacked_gb * 1e9:
        raise UnreadableFileError(
            f"It unpacks to {size_bytes / 1e9:.3g} GB, past the limit of "
            f"{limits.max_unpacked_gb:g} GB. Save it as CSV, or raise "
            "max_unpacked_gb under [intake]."
        )
