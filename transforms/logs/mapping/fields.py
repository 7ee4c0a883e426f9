"""Reading each log field of one chunk, by its rule."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import tzinfo
from functools import reduce

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearline.schemas.profiles.model import RowRule
from wearline.schemas.settings.source import ColumnRule, DateOrder, DecimalMark
from wearline.transforms.logs.formats.sheets import (
    NO_TEXT,
    Chunk,
    Parsed,
    clean,
    first_filled,
    flat,
    map_distinct,
    mask,
    without,
)
from wearline.transforms.logs.mapping.value_words import is_among
from wearline.transforms.logs.values.dates import DateEvidence
from wearline.transforms.logs.values.numbers import DecimalEvidence, read_numbers
from wearline.transforms.logs.values.times import (
    ParsedTimes,
    join_date_and_time,
    join_date_parts,
    read_times,
    without_placeholders,
)

_PROSE = ("description", "resolution")
_SHIFTED = "It fits the column beside it, so the row's cells may have shifted."


@dataclass(frozen=True)
class Conventions:
    """How to read what could be read two ways."""

    date_order: DateOrder = "dmy"
    decimal: DecimalMark = "."


@dataclass
class ReadingTally:
    """What a pass over a file has met so far."""

    dates: DateEvidence = field(default_factory=DateEvidence)
    decimals: DecimalEvidence = field(default_factory=DecimalEvidence)
    unknown_kinds: Counter[str] = field(default_factory=Counter)
    words: defaultdict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    """Rows for each value of the kind and of the status."""
    doubts: Counter[str] = field(default_factory=Counter)
    """Rows that needed a judgement, by its name."""
    first_rows: dict[str, int] = field(default_factory=dict)
    blanked: dict[str, str] = field(default_factory=dict)
    """The first complaint about each field that was left blank; its rows are among `doubts`."""

    def doubt(self, name: str, row_numbers: np.ndarray) -> None:
        """Count these rows under a judgement."""
        if len(row_numbers):
            self.doubts[name] += len(row_numbers)
            self.first_rows.setdefault(name, int(row_numbers[0]))


class FieldReader:
    """Reads fields from a chunk, and collects what is wrong with their cells in `problems`."""

    def __init__(
        self, chunk: Chunk, zone: tzinfo, conventions: Conventions, tally: ReadingTally
    ) -> None:
        self.size = len(chunk.row_numbers)
        self.problems = pa.nulls(self.size, pa.string())
        self.blanked: dict[str, pa.Array] = {}
        self.conventions = conventions
        self.tally = tally
        self._chunk = chunk
        self._zone = zone
        self._cleaned: dict[str, pa.Array] = {}

    def column(self, header: str) -> pa.Array:
        """One column, cleaned."""
        if header not in self._cleaned:
            self._cleaned[header] = clean(flat(self._chunk.cells[header]))
        return self._cleaned[header]

    def picks(self, rule: RowRule) -> np.ndarray:
        """The rows that a filter's `when` and `invert` pick."""
        picked = np.ones(self.size, bool)
        for header, values in rule.when.items():
            encoded = pc.fill_null(self.column(header), "").dictionary_encode()
            among = [is_among(text, values) for text in encoded.dictionary.to_pylist()]
            picked &= np.array(among, bool)[encoded.indices.to_numpy()]
        return picked != rule.invert

    def picks_any(self, rules: Iterable[RowRule]) -> np.ndarray:
        """The rows that one or more of the filters pick."""
        return reduce(np.logical_or, map(self.picks, rules), np.zeros(self.size, bool))

    def text(self, rule: ColumnRule | None, name: str) -> pa.Array:
        """A field as text."""
        if rule and rule.filled:
            return pc.if_else(self.column(rule.filled).is_valid(), "yes", "no")
        if rule and rule.heading:
            filled = [pc.if_else(self.column(h).is_valid(), h, NO_TEXT) for h in rule.heading]
            return pc.coalesce(*filled)
        groups = self._groups(rule, as_numbers=name == "duration_hours")
        return first_filled(*(self._joined(parts, name) for parts in groups))

    def time_text(self, rule: ColumnRule | None) -> pa.Array:
        """A time field as one text."""
        if rule and rule.year_month_day:
            year, month, day, *clock = map(self.column, rule.year_month_day)
            return self._date_and_time([join_date_parts(year, month, day), *clock])
        choices = [self._date_and_time(parts) for parts in self._groups(rule)]
        return first_filled(*map(without_placeholders, choices[:-1]), choices[-1])

    def times(self, texts: pa.Array, rule: ColumnRule | None) -> ParsedTimes:
        """The times in `time_text`."""
        times = read_times(texts, self._zone, self.conventions.date_order, self.tally.dates)
        self.keep(times, rule)
        return times

    def number(self, rule: ColumnRule | None) -> pa.Array:
        """A numeric field. Joined columns are summed, a blank among them counting as nothing."""
        if rule is None:
            return pa.nulls(self.size, pa.float64())
        totals = []
        for parts in self._groups(rule, as_numbers=True):
            read = [read_numbers(p, self.conventions.decimal, self.tally.decimals) for p in parts]
            values = [self.keep(numbers, rule) for numbers in read]
            totals.append(total(values))
        return first_filled(*totals)

    def keep(self, parsed: Parsed, rule: ColumnRule | None) -> pa.Array:
        """The values, with their problems put on record under the column's name."""
        if parsed.problems.null_count < self.size:
            where = " + ".join(rule.headers) if rule and rule.headers else "the constant"
            sentences = pc.binary_join_element_wise(f"In {where}, ", parsed.problems, ".", "")
            self.problems = pc.coalesce(self.problems, sentences)
        return parsed.values

    def optional(
        self,
        name: str,
        rule: ColumnRule | None,
        read: Callable[[], pa.Array],
        where: np.ndarray | bool = True,
    ) -> pa.Array:
        """A field that an event can do without. Its problems go to `blanked`, and spare the row.

        Setting a failure aside for its cost would lengthen a life. The whole field is left blank,
        since part of a sum would pass for the total. A row whose cells have shifted is not spared.
        """
        earlier, self.problems = self.problems, pa.nulls(self.size, pa.string())
        values = read()
        own, self.problems = self.problems, earlier
        if own.null_count == self.size:
            return values
        shifted = mask(own.is_valid()) & self._holds_a_neighbours_value(rule)
        own = pc.if_else(shifted, pc.binary_join_element_wise(own, _SHIFTED, " "), own)
        spared = mask(own.is_valid()) & where & ~shifted
        self.blanked[name] = pc.if_else(spared, own, NO_TEXT)
        self.problems = pc.coalesce(earlier, pc.if_else(spared, NO_TEXT, own))
        return without(values, spared)

    def doubt(self, name: str, rows: np.ndarray) -> None:
        """Count these rows under a judgement."""
        self.tally.doubt(name, self._chunk.row_numbers[rows])

    def complain(self, rows: np.ndarray, sentence: str) -> None:
        """Put one problem on record for these rows."""
        if rows.any():
            self.problems = pc.coalesce(self.problems, pc.if_else(rows, sentence, NO_TEXT))

    def _holds_a_neighbours_value(self, rule: ColumnRule | None) -> np.ndarray:
        """Rows whose cell has what other rows have one column to the left or right."""
        names, found = self._chunk.cells.column_names, np.zeros(self.size, bool)
        for header in rule.headers if rule else []:
            at, cells = names.index(header), self.column(header)
            for other in map(self.column, names[max(at - 1, 0) : at] + names[at + 1 : at + 2]):
                found |= mask(pc.is_in(cells, other.drop_null())) & ~mask(pc.equal(cells, other))
        return found

    def _groups(self, rule: ColumnRule | None, as_numbers: bool = False) -> list[list[pa.Array]]:
        if rule is None or rule.constant is not None:
            constant = clean(pa.array([rule.constant if rule else None], pa.string()))
            if constant.null_count:
                return [[pa.nulls(self.size, pa.string())]]
            return [[pa.repeat(constant[0], self.size)]]
        return [
            [self._chunk.exact(h, self.column(h)) if as_numbers else self.column(h) for h in group]
            for group in rule.first or [rule.headers]
        ]

    def _date_and_time(self, parts: list[pa.Array]) -> pa.Array:
        """A third column, such as AM or PM, belongs to the time of day."""
        date, *clock = parts
        return join_date_and_time(date, self._joined(clock, "")) if clock else date

    def _joined(self, parts: list[pa.Array], name: str) -> pa.Array:
        if name in ("asset_id", "event_id"):
            # Half a key would pool different assets, so it counts as none.
            keys = list(map(without_point_zero, parts))
            return pc.binary_join_element_wise(*keys, "-") if keys[1:] else keys[0]
        between = ". " if name in _PROSE else " "
        return reduce(
            lambda a, b: pc.coalesce(pc.binary_join_element_wise(a, b, between), a, b), parts
        )


def total(parts: list[pa.Array]) -> pa.Array:
    """The sum, a blank counting as nothing; null where all are blank."""
    return reduce(lambda a, b: pc.coalesce(pc.add(a, b), a, b), parts)


def without_point_zero(ids: pa.Array) -> pa.Array:
    """A column of whole numbers with a blank in it leaves pandas as 1001.0."""
    if not mask(pc.ends_with(ids, ".0")).any():
        return ids
    return map_distinct(ids, lambda t: t[:-2] if t.endswith(".0") and t[:-2].isdigit() else t)
