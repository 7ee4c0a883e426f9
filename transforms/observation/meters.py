"""Hour-meter readings that were mistyped.

A meter never runs back, nor faster than the clock. Where readings break that rule, the fewest
changes that restore it are taken: leave out some readings, or accept that the meter was changed.
"""

import numpy as np

from wearline.transforms.numerics.arrays import Flags, Floats, Ints

SLACK_HOURS = 24
"""For dates without times, and for readings taken late."""
_MOST_IN_A_ROW = 4
# Against 1 for each reading left out. A new meter starts near 0; a used one is rarer.
_NEW_METER_COST, _OTHER_METER_COST = 1.5, 3.5
# Among equally few changes, keep the readings that are nearest to the asset's usual pace.
_PACE_COST = 0.05


def mistyped_readings(asset: Ints, at_hours: Floats, meter_hours: Floats) -> Flags:
    """The readings are sorted by asset and then by time."""
    same = np.diff(asset) == 0
    gain, elapsed = np.diff(meter_hours), np.diff(at_hours)
    fits = same & (gain >= 0) & (gain <= elapsed + SLACK_HOURS)
    mistyped = np.zeros(len(asset), dtype=bool)
    breaks = np.flatnonzero(same & ~fits)
    if not breaks.size:
        return mistyped
    gained, passed = (np.bincount(asset[1:], fits * hours) for hours in (gain, elapsed))
    pace = gained / np.maximum(passed, 1)
    reach = _MOST_IN_A_ROW + 1
    apart = (np.diff(breaks) > 2 * reach) | (np.diff(asset[breaks]) != 0)
    for run in np.split(breaks, np.flatnonzero(apart) + 1):
        owner = asset[run[0]]
        first, after = np.searchsorted(asset, [owner, owner + 1])
        rows = slice(max(first, run[0] - reach), min(after, run[-1] + 2 + reach))
        mistyped[rows] |= _left_out(
            at_hours[rows].tolist(), meter_hours[rows].tolist(), pace[owner]
        )
    return mistyped


def _left_out(at_hours: list[float], meter_hours: list[float], pace: float) -> Flags:
    """The cheapest path through the readings, by dynamic programming."""

    def step_cost(before: int, after: int) -> float:
        gain, elapsed = meter_hours[after] - meter_hours[before], at_hours[after] - at_hours[before]
        most = elapsed + SLACK_HOURS
        if 0 <= gain <= most:
            return _PACE_COST * abs(gain - pace * elapsed) / most
        return _NEW_METER_COST if meter_hours[after] <= most else _OTHER_METER_COST

    count = len(at_hours)
    best: list[tuple[float, int]] = []
    for row in range(count):
        earlier = range(max(0, row - _MOST_IN_A_ROW - 1), row)
        ways = [(best[way][0] + row - way - 1 + step_cost(way, row), way) for way in earlier]
        best.append(min([(float(row), -1), *ways]))
    row = min(range(count), key=lambda last: best[last][0] + count - 1 - last)
    left_out = np.ones(count, dtype=bool)
    while row >= 0:
        left_out[row], row = False, best[row][1]
    return left_out
