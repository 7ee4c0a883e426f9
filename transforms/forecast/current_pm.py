"""The PM practice that a log shows: how often each group gets PM, and when each unit last did."""

from dataclasses import dataclass

import numpy as np

from wearline.transforms.forecast.inputs import Fleet
from wearline.transforms.numerics.arrays import Flags, Floats, Ints

# One or two PMs are occasions, not a practice.
_LEAST_PMS = 3
_TICKS_AN_HOUR, _MOST_TICKS = 1000, 2**39 - 1


@dataclass(frozen=True)
class Practice:
    interval_hours: Floats
    """For each group, the median operating hours from a renewal or PM to the next PM, or inf."""
    hours_since: Floats
    """For each unit, the operating hours since its last renewal or PM."""


def find_practice(fleet: Fleet) -> Practice:
    """Read the practice of the groups that age. PM changes nothing where the hazard is flat."""
    units, lives, pieces = fleet.units, fleet.lives, fleet.pieces
    ages, hours_since = np.isfinite(lives.shape), np.zeros(len(units.group))
    if not pieces.unit.size:
        return Practice(np.full(fleet.group_count, np.inf), hours_since)
    restored = pieces.ended_by_pm | (pieces.failed & ~lives.is_minimal[units.group][pieces.unit])
    is_last = np.append(pieces.unit[1:] != pieces.unit[:-1], True)
    ends = np.flatnonzero(restored | is_last)
    starts = np.append(0, ends[:-1] + 1)
    hours = np.add.reduceat(pieces.exit_hours - pieces.entry_hours, starts)
    running = np.flatnonzero(~restored[ends])
    hours_since[pieces.unit[ends[running]]] = hours[running]
    # A unit's first stretch began before the log did, so it is only part of an interval.
    whole = ~np.append(True, is_last[:-1])[starts] | pieces.age_known[starts]
    group, by_pm = units.group[pieces.unit[ends]], pieces.ended_by_pm[ends] & whole
    has_practice = ages & (np.bincount(group[by_pm], minlength=ages.size) >= _LEAST_PMS)
    rows = np.flatnonzero(whole & has_practice[group])
    interval = _median_wait(group[rows], hours[rows], by_pm[rows], fleet.group_count)
    return Practice(np.where(interval > 0, interval, np.inf), hours_since * ages[units.group])


def _median_wait(group: Ints, hours: Floats, by_pm: Flags, size: int) -> Floats:
    """Kaplan-Meier median of the wait for PM, which a failure or the log's end cuts short."""
    # One packed key sorts far faster than three. PMs come first among equal waits.
    ticks = np.rint(hours * _TICKS_AN_HOUR).astype(np.int64).clip(0, _MOST_TICKS)
    key = np.sort(group << 40 | ticks << 1 | ~by_pm)
    group, hours, by_pm = key >> 40, (key >> 1 & _MOST_TICKS) / _TICKS_AN_HOUR, key & 1 == 0
    counts = np.bincount(group, minlength=size)
    after_last = np.cumsum(counts)
    at_risk = after_last[group] - np.arange(len(group))
    # A last wait that ends in PM takes the curve to 0; any value under a half serves for that.
    steps = np.log(np.maximum(1 - by_pm / at_risk, 0.25))
    running = np.append(0.0, np.cumsum(steps))
    log_waiting = running[1:] - running[(after_last - counts)[group]]
    reached = log_waiting <= np.log(0.5) + 1e-7
    median = np.full(size, np.inf)
    np.minimum.at(median, group[reached], hours[reached])
    return median
