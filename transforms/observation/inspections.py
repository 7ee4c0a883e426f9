"""Failures that were logged when they were found, some time after they came.

Left as logged, such lives are never shorter than the time between two inspections, and that looks
like wear-out. A log of dates alone does the same to lives of a few days.
"""

from itertools import product

import numpy as np
from scipy.special import bdtrc

from wearline.transforms.numerics.arrays import Floats, Ints, order_by
from wearline.transforms.observation.calendars import DAY_US, HOUR_US
from wearline.transforms.observation.timeline import Timeline, quantile_by

DAY_HOURS = 24.0
_YEAR_DAYS = 365.25
_USUAL_PERIODS_HOURS = DAY_HOURS * np.array(
    [1, 7, 14, 28, *(_YEAR_DAYS / n for n in (12, 4, 2, 1))]
)
# Any other period divides the shortest gaps.
_SHORT_GAP_SHARE, _DIVISORS = 0.1, (1, 2, 3)
_GRIDS = ((0.08, 0.7), (0.2, 0.9))
"""How far from the grid a gap may be, in periods, and the share of gaps that must be so near."""
_LEAST_SHARE_OTHER_MULTIPLE = 0.1
_LEAST_GAPS, _MOST_GAPS = 5, 120
_LEAST_SHARE_OF_LIFE = 0.05
_SIGNIFICANCE = 1e-4
_FOUND_BEFORE_US, _FOUND_AFTER_US = DAY_US // 2, 2 * DAY_US
_LEAST_FOUND = 3
_ROUND_BREAK_US = 10 * DAY_US
_LEAST_ROUNDS, _LEAST_FOUND_A_ROUND = 8, 2
# As shares of the usual wait between rounds: their slip, their length, and a skipped round.
_MOST_SLIP, _LONGEST_ROUND, _SKIPPED_WAIT = 0.3, 0.15, 1.6
_LEAST_SHARE_ON_TIME = 0.75


@np.errstate(all="ignore")
def inspection_periods(group: Ints, gap_hours: Floats, groups: int) -> Floats:
    """For each group, the longest period that its gaps are whole multiples of; else NaN.

    A gap runs from one failure of a part to the next. The gaps are sorted by group.
    """
    sampled = np.arange(len(group)) - np.searchsorted(group, np.arange(groups))[group] < _MOST_GAPS
    group, gap_hours = group[sampled], gap_hours[sampled]

    def total(values: np.ndarray) -> Floats:
        return np.bincount(group, values, groups).astype(float)

    count = np.bincount(group, minlength=groups)
    mean = total(gap_hours) / count
    short = quantile_by(group, gap_hours, groups, _SHORT_GAP_SHARE)
    usual = [np.full(groups, hours) for hours in _USUAL_PERIODS_HOURS]
    guessed = [_refined(short / divisor, group, gap_hours) for divisor in _DIVISORS]
    found = np.zeros(groups)
    for (tolerance, least_share), (index, period) in product(_GRIDS, enumerate(usual + guessed)):
        steps = gap_hours / period[group]
        multiple = np.rint(steps)
        on_grid = (multiple > 0) & (np.abs(steps - multiple) <= tolerance)
        hits = total(on_grid)
        holds = (count >= _LEAST_GAPS) & (hits >= least_share * count)
        holds &= (period >= _LEAST_SHARE_OF_LIFE * mean) & (period > 1.1 * found)
        if not holds.any():
            continue
        # Gaps that are all alike are a steep wear-out, or planned work, and show no grid.
        middle = quantile_by(group[on_grid], multiple[on_grid], groups, 0.5)
        others = total(on_grid & (multiple != middle[group]))
        holds &= others >= np.maximum(2, _LEAST_SHARE_OTHER_MULTIPLE * hits)
        # A period that was fitted to the gaps is sure to suit a couple of them.
        free = 2 * (index >= len(usual))
        holds &= bdtrc(hits - free - 1, (count - free).clip(0), 2 * tolerance) < _SIGNIFICANCE
        found = np.where(holds, period, found)
    return np.where(found > 0, found, np.nan)


def _refined(period: Floats, group: Ints, gap_hours: Floats) -> Floats:
    """Least squares on ever longer gaps, as a small error in the period grows with each step."""
    for most in (3, 8, np.inf):
        steps = gap_hours / period[group]
        multiple = np.rint(steps)
        multiple *= (multiple <= most) & (np.abs(steps - multiple) < 0.25)
        sums = [np.bincount(group, multiple * each, len(period)) for each in (gap_hours, multiple)]
        period = sums[0] / sums[1]
    return period


