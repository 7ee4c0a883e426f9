"""A part of the year in which an asset type never fails, because it does not run then."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from scipy.special import bdtr

from wearline.transforms.numerics.arrays import Flags, Floats, Ints
from wearline.transforms.observation.calendars import DAY_US, CalendarRow
from wearline.transforms.observation.timeline import Timeline

_YEAR_DAYS = 365.2425
_LEAST_YEARS = 1.4
_LEAST_WEEKS = 15
_LEAST_DAYS = 60
"""Of the season, and of the rest of the year."""
_MOST_STRAY_SHARE = 0.03
_SIGNIFICANCE = 1e-3
# Parts that were new together and last almost exactly a year fail in one season too.
_LEAST_GAP_VARIATION = 0.15


@dataclass(frozen=True)
class Season:
    first_day: date
    """Its year means nothing."""
    last_day: date
    failures: int
    failures_outside: int

    @property
    def share_of_year(self) -> float:
        return ((self.last_day - self.first_day).days % 365 + 1) / 365

    @property
    def row(self) -> CalendarRow:
        return CalendarRow(from_date=f"{self.first_day:%m-%d}", to_date=f"{self.last_day:%m-%d}")


def find_seasons(failures: Timeline, asset_type: Ints) -> dict[int, Season]:
    """The season of each type that has one. `failures` are owned by assets."""
    types = int(asset_type.max(initial=-1)) + 1
    kind, days = asset_type[failures.owner], failures.at_us / DAY_US
    gap_asset, gaps = failures.gaps
    count, total, squares = (np.bincount(asset_type[gap_asset], gaps**n, types) for n in range(3))
    varied = count * squares > total**2 * (1 + _LEAST_GAP_VARIATION**2)
    suspects = np.flatnonzero(varied & _has_an_empty_month(kind, days, types))
    rows = np.flatnonzero(np.isin(kind, suspects))
    rows = rows[np.argsort(kind[rows], kind="stable")]
    each = np.split(days[rows], np.searchsorted(kind[rows], suspects[1:]))
    found = {
        int(number): _season(np.sort(own)) for number, own in zip(suspects, each, strict=False)
    }
    return {number: season for number, season in found.items() if season}


def _has_an_empty_month(kind: Ints, days: Floats, types: int) -> Flags:
    month = (days % _YEAR_DAYS * (12 / _YEAR_DAYS)).astype(np.int64)
    counts = np.bincount(kind * 12 + month, minlength=types * 12).reshape(types, 12)
    total = counts.sum(axis=1)
    return np.asarray((total >= _LEAST_WEEKS) & (counts.min(axis=1) <= _MOST_STRAY_SHARE * total))


def _season(days: Floats) -> Season | None:
    """Scan the year for the arc that is least likely to be so empty by chance."""
    # Failures come in bursts, so a week counts once.
    weeks, first_of_week = np.unique(days // 7, return_index=True)
    span = days[-1] - days[0]
    if len(weeks) < _LEAST_WEEKS or span < _LEAST_YEARS * _YEAR_DAYS:
        return None
    phase = np.sort(days[first_of_week] % _YEAR_DAYS)
    around = np.append(phase, phase + _YEAR_DAYS)
    strays = np.arange(int(_MOST_STRAY_SHARE * len(weeks)) + 1)[:, None]
    length = around[np.arange(len(weeks)) + strays + 1] - phase
    # Each arc is counted as often as the log runs through it.
    passes = np.floor((days[-1] - phase) / _YEAR_DAYS) - np.floor((days[0] - phase) / _YEAR_DAYS)
    share = (passes * length / span).clip(0, 1)
    chance = len(weeks) * len(strays) * bdtr(strays, len(weeks) - 2, share) * 10.0**strays
    stray, start = np.unravel_index(np.argmin(chance), chance.shape)
    idle = length[stray, start]
    if chance[stray, start] > _SIGNIFICANCE or not _LEAST_DAYS <= idle <= _YEAR_DAYS - _LEAST_DAYS:
        return None
    since = (days % _YEAR_DAYS - phase[start]) % _YEAR_DAYS
    closes = since[since < 7].max()
    opens = since[since > idle - 7].min()
    inside = np.sort((since[(since <= closes) | (since >= opens)] - opens) % _YEAR_DAYS)
    # One empty arc among others like it is a round of inspections. One empty pass is a lost export.
    if np.diff(inside).max() > idle / 2 or not _is_seen_twice(days, phase[start], idle):
        return None
    # The season reaches about one usual wait beyond the first and the last failure seen.
    margin = inside[-1] / (len(inside) - 1)
    first, last = (_day(phase[start] + end) for end in (opens - margin, closes + margin))
    return Season(first, last, len(days), len(days) - len(inside))


def _is_seen_twice(days: Floats, idle_from: float, idle_days: float) -> bool:
    """Failures come in three seasons, or fill most of two."""
    seasons = np.unique((days - idle_from - idle_days / 2) // _YEAR_DAYS)
    return len(seasons) >= 3 or (len(seasons) == 2 and len(days) >= 4 * _LEAST_WEEKS)


def _day(phase_days: float) -> date:
    # Years of mean length from 1970 stay within a day of the calendar's.
    return date(1970, 1, 1) + timedelta(days=int(phase_days % _YEAR_DAYS))
