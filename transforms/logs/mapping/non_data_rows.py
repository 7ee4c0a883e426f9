"""Rows under the header that are no data: units, totals, comments and the header again."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearline.transforms.logs.formats.headers import name_columns
from wearline.transforms.logs.formats.sheets import Chunk, flat, mask
from wearline.transforms.logs.values.durations import UNIT_WORDS

COMMENT, TOTALS = "A comment, not data.", "A row of totals."
_TOTAL = (
    r"(?i)^(?:(?:grand |sub-? ?)?totals?|sum|summe|gesamt(?:ergebnis)?|average|count|\*+)"
    r"(?:\s*[:(].*| for .*| \d+ \w+)?$"
)
_FOOTER = (
    r"(?i)^(?:#(?:$|[^\d])|//|```|end of (?:report|file|list)|page \d|"
    r"(?:generated|printed|exported)\b|"
    r"(?:source|note)s?:|\(?\d[\d,.]* (?:rows?|records?|items?)\b)"
)
_SPREADSHEET_ERROR = r"(?i)^#(?:n/?a|nv|[a-z]+(?:/0)?[!?])$"
_UNIT = re.compile(
    r"[(\[].*[)\]]|[ymdhs]{1,4}(?:[-/.: ]+[ymdhs]{1,4})+|[-$€£%#]|"
    r"utc|local|text|id|date|time|datetime|units?|usd|eur|gbp|aud|cad|chf|count|n/?a",
    re.IGNORECASE,
)


def is_units_row(cells: Sequence[str | None]) -> bool:
    """Whether a row holds only such words as "h", "[EUR]" and "dd.mm.yyyy"."""
    words = [cell.strip() for cell in cells if cell and cell.strip()]
    is_unit = [word in UNIT_WORDS or bool(_UNIT.fullmatch(word)) for word in words]
    return any(word != "-" for word in words) and all(is_unit)


def find_non_data(chunk: Chunk, positions: np.ndarray, is_first: bool) -> dict[int, str]:
    """What each of these rows is, if it is not data. `is_first` marks a sheet's first chunk."""
    cells = chunk.cells.take(positions)
    columns = [pc.utf8_trim_whitespace(flat(column)) for column in cells.columns]
    columns = [pc.if_else(pc.equal(c, ""), pa.scalar(None, pa.string()), c) for c in columns]
    first = pc.coalesce(*columns)
    is_error = mask(pc.match_substring_regex(first, _SPREADSHEET_ERROR))
    found: dict[int, str] = {}
    for pattern, reason in ((_FOOTER, COMMENT), (_TOTAL, TOTALS)):
        rows = positions[mask(pc.match_substring_regex(first, pattern)) & ~is_error]
        found.update(dict.fromkeys(rows.tolist(), reason))
    for row in np.flatnonzero(mask(pc.is_in(first, pa.array(cells.column_names)))).tolist():
        if name_columns([column[row].as_py() for column in columns]) == tuple(cells.column_names):
            found[int(positions[row])] = "The header again."
    if is_first and len(positions) and positions[0] == 0 and is_units_row(first_row(chunk)):
        found[0] = "A row of units."
    return found


def first_row(chunk: Chunk) -> list[str | None]:
    """The cells of a chunk's first row."""
    return [column[0].as_py() for column in chunk.cells.columns]
