"""How soon after a repair a second order is the same fault again, and not a new failure.

Follow-up orders show as a spike of very short gaps with a hollow after it. Parts that fail early
also give short gaps, but those thin out smoothly, and so are left alone.
"""

import numpy as np
from scipy.special import bdtrc, gamma

from wearline.transforms.numerics.arrays import Flags, Floats, Ints
from wearline.transforms.observation.timeline import quantile_by

# Whole days and a little more, so that a log of dates falls cleanly on one side.
WINDOWS_HOURS = (6.0, 30.0, 54.0, 78.0, 102.0, 174.0)
_SURE_HOURS = 78
_LIFE_WINDOWS = 10
"""The mean life must be this many windows long, and the spike is set against as many."""
_HOLLOW_WINDOWS, _LEAST_SPIKE = 3, 4
_LEAST_FOLLOW_UPS, _LEAST_LIVES = 2, 3
_STEEPEST_SHAPE = 0.6
_SIGNIFICANCE = 0.003
_FAR_MORE_OFTEN = 2.5


@np.errstate(all="ignore")
def follow_up_windows(group: Ints, gap_hours: Floats, groups: int) -> Floats:
    """For each group, the longest gap that is a follow-up; NaN where none is shown.

    A gap runs from the end of one repair to the next failure of the same part.
    """
    near = gap_hours <= WINDOWS_HOURS[-1] * _LIFE_WINDOWS
    near_group, near_hours = group[near], gap_hours[near]
    moments = [np.bincount(group, gap_hours**n, groups) for n in range(3)]

    def within(hours: float, power: int = 0) -> Floats:
        rows = near_hours <= hours
        return np.bincount(near_group[rows], near_hours[rows] ** power, groups).astype(float)

    found, least_chance = np.full(groups, np.nan), np.full(groups, _SIGNIFICANCE)
    for window in WINDOWS_HOURS:
        short = within(window)
        lives, total, squares = (moments[n] - within(window, n) for n in range(3))
        mean = total / lives
        hollow = within(window * _HOLLOW_WINDOWS) - short
        longer = within(window * _LIFE_WINDOWS) - short
        is_spike = (short >= _LEAST_FOLLOW_UPS) & (
            short >= np.maximum(_LEAST_SPIKE * hollow, longer)
        )
        is_spike &= (lives >= _LEAST_LIVES) & (mean >= _LIFE_WINDOWS * window)
        if window > _SURE_HOURS:
            # A tail past the window, thicker than what follows it, is the mark of early failures.
            is_spike &= hollow < np.maximum(2, (longer - hollow) / 2)
        share = _share_by_chance(window, mean, np.sqrt(squares / lives / mean**2 - 1), lives)
        chance = bdtrc(short - 1, (short + longer).astype(np.int64), share)
        is_best = is_spike & (chance <= least_chance)
        found[is_best], least_chance[is_best] = window, chance[is_best]
    return _widened(found, near_group, near_hours)


def fails_far_more_often(group: Ints, unit: Ints, groups: int) -> Flags:
    """For each failure, whether its unit has several times as many as the group's usual unit."""
    _, first, counts = np.unique(unit, return_index=True, return_counts=True)
    usual = quantile_by(group[first], counts.astype(float), groups, 0.5)
    return np.asarray(np.bincount(unit)[unit] > _FAR_MORE_OFTEN * usual[group])


def _share_by_chance(window: float, mean: Floats, variation: Floats, lives: Floats) -> Floats:
    """Of the gaps up to ten windows long, the share in the first that a Weibull life could give.

    The shape is the lowest that the longer gaps make plausible, by Justus's rule less two errors.
    """
    shape = np.fmax(np.fmin(variation**-1.086, 4) * np.exp(-2.5 / np.sqrt(lives)), _STEEPEST_SHAPE)
    hazard = (window * gamma(1 + 1 / shape) / mean) ** shape
    return np.asarray(np.expm1(-hazard) / np.expm1(-hazard * _LIFE_WINDOWS**shape))


def _widened(found: Floats, group: Ints, gap_hours: Floats) -> Floats:
    """Take in the spike's last few gaps, where nothing at all follows them for a long while."""
    for window in WINDOWS_HOURS:
        after = (gap_hours > window) & (gap_hours <= _HOLLOW_WINDOWS * window)
        just_past = (gap_hours > found[group]) & (gap_hours <= window)
        counts = [np.bincount(group[rows], minlength=len(found)) for rows in (after, just_past)]
        found = np.where((counts[0] == 0) & (counts[1] > 0) & (window <= 2 * found), window, found)
    return found
