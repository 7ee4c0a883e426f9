"""Long stretches in which a whole log has no event: a shutdown, or an export that is missing."""

import numpy as np

from wearline.transforms.numerics.arrays import Ints
from wearline.transforms.observation.calendars import DAY_US

_LEAST_SILENCE_US = 60 * DAY_US
_MOST_SILENCES = 3
_LEAST_GAPS, _ODD_MEAN_GAPS = 10, 25
# A Poisson log of 100 events has a gap of 12 mean gaps once in 1,600 logs. Real logs come in
# bursts, so the silence must also dwarf the longest of the other gaps.
_SURE_GAPS, _SURE_MEAN_GAPS, _SURE_LONGEST_GAPS = 30, 12, 2.5
_SURE_DAYS_EACH_SIDE = 8


def long_silences(days_us: Ints) -> list[tuple[int, bool]]:
    """The row after which each silence begins, and whether it is surely no chance.

    `days_us` has the days with an event, in order, on the working clock.
    """
    gaps = np.diff(days_us).astype(float)
    if len(gaps) < _LEAST_GAPS:
        return []
    order = np.argsort(-gaps, kind="stable")
    for count in range(_MOST_SILENCES if len(gaps) >= _SURE_GAPS else 0, 0, -1):
        rows, others = order[:count], gaps[order[count:]]
        least = max(_SURE_MEAN_GAPS * others.mean(), _SURE_LONGEST_GAPS * others[0])
        if gaps[rows[-1]] > max(least, _LEAST_SILENCE_US):
            inside = np.minimum(rows + 1, len(gaps) - rows) >= _SURE_DAYS_EACH_SIDE
            return sorted(zip(rows.tolist(), inside.tolist(), strict=True))
    is_odd = gaps[order[0]] > max(_ODD_MEAN_GAPS * gaps[order[1:]].mean(), _LEAST_SILENCE_US)
    return [(int(order[0]), False)] if is_odd else []
