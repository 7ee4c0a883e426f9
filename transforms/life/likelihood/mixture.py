"""Fits early failures mixed with wear-out: a share of exponential lives among Weibull ones.

A point is (offset, slope) of the Weibull as in `rows`, then the log of the early mean life in the
sample's unit, then the log odds of an early life.
"""

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
from scipy.special import expit, log_expit, logit

from wearline.transforms.life.distributions import Lives
from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.life.likelihood.rows import EXTREME_VALUE, LogAges
from wearline.transforms.numerics.arrays import Floats, Ints
from wearline.transforms.numerics.newton import Summit, maximise

_START_SHAPE = 3.0
# Each start: the share of failures taken as early, and how many deviations of log age below
# the mean they lie. The likelihood may have a peak for many early failures and one for a few.
_STARTS = ((0.25, 1.0), (0.08, 3.0))
# Windows may hide how early the early failures are. A normal prior on the log of their mean
# life, with this deviation, then keeps it finite.
_EARLY_MEAN_DOUBT = 3.0
_USUAL_LOG_EARLY_MEAN = -2.0


@dataclass(frozen=True)
class MixtureLikelihood:
    sample: LogAges
    prior_precision: Floats

    def __call__(self, point: Floats, groups: Ints) -> tuple[Floats, Floats, Floats]:
        offset, slope, log_early_mean, log_odds = point.T
        distance, precision = log_early_mean - _USUAL_LOG_EARLY_MEAN, self.prior_precision[groups]
        value = -precision * distance**2 / 2
        gradient, hessian = np.zeros((groups.size, 4)), np.zeros((groups.size, 4, 4))
        gradient[:, 2], hessian[:, 2, 2] = -precision * distance, -precision
        for kind in self.sample.kinds:
            rows = kind.only(groups)
            spread, total, weight = rows.segments.spread, rows.segments.sum, rows.weight
            worn = rows.terms(EXTREME_VALUE, offset, slope)
            early = rows.terms(EXTREME_VALUE, log_early_mean, np.ones(groups.size))
            as_early = early.value + spread(log_expit(log_odds))
            both = np.logaddexp(as_early, worn.value + spread(log_expit(-log_odds)))
            chance, share = np.exp(as_early - both), spread(expit(log_odds))
            is_early, is_worn = weight * chance, weight * (1 - chance)
            value += total(weight * both)
            scores = (is_worn * worn.o, is_worn * worn.s, is_early * early.o)
            gradient += np.column_stack([*map(total, scores), total(is_early - weight * share)])
            # The mean of the two parts' Hessians, plus the variance of their gradients.
            own = {
                (0, 0): is_worn * worn.oo,
                (0, 1): is_worn * worn.os,
                (1, 1): is_worn * worn.ss,
                (2, 2): is_early * early.oo,
                (3, 3): -weight * share * (1 - share),
            }
            gap, doubt = (-worn.o, -worn.s, early.o, 1.0), is_early * (1 - chance)
            for i, j in combinations_with_replacement(range(4), 2):
                hessian[:, i, j] += total(doubt * gap[i] * gap[j] + own.get((i, j), 0.0))
        return value, gradient, hessian + np.triu(hessian, 1).transpose(0, 2, 1)


def fit_mixture(table: LifeTable) -> tuple[LogAges, list[Summit]]:
    """The peak reached from each start, for groups that each have a failure."""
    sample, total = LogAges.of(table), table.segments.sum
    likelihood = MixtureLikelihood(sample, table.has_windows / _EARLY_MEAN_DOUBT**2)
    unit = table.segments.spread(np.exp(sample.log_unit))
    worn = (table.exit_hours / unit) ** _START_SHAPE - (table.entry_hours / unit) ** _START_SHAPE
    peaks = []
    for share, deviations in _STARTS:
        start = (
            np.log(total(table.count * worn) / (table.failures * (1 - share))),
            np.full(table.groups, _START_SHAPE),
            -deviations * sample.log_age_spread,
            logit(share * table.failures / total(table.count)),
        )
        peaks.append(maximise(likelihood, np.column_stack(start)))
    return sample, peaks


def mixed_lives(points: Floats, log_unit: Floats) -> Lives:
    offset, slope, log_early_mean, log_odds = points.T
    return Lives(
        shape=slope,
        scale_hours=np.exp(offset / slope + log_unit),
        log_sigma=np.full(slope.size, np.nan),
        early_share=expit(log_odds),
        early_mean_hours=np.exp(log_early_mean + log_unit),
    )
