"""Operating calendars, as clocks that run only in working hours.

Instants are microseconds since 1970 in UTC. The working time between two instants is the
difference of the clock's readings at them.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wearline.transforms.numerics.arrays import Flags, Ints

ALWAYS = "always"
"""The built-in calendar of an asset that is meant to run all the time."""
EVERY_DAY = 0b1111111
MINUTES_A_DAY = 1440
HOUR_US = 3_600_000_000
DAY_US = 24 * HOUR_US
YEAR_US = 365 * DAY_US
_MINUTE_US = 60_000_000
_THURSDAY = 3  # 1 January 1970
_NEVER_US = 200 * YEAR_US


@dataclass(frozen=True)
class CalendarRow:
    """A span that starts on each day which the row selects, in local time."""

    days: int = EVERY_DAY
    """A bit for each day of the week, with Monday lowest."""
    from_minute: int = 0
    to_minute: int = MINUTES_A_DAY
    """On the next day, unless it is after `from_minute`."""
    from_date: str | None = None
    """As 2024-04-01, or as 04-01 for every year."""
    to_date: str | None = None
    running: bool = True

    def spans(self, days: Ints) -> tuple[Ints, Ints]:
        """Starts and ends in local minutes since 1970."""
        chosen = (self.days >> (days + _THURSDAY) % 7 & 1 == 1) & self._in_dates(days)
        starts = days[chosen] * MINUTES_A_DAY + self.from_minute % MINUTES_A_DAY
        return starts, starts + (self.to_minute - self.from_minute - 1) % MINUTES_A_DAY + 1

    def _in_dates(self, days: Ints) -> Flags:
        dates = days.astype("datetime64[D]")
        if len(self.from_date or self.to_date or "") > len("04-01"):
            first = np.datetime64(self.from_date or "0001-01-01")
            return (dates >= first) & (dates <= np.datetime64(self.to_date or "9999-12-31"))
        months = dates.astype("datetime64[M]")
        month_day = (months.astype(int) % 12 + 1) * 100 + (dates - months).astype(int) + 1
        opens = int((self.from_date or "01-01").replace("-", ""))
        closes = int((self.to_date or "12-31").replace("-", ""))
        after, before = month_day >= opens, month_day <= closes
        return np.asarray(after & before if opens <= closes else after | before)


class WorkingClock:
    """Exact from `first_us` to `last_us`. After that it runs at the mean pace of its last year."""

    def __init__(
        self, rows: Sequence[CalendarRow], timezone: str, first_us: int, last_us: int
    ) -> None:
        days = np.arange(first_us // DAY_US - 2, last_us // DAY_US + 3)
        if not any(row.running for row in rows):
            rows = [*rows, CalendarRow()]
        edges, runs = _running_between_edges(rows, days)
        self._edges = _instants(edges, timezone)
        self._runs = np.append(runs, False)
        self._read = np.append(0, np.cumsum(np.diff(self._edges) * runs))
        self._last_us = last_us
        year_ago, self._last_read = self._exact(np.array([last_us - YEAR_US, last_us]))
        self._pace = (self._last_read - year_ago) / YEAR_US

    def read(self, at_us: Ints) -> Ints:
        beyond = ((at_us - self._last_us).clip(0) * self._pace).astype(np.int64)
        return self._exact(np.minimum(at_us, self._last_us)) + beyond

    def instant(self, working_us: Ints) -> Ints:
        """The first instant at which the clock shows each reading."""
        edge = (np.searchsorted(self._read, working_us) - 1).clip(0)
        exact = self._edges[edge] + working_us - self._read[edge]
        beyond = (working_us - self._last_read) / max(self._pace, 1e-12)
        later = self._last_us + beyond.clip(0, _NEVER_US).astype(np.int64)
        return np.where(beyond > 0, later, exact)

    def _exact(self, at_us: Ints) -> Ints:
        edge = (np.searchsorted(self._edges, at_us, side="right") - 1).clip(0)
        return np.asarray(self._read[edge] + (at_us - self._edges[edge]).clip(0) * self._runs[edge])


def _running_between_edges(rows: Sequence[CalendarRow], days: Ints) -> tuple[Ints, Flags]:
    """The local minutes at which running starts or stops, and whether it runs after each."""
    spans = [row.spans(days) for row in rows]
    limits = days[[0, -1]] * MINUTES_A_DAY
    edges = np.unique(np.concatenate([limits, *(ends for span in spans for ends in span)]))
    covered = np.zeros((2, len(edges)), dtype=np.int64)
    for row, (starts, ends) in zip(rows, spans, strict=True):
        np.add.at(covered[int(row.running)], np.searchsorted(edges, starts), 1)
        np.add.at(covered[int(row.running)], np.searchsorted(edges, ends), -1)
    stopped, meant = np.cumsum(covered, axis=1) > 0
    runs = meant & ~stopped
    changes = np.append(True, runs[1:] != runs[:-1])
    changes[-1] = True
    return edges[changes], runs[changes][:-1]


def _instants(local_minutes: Ints, timezone: str) -> Ints:
    """A time that comes twice means its first coming; one that is skipped, the end of the skip."""
    wall = pd.DatetimeIndex((local_minutes * _MINUTE_US).astype("datetime64[us]"))
    first = np.ones(len(wall), dtype=bool)
    zoned = wall.tz_localize(timezone, ambiguous=first, nonexistent="shift_forward")
    return np.maximum.accumulate(zoned.as_unit("us").asi8)


@dataclass(frozen=True)
class Clocks:
    """Numbered working clocks. The number -1 stands for the ordinary clock."""

    clocks: tuple[WorkingClock, ...] = ()

    def read(self, number: Ints, at_us: Ints) -> Ints:
        result = at_us.copy()
        for each in np.unique(number[number >= 0]):
            result[number == each] = self.clocks[each].read(at_us[number == each])
        return result

    def instant(self, number: Ints, working_us: Ints) -> Ints:
        result = working_us.copy()
        for each in np.unique(number[number >= 0]):
            result[number == each] = self.clocks[each].instant(working_us[number == each])
        return result
