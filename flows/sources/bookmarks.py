"""Where a source's next pull starts, and how to see that a row came late.

A bookmark splits the cursor's past values into ranges and holds the number of rows in each. Rows
may leave a range, when they are changed or deleted. A range that has gained rows has a late one.
"""

import json
from bisect import bisect_left
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

_MOST_RANGES = 48
_BEGINS_WITH_YEAR = r"^\d{4}-\d\d-\d\d"
# The database's clock may be in any time zone.
_CLOCK_SLACK = timedelta(days=1)
_DECODERS: dict[str, Callable[[str], Any]] = {
    "datetime": datetime.fromisoformat,
    "date": date.fromisoformat,
    "int": int,
    "float": float,
    "Decimal": Decimal,
    "str": str,
    "bytes": bytes.fromhex,
}


@dataclass(frozen=True)
class CursorRange:
    """The rows whose cursor is below `end`, and not below the end of the range before."""

    end: Any
    rows: int


@dataclass(frozen=True)
class Bookmark:
    column: str
    """The cursor, spelt as the database spells it."""
    ranges: tuple[CursorRange, ...]

    @property
    def start(self) -> Any:
        """The least cursor value of the next pull. None asks for all rows."""
        return self.ranges[-1].end if self.ranges else None

    def up_to_late_rows(self, rows_now: Mapping[int, int]) -> "Bookmark":
        """Only the ranges before the first that has gained rows, with today's counts."""
        kept = []
        for position, known in enumerate(self.ranges):
            if rows_now.get(position, 0) > known.rows:
                break
            kept.append(CursorRange(known.end, rows_now.get(position, 0)))
        return Bookmark(self.column, tuple(kept))

    def to_json(self) -> str:
        ranges = [
            [type(r.end).__name__, r.end.hex() if type(r.end) is bytes else str(r.end), r.rows]
            for r in self.ranges
        ]
        return json.dumps({"column": self.column, "ranges": ranges})

    @classmethod
    def from_json(cls, text: str) -> "Bookmark":
        saved = json.loads(text)
        ranges = (CursorRange(_DECODERS[kind](end), rows) for kind, end, rows in saved["ranges"])
        return cls(saved["column"], tuple(ranges))


def moved_on(
    bookmark: Bookmark, cursors: pa.Array, overlap: timedelta, now: datetime
) -> Bookmark | None:
    """The bookmark after a pull that began at `bookmark`. None if the cursor cannot be used."""
    values = cursors.drop_null()
    if not len(values):
        return bookmark if bookmark.ranges else None
    if not _sorts_by_time(values):
        return None
    values = values.sort()

    def count_below(value: Any) -> int:
        return bisect_left(range(len(values)), value, key=lambda row: values[row].as_py())

    start = _next_start(values, count_below, overlap, now)
    if bookmark.ranges and start <= bookmark.start:
        return bookmark
    settled = count_below(start)
    rows = range(0, settled, settled // _MOST_RANGES + 1)[1:]
    ends = sorted({values[row].as_py() for row in rows} - {bookmark.start} | {start})
    below = [0, *map(count_below, ends)]
    added = [CursorRange(end, b - a) for end, (a, b) in zip(ends, pairwise(below), strict=True)]
    return Bookmark(bookmark.column, _merged([*bookmark.ranges, *added]))


def _sorts_by_time(values: pa.Array) -> bool:
    if pa.types.is_string(values.type):
        texts = values.filter(pc.not_equal(values, ""))
        return bool(pc.all(pc.match_substring_regex(texts, _BEGINS_WITH_YEAR)).as_py())
    return type(values[0].as_py()).__name__ in _DECODERS


def _next_start(
    values: pa.Array, count_below: Callable[[Any], int], overlap: timedelta, now: datetime
) -> Any:
    newest = values[-1].as_py()
    if not isinstance(newest, date | str):
        return newest
    horizon: Any = now + _CLOCK_SLACK
    if isinstance(newest, datetime):
        horizon = horizon.replace(tzinfo=newest.tzinfo)
    else:
        horizon = horizon.date() if isinstance(newest, date) else horizon.date().isoformat()
    # A mistyped year must not carry the cursor past all real changes.
    past = count_below(horizon)
    latest = values[past - 1].as_py() if past else horizon
    try:
        if isinstance(latest, str):  # A bare date sorts before every way to write its times.
            return (date.fromisoformat(latest[:10]) - overlap).isoformat()
        return latest - overlap
    except (ValueError, OverflowError):  # A placeholder, such as 0000-00-00.
        return latest


def _merged(ranges: list[CursorRange]) -> tuple[CursorRange, ...]:
    while len(ranges) > _MOST_RANGES:
        at = min(range(len(ranges) - 1), key=lambda i: ranges[i].rows + ranges[i + 1].rows)
        first, second = ranges[at : at + 2]
        ranges[at : at + 2] = [CursorRange(second.end, first.rows + second.rows)]
    return tuple(ranges)
