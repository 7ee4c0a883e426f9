"""Every way in which a table's columns give a time: alone, as date and clock, or in three parts."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC
from functools import cache, cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearline.schemas.settings.source import ColumnRule, DateOrder
from wearline.transforms.logs.formats.sheets import mask
from wearline.transforms.logs.inference.candidates import column_rule
from wearline.transforms.logs.inference.samples import MOST, RowSample, SampledColumn
from wearline.transforms.logs.values.dates import DateEvidence
from wearline.transforms.logs.values.times import join_date_and_time, read_times
from wearline.transforms.logs.values.zones import HOUR

_DATE = (
    r"\d+ ?[-/.年년] ?[\pL\d]+\.? ?[-/.月월] ?\d|\d,? ?\pL{3,}\.?,? ?(?:de )?\d|"
    r"\pL{3,}\.? \d+(?:\pL\pL)?,? \d{2,4}"
)
_NUMBER_AS_DATE = (
    r"^[2-5]\d{4}(?:[.,]\d+)?$|^(?:19|20)\d\d[01]\d[0-3]\d(?:[T _]?\d{4,6})?$|^1\d{9}(?:\d{3})?$"
)
_CLOCK = (
    r"(?i)^(?:1899-12-3[01] |1900-01-01 )?(?:[01]?\d|2[0-4]) ?[:h.] ?[0-5]\d"
    r"(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.? ?m\.?|h|hrs?|uhr)?$"
)
_NUMBER_AS_CLOCK = r"^(?:[01]?\d|2[0-4])[0-5]\d(?:[0-5]\d)?$|^0(?:[.,]\d{3,}|[.,][257]*)?$"
ROLES = frozenset({"start", "end", "raised", "closed", "updated", "planned"})
_NO_TIME = ("id", "cost", "measure", "meter", "duration", "hours", "minutes", "code")
_MOST_DATE_COLUMNS = 30


@dataclass(frozen=True, eq=False)
class Moment:
    """A time for each row of the sample, in hours since 1970, or NaN."""

    rule: ColumnRule
    meanings: frozenset[str]
    hours: np.ndarray
    position: int
    clock: SampledColumn | None = None
    """The column of the time of day, if it has its own."""

    @cached_property
    def is_there(self) -> np.ndarray:
        return ~np.isnan(self.hours)

    @property
    def filled(self) -> float:
        return float(self.is_there.mean()) if len(self.hours) else 0.0

    @cached_property
    def is_timed(self) -> bool:
        """A time zone shifts every date's midnight alike, which makes no time of day."""
        within_day = np.round(self.hours[self.is_there] % 24, 3)
        _, counts = np.unique(within_day, return_counts=True)
        is_varied = len(counts) > 2 or len(within_day) < 10
        return bool(is_varied and len(within_day) and (within_day > 0).mean() > 0.3)

    def says(self, *meanings: str) -> bool:
        return not self.meanings.isdisjoint(meanings)