@np.errstate(all="ignore")
def hours_since_round(group: Ints, failed_us: Ints, groups: int) -> tuple[Floats, Floats]:
    """Where a fleet's failures are found in rounds: each group's usual wait between rounds, and for
    each failure the hours since the round before. NaN elsewhere.

    A round is a cluster of failures. Storms give clusters too, but not evenly spaced ones.
    """
    order = order_by(group, failed_us)
    owner, at_us = group[order], failed_us[order]
    opens = (np.diff(owner, prepend=-1) != 0) | (np.diff(at_us, prepend=0) > _ROUND_BREAK_US)
    starts, round_of = np.flatnonzero(opens), np.cumsum(opens) - 1
    rounds = Timeline(owner[starts], at_us[starts])
    length = (at_us[np.roll(opens, -1)] - rounds.at_us).astype(float)
    waiter, waits = rounds.gaps
    usual = quantile_by(waiter, waits, groups, 0.5)
    on_time = np.bincount(waiter, np.abs(waits / usual[waiter] - 1) <= _MOST_SLIP, groups)
    count = np.bincount(rounds.owner, minlength=groups)
    holds = (count >= _LEAST_ROUNDS) & (on_time >= _LEAST_SHARE_ON_TIME * (count - 1))
    holds &= np.bincount(group, minlength=groups) >= _LEAST_FOUND_A_ROUND * count
    holds &= quantile_by(rounds.owner, length, groups, 0.9) <= _LONGEST_ROUND * usual
    usual = np.where(holds, usual, np.nan)
    wait, expected = np.diff(rounds.at_us, prepend=0), usual[rounds.owner]
    wait = np.where(rounds.follows & (wait < _SKIPPED_WAIT * expected), wait, expected)
    since = np.empty(len(group))
    since[order] = wait[round_of]
    return usual / HOUR_US, since / HOUR_US


@np.errstate(all="ignore")
def hours_since_inspection(
    group: Ints, asset: Ints, failed_us: Ints, inspections: Timeline, groups: int
) -> Floats:
    """For each failure found at a logged inspection, the hours since the one before; else NaN.

    It counts only in groups whose failures fall on inspections far more often than by chance,
    and where the inspections are routine, so that some of them find nothing.
    """
    if not inspections.owner.size or not asset.size:
        return np.full(len(asset), np.nan)
    origin = min(inspections.at_us.min(), failed_us.min()) - _FOUND_AFTER_US

    def place(owner: Ints, at_us: Ints) -> Ints:
        return owner << 36 | (at_us - origin) // 1_000_000

    places = place(inspections.owner, inspections.at_us)
    owner, at_us = np.append(inspections.owner, -1), np.append(inspections.at_us, 0)
    near = np.searchsorted(places, place(asset, failed_us - _FOUND_AFTER_US))
    is_found = (owner[near] == asset) & (at_us[near] <= failed_us + _FOUND_BEFORE_US)
    since = np.where(owner[near - 1] == asset, (failed_us - at_us[near - 1]) / HOUR_US, np.inf)

    assets = int(max(asset.max(), owner.max())) + 1
    gap_asset, gaps = inspections.gaps
    reach = _FOUND_BEFORE_US + _FOUND_AFTER_US
    covered = np.bincount(gap_asset, gaps.clip(0, reach), assets) / np.bincount(
        gap_asset, gaps, assets
    )
    inspected = np.isfinite(covered[asset])
    count, found = (np.bincount(group, rows, groups) for rows in (inspected, inspected & is_found))
    by_chance = np.bincount(group, np.nan_to_num(covered[asset]), groups) / count
    holds = (found >= _LEAST_FOUND) & (found >= 2 * by_chance * count)
    holds &= bdtrc(found - 1, count.astype(np.int64), by_chance) < _SIGNIFICANCE
    # An inspection that is made because something failed says nothing about when it did.
    visits = np.bincount(inspections.owner, minlength=assets)
    with_failure = np.bincount(owner[np.unique(near[is_found])], minlength=assets)
    routine = np.bincount(group, (1 - with_failure / visits.clip(1))[asset] * inspected, groups)
    holds &= routine >= 0.2 * count
    return np.where(is_found & holds[group], since, np.nan)
