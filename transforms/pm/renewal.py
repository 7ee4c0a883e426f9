"""One life of a part that a failure renews, under each replacement policy.

By the renewal-reward theorem a long-run rate is what one cycle holds over its mean length. The
first-call-after policy is King and Thompson's. Times are operating hours. Arguments broadcast.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gamma, gammainc, gammaincc

from transforms.pm.imperfect import Floats, cumulative_hazard

# Survival past this much cumulative hazard is 1e-11, and is left out.
_NEGLIGIBLE_HAZARD = 25.0
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)
# Intervals are taken singly at first, then in ever wider blocks over which the hazard is level.
_BLOCK_WIDTHS = np.concatenate([np.ones(8), np.ceil(1.25 ** np.arange(1, 100))])
_TIME_STEPS = 500


@dataclass(frozen=True)
class Cycle:
    """Expected failures, PMs and operating hours from one renewal to the next."""

    failures: Floats
    pms: Floats
    hours: Floats


def mean_life_hours(shape: ArrayLike, scale_hours: ArrayLike) -> Floats:
    """The Weibull mean."""
    return scale_hours * gamma(1 + np.divide(1, shape))


def age_replacement_cycle(shape: ArrayLike, scale_hours: ArrayLike, age_hours: ArrayLike) -> Cycle:
    """Replace at `age_hours`, or at failure if that comes first."""
    hazard = cumulative_hazard(age_hours, shape, scale_hours)
    hours = mean_life_hours(shape, scale_hours) * gammainc(np.divide(1, shape), hazard)
    return Cycle(-np.expm1(-hazard), np.exp(-hazard), np.where(hazard < 1e-14, age_hours, hours))


def first_call_cycle(
    shape: ArrayLike,
    scale_hours: ArrayLike,
    threshold_hours: ArrayLike,
    call_interval_hours: ArrayLike,
) -> Cycle:
    """Replace at the first call after the threshold age; calls come at exponential intervals.

    With S(t) = exp(-(t - threshold) / M) past the threshold and 1 before it, the fraction failed
    is the integral of f(t) S(t) and the cycle length is the integral of R(t) S(t).
    """
    before = age_replacement_cycle(shape, scale_hours, threshold_hours)
    shape, scale, threshold, calls = _floats(
        shape, scale_hours, threshold_hours, call_interval_hours
    )
    reached = cumulative_hazard(threshold, shape, scale)
    worn_out = scale * (np.minimum(reached, 1e3) + _NEGLIGIBLE_HAZARD) ** (1 / shape)
    span = np.clip(worn_out - threshold, 0, _NEGLIGIBLE_HAZARD * calls)
    waited, failed = np.zeros(span.shape), np.zeros(span.shape)
    for node, weight in zip(_NODES, _WEIGHTS, strict=True):
        wait = span * (node + 1) / 2
        hazard = np.minimum(cumulative_hazard(threshold + wait, shape, scale), 1e4)
        alive = np.exp(-hazard - wait / calls) * (span * weight / 2)
        waited += alive
        failed += alive * shape * hazard / (threshold + wait)
    return Cycle(before.failures + failed, waited / calls, before.hours + waited)


def imperfect_pm_cycle(
    shape: ArrayLike, scale_hours: ArrayLike, interval_hours: ArrayLike, factor: ArrayLike
) -> Cycle:
    """From new to the first failure, with an imperfect PM every interval.

    With a factor of 1 the rates equal those of age replacement. They are within 0.2% of the sum
    taken interval by interval.
    """
    arrays = _floats(shape, scale_hours, interval_hours, factor)
    shape, scale, interval, factor = (array.ravel() for array in arrays)
    mean = mean_life_hours(shape, scale)
    hours, pms, alive = np.zeros(shape.size), np.zeros(shape.size), np.ones(shape.size)
    rows, done = np.arange(shape.size), 0.0
    for width in _BLOCK_WIDTHS:
        age = (done + (width - 1) / 2) * (1 - factor[rows]) * interval[rows]
        before = np.minimum(cumulative_hazard(age, shape[rows], scale[rows]), 500)
        after = cumulative_hazard(age + interval[rows], shape[rows], scale[rows])
        hazard = np.maximum(after - before, 1e-300)
        begun = alive[rows] * np.expm1(-width * hazard) / np.expm1(-hazard)
        run = _mean_run(shape[rows], mean[rows], interval[rows], before, after)
        hours[rows] += begun * run
        pms[rows] += begun * np.exp(-hazard)
        alive[rows] *= np.exp(-width * hazard)
        rows, done = rows[alive[rows] > 1e-7], done + width
        if not rows.size:
            break
    return Cycle(*(array.reshape(arrays[0].shape) for array in (1 - alive, pms, hours)))


def _mean_run(shape: Floats, mean: Floats, length: Floats, before: Floats, after: Floats) -> Floats:
    """Mean hours run in an interval, given survival to its start."""
    hazard = after - before
    # The incomplete gamma function is slow, and a small hazard needs only a series in it. The
    # hazard builds as a power of time: 1 in an old part, and the shape in a new one.
    power = 1 + (shape - 1) * (before == 0)
    run = length * (1 - hazard / (power + 1))
    hard = hazard > 1e-3
    order, start, end = 1 / shape[hard], before[hard], after[hard]
    run[hard] = mean[hard] * np.exp(start) * (gammaincc(order, start) - gammaincc(order, end))
    return run


def first_call_reliability(
    hours: ArrayLike,
    shape: ArrayLike,
    scale_hours: ArrayLike,
    threshold_hours: ArrayLike,
    call_interval_hours: ArrayLike,
) -> Floats:
    """The chance of no failure from new to `hours` under first call after.

    It solves the renewal equation numerically on an even grid up to the longest time asked for.
    """
    time, *others = _floats(hours, shape, scale_hours, threshold_hours, call_interval_hours)
    table = np.column_stack([array.ravel() for array in others])
    cases, case = np.unique(table, axis=0, return_inverse=True)
    step = np.full(len(cases), 1e-9)
    np.maximum.at(step, case, time.ravel() / _TIME_STEPS)
    survival = _solve_renewal(cases, step[:, None])
    position = np.minimum(time.ravel() / step[case], _TIME_STEPS - 1e-9)
    node = position.astype(int)
    left, right = survival[case, node], survival[case, node + 1]
    return (left + (position - node) * (right - left)).reshape(time.shape)


def _solve_renewal(cases: Floats, step: Floats) -> Floats:
    shape, scale, threshold, calls = cases.T[:, :, None]
    time = step * np.arange(_TIME_STEPS + 2)
    wait = np.maximum(time - threshold, 0) / calls
    # Each cell's chance of a planned change sits at its mean time, split between the two nodes.
    width = np.maximum(np.diff(wait), 1e-6)
    at = threshold + calls * (wait[:, :-1] + 1 + width * np.exp(-width) / np.expm1(-width))
    changed = -np.diff(np.exp(-wait)) * np.exp(-cumulative_hazard(at, shape, scale))
    late = np.clip((at - time[:, :-1]) / step, 0, 1)
    kernel = changed * (1 - late)
    kernel[:, 1:] += (changed * late)[:, :-1]
    survival = np.exp(-cumulative_hazard(time, shape, scale) - wait)[:, :-1]
    # A change in the cell after a node has not happened by that node.
    survival[:, 1:] -= (changed * (1 - late))[:, 1:]
    for node in range(1, _TIME_STEPS + 1):
        survival[:, node] += (kernel[:, 1 : node + 1] * survival[:, node - 1 :: -1]).sum(axis=1)
        survival[:, node] /= 1 - kernel[:, 0]
    return np.minimum.accumulate(np.clip(survival, 0, 1), axis=1)


def _floats(*values: ArrayLike) -> tuple[Floats, ...]:
    return np.broadcast_arrays(*(np.asarray(value, dtype=float) for value in values))