class Times:
    """The times in a sample, read in the order of day and month that fits them best."""

    def __init__(self, sample: RowSample, order: DateOrder | None) -> None:
        self._sample = sample
        self.evidence = DateEvidence()
        self.time_of_day = cache(self._time_of_day)
        suspects = [c for c in sample.columns.values() if _may_hold_dates(c)][:_MOST_DATE_COLUMNS]
        if not suspects:  # With no other date, a bare number may be one.
            suspects = [c for c in sample.columns.values() if _is_number_as_date(c, MOST)]
        first_try = {c: self._hours(c.texts, order or "dmy", self.evidence) for c in suspects}
        self.order = order or self.evidence.likeliest()
        self.dates: list[Moment] = []
        self.clocks: list[SampledColumn] = []
        for column, hours in first_try.items():
            if self.order != (order or "dmy"):
                hours = self._hours(column.texts, self.order)
            if (~np.isnan(hours)).sum() >= max(1, 0.25 * column.rows):
                position = sample.position(column.header)
                self.dates.append(
                    Moment(column_rule(column.header), column.meanings, hours, position)
                )
        self.dates += list(self._from_parts())
        self.date_headers = {header for date in self.dates for header in date.rule.headers}
        self.clocks = [
            c for c in sample.columns.values() if c.header not in self.date_headers and _is_clock(c)
        ]

    @cached_property
    def moments(self) -> list[Moment]:
        """Each date alone, and with each time of day that can belong to it."""
        return [*self.dates, *(m for date in self.dates for m in self._with_clocks(date))]

    def read(self, rule: ColumnRule, order: DateOrder | None = None) -> Moment:
        sample = self._sample
        columns = [sample.columns[h] for h in rule.headers if h in sample.columns]
        meanings = frozenset().union(*(column.meanings for column in columns))
        hours = self._hours(sample.reader.time_text(rule), order or self.order)
        clock = next((column for column in columns if column in self.clocks), None)
        return Moment(
            rule, meanings, hours, min(map(sample.position, rule.headers), default=0), clock
        )

    def after(self, start: Moment, clock: SampledColumn) -> Moment:
        """An end that is only a time of day: on the start's day, or on the next."""
        hours = start.hours // 24 * 24 + self.time_of_day(clock)
        hours = np.where(hours < start.hours, hours + 24, hours)
        position = self._sample.position(clock.header)
        return Moment(column_rule(clock.header), clock.meanings, hours, position, clock)

    def _time_of_day(self, clock: SampledColumn) -> np.ndarray:
        day = pa.repeat("1980-01-01", len(clock.texts))
        hours = self._hours(join_date_and_time(day, clock.texts), "ymd") % 24
        return np.where(clock.codes < 0, np.nan, hours)

    def _hours(
        self, texts: pa.Array, order: DateOrder, evidence: DateEvidence | None = None
    ) -> np.ndarray:
        times = read_times(texts, UTC, order, evidence or DateEvidence()).values
        hours = pc.fill_null(times.cast(pa.int64()), 0).to_numpy() / HOUR
        return np.where(mask(times.is_valid()) & (hours > 0), hours, np.nan)

    def _with_clocks(self, date: Moment) -> Iterator[Moment]:
        for clock in self.clocks if not date.is_timed else ():
            own, other = date.meanings & ROLES, clock.meanings & ROLES
            is_next = self._sample.position(clock.header) == date.position + 1
            is_same_role = bool(own & other) and ("planned" in own) == ("planned" in other)
            is_only_date = (
                len(self.dates) == 1 or not own or (own == {"raised"} and "start" in other)
            )
            is_anothers = any(
                each.meanings - {"date"}
                == clock.meanings - {"time", "hours"}
                != date.meanings - {"date"}
                for each in self.dates
                if other and each.filled >= 0.3 * date.filled
            )
            is_possible = is_same_role or (is_next and not (own and other)) or is_only_date
            if is_possible and (is_next or not is_anothers):
                hours = date.hours // 24 * 24 + np.nan_to_num(self.time_of_day(clock))
                if parts := date.rule.year_month_day:
                    rule = ColumnRule(year_month_day=[*parts, clock.header])
                else:
                    rule = column_rule(*date.rule.headers, clock.header)
                yield Moment(rule, date.meanings | clock.meanings, hours, date.position, clock)

    def _from_parts(self) -> Iterator[Moment]:
        columns = list(self._sample.columns.values())
        months, days = ([c for c in columns if _is_date_part(c, part)] for part in ("month", "day"))
        for year in (column for column in columns if _is_date_part(column, "year")):

            def distance(other: SampledColumn, year: SampledColumn = year) -> tuple[int, int]:
                apart = self._sample.position(other.header) - self._sample.position(year.header)
                return len((other.meanings ^ year.meanings) & ROLES), abs(apart)

            month = min(months, key=distance, default=None)
            day = min(
                (column for column in days if column is not month), key=distance, default=None
            )
            if month and day:
                moment = self.read(
                    ColumnRule(year_month_day=[year.header, month.header, day.header])
                )
                is_known = any(
                    np.array_equal(m.hours // 24, moment.hours // 24, True) for m in self.dates
                )
                if moment.filled > 0.5 * year.filled and not is_known:
                    yield moment


def _may_hold_dates(column: SampledColumn) -> bool:
    if column.mean_length < 45 and column.share(_DATE) > 0.25 and column.share(_CLOCK) < 0.5:
        return column.numbers is None
    is_named = column.says("date", "time", "start", "end") and not column.says(*_NO_TIME)
    return is_named and _is_number_as_date(column, 0.5)


def _is_number_as_date(column: SampledColumn, least_share: float) -> bool:
    """An order number can pass for a spreadsheet's serial, so the header must not name one."""
    is_other = column.says(*_NO_TIME, "order", "asset") or column.is_counter
    return not is_other and column.share(_NUMBER_AS_DATE) > least_share


def _is_clock(column: SampledColumn) -> bool:
    if column.says("duration", "minutes", "total", "labour", "cost", "measure", "meter"):
        return False
    is_named = column.says("start", "end") and not column.says("id")
    if column.numbers is not None:
        return (
            is_named
            and column.share(f"{_CLOCK}|{_NUMBER_AS_CLOCK}|^\\d\\d?[.,]\\d$|^\\d\\d?$") > 0.95
            and column.share(f"{_CLOCK}|{_NUMBER_AS_CLOCK}") > 0.5
        )
    return column.share(_CLOCK) > 0.6


def _is_date_part(column: SampledColumn, part: str) -> bool:
    if not column.says(part):
        return False
    if column.numbers is None:
        return (part == "month" and column.distinct <= 24) or column.share(
            r"^\d{1,4}[^\x00-\x7f]$"
        ) > MOST
    low, high = {"year": (0, 2100), "month": (1, 12), "day": (1, 31)}[part]
    return bool(((column.numbers >= low) & (column.numbers <= high)).sum() > MOST * column.rows)
