"""One-dimensional searches on a log scale, run for every row at once."""

from collections.abc import Callable

import numpy as np

from wearline.transforms.numerics.arrays import Flags, Floats

GOLDEN_SHARE = (np.sqrt(5) - 1) / 2
_SCAN_POINTS = 20
_GOLDEN_STEPS = 28


def minimise(
    function: Callable[[Floats], Floats], low: Floats, high: Floats, steps: int = _GOLDEN_STEPS
) -> Floats:
    """Where each row's function is least in [low, high], by default to 1e-6.

    An end is found exactly. The function takes one value a row, or a matrix of them. A scan comes
    first, because cost curves level off at long intervals and would mislead a golden section.
    """
    rows = np.arange(low.size)
    scan = np.geomspace(np.minimum(low, high), high, _SCAN_POINTS, axis=1)
    values = np.nan_to_num(function(scan), nan=np.inf, posinf=np.inf)
    best = values.argmin(axis=1)
    start = np.log(scan[rows, np.maximum(best - 1, 0)])
    end = np.log(scan[rows, np.minimum(best + 1, _SCAN_POINTS - 1)])
    inner = start + GOLDEN_SHARE * (end - start)
    inner_value = function(np.exp(inner))
    # `inner` is always the golden point nearer to `end`, whichever side `end` is on.
    for _ in range(steps):
        probe = end + GOLDEN_SHARE * (start - end)
        value = function(np.exp(probe))
        better = value < inner_value
        start, end = np.where(better, start, end), np.where(better, inner, probe)
        inner, inner_value = np.where(better, probe, inner), np.where(better, value, inner_value)
    return np.where(inner_value < values[rows, best], np.exp(inner), scan[rows, best])


def boundary(holds: Callable[[Floats], Flags], good: Floats, bad: Floats, steps: int) -> Floats:
    """The point nearest to `bad` at which a condition holds, by bisection from `good`."""
    reached = holds(bad)
    edge = bad
    for _ in range(steps):
        middle = np.sqrt(good * bad)
        inside = holds(middle)
        good, bad = np.where(inside, middle, good), np.where(inside, bad, middle)
    return np.where(reached, edge, good)
