"""Expected failures over time of a part that each failure makes new."""

import numpy as np

from wearline.transforms.numerics.arrays import Floats

CELLS = 96
# After this many mean lives the failures come at their long-run rate.
LIVES = 12


def lattice_hours(horizon_hours: Floats, mean_hours: Floats) -> Floats:
    """For each part, the times at which `later_failures` needs its survival: ends and middles."""
    span = np.minimum(horizon_hours, LIVES * mean_hours)
    return span[:, None] * np.linspace(0, 1, 2 * CELLS + 1)


def later_failures(hours: Floats, lattice: Floats, survival: Floats, mean_hours: Floats) -> Floats:
    """Expected failures after the first, by each row's `hours`: N - F, where N = F + N * dF.

    F is 1 - `survival`. Lives are moved onto the lattice in a way that keeps their mean, so the
    error does not grow with time. Past the lattice, failures come at one in `mean_hours`. The first
    failure is left to the caller, who has it exactly; the rest is smooth enough to interpolate.
    """
    ends, middles = survival[:, ::2], survival[:, 1::2]
    counts = _solve((ends[:, :-1] + 4 * middles + ends[:, 1:]) / 6, 1 - ends) - (1 - ends)
    span = lattice[:, -1:]
    position = np.minimum(hours / span, 1) * CELLS
    cell = np.minimum(position.astype(np.intp), CELLS - 1)
    left, right = (np.take_along_axis(counts, cell + side, axis=1) for side in (0, 1))
    beyond = np.maximum(hours - span, 0) / mean_hours[:, None]
    return left + (right - left) * (position - cell) + beyond


def _solve(running: Floats, failed: Floats) -> Floats:
    """At each node exactly one life is under way, which gives the lives that start there."""
    running, failed = np.ascontiguousarray(running.T), np.ascontiguousarray(failed.T)
    starts, counts = np.zeros_like(running), np.zeros_like(failed)
    for node in range(CELLS):
        under_way = np.einsum("ij,ij->j", starts[:node], running[node:0:-1])
        starts[node] = (1 - under_way) / running[0]
        counts[node + 1] = np.einsum("ij,ij->j", starts[: node + 1], failed[node + 1 : 0 : -1])
    return counts.T
