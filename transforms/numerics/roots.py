"""Many one-dimensional root searches at once.

SciPy's elementwise solvers take no derivative, and each evaluation here is a pass over the fleet.
"""

from collections.abc import Callable

import numpy as np

from wearline.transforms.numerics.arrays import Floats, Ints

MAX_STEPS = 80
# From here on every other step halves the bracket, so that a slow search still ends.
PATIENT_STEPS = 12


def find_roots(
    function: Callable[[Floats, Ints], tuple[Floats, Floats]],
    start: Floats,
    lower: Floats | float,
    upper: Floats | float,
    tolerance: float,
    secant: bool = False,
) -> Floats:
    """Newton's method kept inside a bracket, for functions that rise through zero.

    `function(x, searches)` gives the value and slope for the searches still open. With `secant`
    the slope need only be rough, as it is used for the first step alone. Each search stops on its
    own once its step is under `tolerance`, so none affects another.
    """
    low, high = np.full(start.size, lower), np.full(start.size, upper)
    x = np.clip(start, low, high)
    roots = x.copy()
    searches = np.arange(start.size)
    last_x = last_value = x
    for step in range(MAX_STEPS):
        if searches.size == 0:
            break
        value, slope = function(x, searches)
        if secant and step > 0:
            slope = (value - last_value) / (x - last_x)
        low, high = np.where(value < 0, x, low), np.where(value > 0, x, high)
        proposal = np.where(value == 0, x, x - value / slope)
        accepted = (proposal >= low) & (proposal <= high) & ((slope < np.inf) | (value == 0))
        if step >= PATIENT_STEPS and step % 2 == 0:
            accepted = value == 0
        following = np.where(accepted, proposal, (low + high) / 2)
        roots[searches] = following
        still = np.flatnonzero(np.abs(following - x) > tolerance)
        last_x, last_value = x[still], value[still]
        x, low, high, searches = following[still], low[still], high[still], searches[still]
    return roots
