"""Finds the log among a file's sheets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from wearline.schemas.header_words import Language
from wearline.schemas.settings.source import Source
from wearline.transforms.logs.formats.headers import normalise_header
from wearline.transforms.logs.formats.merged_cells import DITTO_MARKS, filled_down
from wearline.transforms.logs.formats.sheets import Sheet
from wearline.transforms.logs.inference.candidates import Given
from wearline.transforms.logs.inference.samples import (
    ENOUGH_ROWS,
    RowSample,
    SampledColumn,
    take_sample,
)
from wearline.transforms.logs.inference.whole_table import TableReading, read_table
from wearline.transforms.logs.mapping.columns import Mapping

_MOST_LAYOUTS = 6
_ALIKE = 0.6


@dataclass(frozen=True)
class Layout:
    """Sheets with the same headers, and their best reading."""

    sheets: Sequence[Sheet]
    known: Mapping
    given: Given
    reading: TableReading | None

    @property
    def points(self) -> float:
        return self.reading.points + 3 * bool(self.known.profile) if self.reading else -np.inf


def likeness(one: Sequence[str], other: Sequence[str]) -> float:
    """The share of two tables' headers that both have."""
    first, second = (
        {normalise_header(h) for h in each if not h.startswith("(column ")} for each in (one, other)
    )
    return len(first & second) / max(1, len(first | second))


def are_alike(one: Sequence[str], other: Sequence[str]) -> bool:
    return likeness(one, other) >= _ALIKE


def read_layouts(
    sheets: Sequence[Sheet],
    block: Source,
    languages: Sequence[Language],
    known_of: Callable[[Sheet], tuple[Mapping, Given]],
) -> list[Layout]:
    """The most like a log comes first."""
    groups: list[list[Sheet]] = []
    for sheet in sheets:
        if alike := [group for group in groups if are_alike(group[0].headers, sheet.headers)]:
            alike[0].append(sheet)
        else:
            groups.append([sheet])
    layouts = []
    for group in sorted(groups, key=lambda group: -sum(map(_cells_in, group)))[:_MOST_LAYOUTS]:
        group.sort(
            key=lambda sheet: (
                -sum(sheet.headers == other.headers for other in group),
                -_cells_in(sheet),
            )
        )
        known, given = known_of(group[0])
        sample = take_sample([filled_down(sheet, block.fill_down) for sheet in group], languages)
        merged = [] if block.fill_down or known.profile else _merged_columns(sample, given)
        if merged:
            sample = take_sample([filled_down(sheet, merged) for sheet in group], languages)
        reading = read_table(sample, given, block, known.profile)
        if reading and (used := [h for h in merged if h not in reading.unused(given)]):
            reading.settings["fill_down"] = used
        layouts.append(Layout(group, known, given, reading))
    return sorted(layouts, key=lambda layout: -layout.points)


def _cells_in(sheet: Sheet) -> int:
    chunk = next(sheet.chunks(), None)
    return len(chunk.row_numbers) * min(len(sheet.headers), 12) if chunk else 0


def _merged_columns(sample: RowSample, given: Given) -> list[str]:
    """Leading columns in which a date or a name is written once, for all the rows under it."""
    if sample.size < ENOUGH_ROWS:
        return []
    columns = list(sample.columns.values())
    dates = [column for column in columns if column.says("date")]
    suspects = columns[:5] + ([] if any(date.filled > 0.6 for date in dates) else dates)
    merged = (c.header for c in suspects if c.header not in given.taken and _is_written_once(c))
    dittoed = (c.header for c in columns if c.share_where(DITTO_MARKS.__contains__) > 0.03)
    return list(dict.fromkeys([*merged, *dittoed]))


def _is_written_once(column: SampledColumn) -> bool:
    is_label = column.says("asset", "line", "unit", "site", "date", "year", "month")
    if not is_label or column.says("end", "closed", "planned", "actual", "updated"):
        return False
    codes = column.codes
    if codes[0] < 0 or column.filled > 0.9 or column.rows < 3:
        return False
    # Whoever writes a value in every row that has one repeats it, somewhere, in the next row.
    written = codes[codes >= 0]
    by_chance = float(((column.counts / column.rows) ** 2).sum()) * len(written)
    is_in_order = (
        column.says("date", "year", "month") or column.distinct > 0.7 * column.rows or by_chance > 3
    )
    return is_in_order and (np.diff(written) == 0).mean() < 0.03
