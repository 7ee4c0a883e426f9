"""Fits early failures mixed with wear-out: a share of exponential lives among Weibull ones.

A point is (offset, slope) of the Weibull as in `rows`, then the log of the early mean life in the
sample's unit, then the log odds of an early life.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, log_expit, logit

from wearline.transforms.life.distributions import Lives
from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.life.likelihood.rows import EXTREME_VALUE, LogAges, Terms
from wearline.transforms.numerics.arrays import Floats, Ints, slices, take
from wearline.transforms.numerics.newton import Summit, maximise
from wearline.transforms.numerics.special import log_add_exp

_START_SHAPE = 3.0
# Each start: the share of failures taken as early, and how many deviations of log age below
# the mean they lie. The likelihood may have a peak for many early failures and one for a few.
_STARTS = ((0.25, 1.0), (0.08, 3.0))
# Windows may hide how early the early failures are. A normal prior on the log of their mean
# life, with this deviation, then keeps it finite.
_EARLY_MEAN_DOUBT = 3.0
_USUAL_LOG_EARLY_MEAN = -2.0
# Where each cell of the Hessian is among the cells of its upper half.
_PLACE = np.array([[0, 1, 2, 3], [1, 4, 5, 6], [2, 5, 7, 8], [3, 6, 8, 9]])
_SUMS = 16


@dataclass(frozen=True)
class MixtureLikelihood:
    sample: LogAges
    prior_precision: Floats

    def __call__(self, point: Floats, groups: Ints) -> tuple[Floats, Floats, Floats]:
        offset, slope, log_early_mean, log_odds = point.T
        share, logs = expit(log_odds), log_expit([log_odds, -log_odds])
        sums = np.zeros((_SUMS, groups.size))
        for kind in self.sample.kinds:
            rows = kind.only(groups)
            worn = rows.terms(EXTREME_VALUE, offset, slope)
            early = rows.terms(EXTREME_VALUE, log_early_mean, np.ones(groups.size))
            sums += rows.segments.sum(_mixed(worn, early, rows.segments.spread(logs), rows.weight))
        value, weight, gradient, upper = sums[0], sums[1], sums[2:6], sums[6:]
        distance, precision = log_early_mean - _USUAL_LOG_EARLY_MEAN, self.prior_precision[groups]
        gradient[2:] -= precision * distance, weight * share
        upper[_PLACE[2, 2]] -= precision
        upper[_PLACE[3, 3]] -= weight * share * (1 - share)
        return value - precision * distance**2 / 2, gradient.T, upper.T[:, _PLACE]


def _mixed(worn: Terms, early: Terms, log_shares: Floats, weight: Floats) -> Floats:
    """For each row: its value, its weight, its gradient and the upper half of its Hessian.

    Terms that depend on the early share alone are left to the caller.
    """
    as_early = early.value + log_shares[0]
    both = log_add_exp(as_early, worn.value + log_shares[1])
    chance = np.exp(as_early - both)
    is_early, is_worn = weight * chance, weight * (1 - chance)
    terms = np.empty((_SUMS, weight.size))
    terms[:2] = weight * both, weight
    gradient, upper = terms[2:6], terms[6:]
    # The mean of the two parts' Hessians, plus the variance of their gradients.
    gap = np.array([-worn.o, -worn.s, early.o, np.ones(weight.size)])
    np.multiply(gap[:2], -is_worn, out=gradient[:2])
    np.multiply(gap[2:], is_early, out=gradient[2:])
    for i, doubted in enumerate(gap * (is_early * (1 - chance))):
        np.multiply(doubted, gap[i:], out=upper[_PLACE[i, i] : _PLACE[i, 3] + 1])
    upper[_PLACE[0, 0]] += is_worn * worn.oo
    upper[_PLACE[0, 1]] += is_worn * worn.os
    upper[_PLACE[1, 1]] += is_worn * worn.ss
    upper[_PLACE[2, 2]] += is_early * early.oo
    return terms


def fit_mixture(table: LifeTable) -> tuple[LogAges, list[Summit]]:
    """The peak reached from each start, for groups that each have a failure."""
    sample, total = LogAges.of(table), table.segments.sum
    likelihood = MixtureLikelihood(sample, table.has_windows / _EARLY_MEAN_DOUBT**2)
    unit = table.segments.spread(np.exp(sample.log_unit))
    worn = (table.exit_hours / unit) ** _START_SHAPE - (table.entry_hours / unit) ** _START_SHAPE
    starts = []
    for share, deviations in _STARTS:
        start = (
            np.log(total(table.count * worn) / (table.failures * (1 - share))),
            np.full(table.groups, _START_SHAPE),
            -deviations * sample.log_age_spread,
            logit(share * table.failures / total(table.count)),
        )
        starts.append(np.column_stack(start))
    group = np.tile(np.arange(table.groups), len(starts))
    peaks = maximise(lambda point, searches: likelihood(point, group[searches]), np.vstack(starts))
    return sample, [take(peaks, rows) for rows in slices(group.size, table.groups)]


def mixed_lives(points: Floats, log_unit: Floats) -> Lives:
    offset, slope, log_early_mean, log_odds = points.T
    return Lives(
        shape=slope,
        scale_hours=np.exp(offset / slope + log_unit),
        log_sigma=np.full(slope.size, np.nan),
        early_share=expit(log_odds),
        early_mean_hours=np.exp(log_early_mean + log_unit),
    )
