"""Where a log really begins and ends, when a few stray rows lie far outside the rest.

A mistyped year, or one late order after the export all but stopped, would otherwise add months
or years of running without a failure.
"""

import numpy as np

from wearline.transforms.numerics.arrays import Ints
from wearline.transforms.observation.calendars import DAY_US

_LEAST_EVENTS = 50
_MOST_STRAYS, _MOST_STRAY_SHARE = 20, 0.02
_LEAST_SILENCE_US = 180 * DAY_US
# A yearly shutdown or an off season has been seen before, so the silence must dwarf earlier gaps.
_LONGEST_GAPS = 3
_RECENT_EVENTS = 100
_LEAST_FALL = 30


def busy_span(at_us: Ints) -> tuple[int, int]:
    """The first and last instants of the log's body. `at_us` is sorted, with no repeats."""
    early, late = _strays_at_end(-at_us[::-1]), _strays_at_end(at_us)
    return int(at_us[early]), int(at_us[-1 - late])


def _strays_at_end(at_us: Ints) -> int:
    """The split with the best Poisson likelihood, if the rate all but vanishes after it."""
    if len(at_us) < _LEAST_EVENTS:
        return 0
    most = min(_MOST_STRAYS, int(_MOST_STRAY_SHARE * len(at_us)))
    strays = np.arange(1, most + 1)
    last = len(at_us) - 1 - strays
    recent = min(_RECENT_EVENTS, len(at_us) // 2)
    silence = at_us[-1] - at_us[last]
    expected = recent * (silence / (at_us[last] - at_us[last - recent]))
    # The other end may have strays of its own.
    longest_gap = np.maximum.accumulate(np.diff(at_us[most:]))[last - most - 1]
    is_cut = (expected >= _LEAST_FALL * strays) & (silence >= _LEAST_SILENCE_US)
    is_cut &= silence > _LONGEST_GAPS * longest_gap
    if not is_cut.any():
        return 0
    # One rate for all splits, so that their likelihoods can be compared.
    expected = silence * (expected[-1] / silence[-1])
    evidence = expected - strays - strays * np.log(expected / strays)
    return int(strays[np.argmax(np.where(is_cut, evidence, -np.inf))])
