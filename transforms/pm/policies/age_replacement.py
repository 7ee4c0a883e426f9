"""One life of a part that a failure renews, under each replacement policy.

By the renewal-reward theorem a long-run rate is what one cycle holds over its mean length. The
first-call-after policy is King and Thompson's. Times are operating hours. Arguments broadcast.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gamma

from wearline.transforms.life.distributions import Lives
from wearline.transforms.numerics.arrays import Flags, Floats, slices
from wearline.transforms.numerics.special import gamma_above, gamma_below
from wearline.transforms.pm.policies.imperfect_pm import cumulative_hazard

# Survival past this much cumulative hazard is 1e-11, and is left out.
_NEGLIGIBLE_HAZARD = 25.0
_CALL_RULE, _WAIT_RULE, _SHORT_RULE = (
    ((nodes + 1) / 2, weights / 2)
    for nodes, weights in map(np.polynomial.legendre.leggauss, (32, 16, 5))
)
"""Gauss's nodes and weights, from 0 to 1."""
_CASES_AT_ONCE = 1024
# Intervals are taken singly at first, then in ever wider blocks over which the hazard is level.
_BLOCK_EDGES = np.unique(np.append(np.arange(12), np.round(12 * 1.14 ** np.arange(133))))
_BLOCKS_AT_ONCE = 12
_TIME_STEPS = 500
_RENEWALS_AT_ONCE = 128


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
    hours = mean_life_hours(shape, scale_hours) * gamma_below(np.divide(1, shape), hazard)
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
    # In units of the scale. A threshold past `worn_out` has no span, and must not overflow.
    cases = shape, np.minimum(threshold, worn_out) / scale, span / scale, span / calls
    alive, failing = _while_waiting(*(each.ravel() for each in cases)).reshape(2, *span.shape)
    waited, failed = alive * span, failing * shape * span / scale
    return Cycle(before.failures + failed, waited / calls, before.hours + waited)


def _while_waiting(shape: Floats, start: Floats, span: Floats, calls: Floats) -> Floats:
    """The means of R S, and of R S H / age, over a span in which so many calls are expected."""
    nodes, weights = _CALL_RULE
    means = np.empty((2, shape.size))
    for some in slices(shape.size, _CASES_AT_ONCE):
        age = span[some] * nodes[:, None]
        age += start[some]
        hazard, alive = age ** shape[some], calls[some] * -nodes[:, None]
        alive -= hazard
        means[0, some] = weights @ np.exp(alive, out=alive)
        alive *= hazard
        alive /= age
        means[1, some] = weights @ alive
    return means


def any_life_cycle(lives: Lives, age_hours: Floats) -> Cycle:
    """Age replacement for a life that need not be a Weibull. Each life has a row of ages."""
    hazard = lives.cumulative_hazard(age_hours)
    return Cycle(-np.expm1(-hazard), np.exp(-hazard), lives.hours_run(age_hours))


def any_life_first_call_cycle(
    lives: Lives, threshold_hours: Floats, call_interval_hours: Floats
) -> Cycle:
    """First call after for such a life: age replacement, averaged over the age of the visit."""
    # Cubing spreads the nodes over the long waits, where the integrand is not smooth.
    roots, weights = _WAIT_RULE
    waits = -3 * call_interval_hours[:, None, None] * np.log(roots)
    ages = threshold_hours.reshape(len(waits), -1, 1) + waits
    cycle = any_life_cycle(lives, ages.reshape(len(waits), -1))
    shape = (*threshold_hours.shape, roots.size)
    return Cycle(
        *(np.vecdot(each.reshape(shape), 3 * weights * roots**2) for each in vars(cycle).values())
    )


def imperfect_pm_cycle(
    shape: ArrayLike, scale_hours: ArrayLike, interval_hours: ArrayLike, factor: ArrayLike
) -> Cycle:
    """From new to the first failure, with an imperfect PM every interval.

    With a factor of 1 the rates equal those of age replacement. They are within 0.5% of the sum
    taken interval by interval.
    """
    arrays = _floats(shape, scale_hours, interval_hours, factor)
    cases = np.stack([array.ravel() for array in arrays])
    hours, pms, worn = np.zeros((3, cases.shape[1]))
    rows = np.arange(worn.size)
    for first in range(0, _BLOCK_EDGES.size - 1, _BLOCKS_AT_ONCE):
        edges = _BLOCK_EDGES[first : first + _BLOCKS_AT_ONCE + 1, None]
        shape, scale, interval, factor = cases[:, rows]
        width = np.diff(edges, axis=0)
        age = (edges[:-1] + (width - 1) / 2) * (1 - factor) * interval
        before = np.minimum(cumulative_hazard(age, shape, scale), 500)
        hazard = np.clip(cumulative_hazard(age + interval, shape, scale) - before, 1e-300, 500)
        by_end = worn[rows] + np.cumsum(width * hazard, axis=0)
        begun = np.exp(width * hazard - by_end) * np.expm1(-width * hazard) / np.expm1(-hazard)
        run = _mean_run(cases[:, rows], age, before, hazard, begun > 1e-6)
        hours[rows] += (begun * run).sum(axis=0)
        pms[rows] += (begun * np.exp(-hazard)).sum(axis=0)
        worn[rows] = by_end[-1]
        if not (rows := rows[worn[rows] < 14]).size:
            break
    return Cycle(*(array.reshape(arrays[0].shape) for array in (-np.expm1(-worn), pms, hours)))


def _mean_run(cases: Floats, age: Floats, before: Floats, hazard: Floats, needed: Flags) -> Floats:
    """Mean hours run in an interval, given survival to its start. A case is a column."""
    shape, scale, length, _ = cases
    run = np.zeros(before.shape)
    for node, weight in zip(*_SHORT_RULE, strict=True):
        reached = cumulative_hazard(age + length * node, shape, scale)
        run += np.exp(np.minimum(before - reached, 0)) * (length * weight)
    # Quadrature fails where survival drops steeply; the exact form is kept for there, being slow.
    hard = np.nonzero(needed & (hazard > 2))
    order, start = 1 / shape[hard[1]], before[hard]
    tail = gamma_above(order, start) - gamma_above(order, start + hazard[hard])
    run[hard] = mean_life_hours(shape, scale)[hard[1]] * np.exp(start) * tail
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
    terms = _floats(shape, scale_hours, threshold_hours, call_interval_hours)
    table = np.column_stack([array.ravel() for array in terms])
    cases, case = np.unique(table, axis=0, return_inverse=True)
    time, case = np.broadcast_arrays(np.asarray(hours, dtype=float), case.reshape(terms[0].shape))
    case = case.ravel()
    step = np.full(len(cases), 1e-9)
    np.maximum.at(step, case, time.ravel() / _TIME_STEPS)
    survival = np.empty((len(cases), _TIME_STEPS + 1))
    for some in slices(len(cases), _RENEWALS_AT_ONCE):
        survival[some] = _solve_renewal(cases[some], step[some, None])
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
    kept = 1 - kernel[:, :1]
    backward = kernel[:, :0:-1] / kept
    survival[:, 1:] /= kept
    for node, column in enumerate(survival.T[1:], start=1):
        column += np.vecdot(backward[:, -node:], survival[:, :node])
    return np.minimum.accumulate(np.clip(survival, 0, 1), axis=1)


def _floats(*values: ArrayLike) -> tuple[Floats, ...]:
    return np.broadcast_arrays(*(np.asarray(value, dtype=float) for value in values))
