"""Gives a lognormal life its share of a group's draws, where it fits about as well as a Weibull.

`life_models` names a lognormal only on strong evidence. But the two lives call for very different
intervals, so a plan that ignored weaker evidence would often change the part far too late.
"""

import numpy as np
from scipy.special import expit, ndtri

from wearline.transforms.life.distributions import Lives
from wearline.transforms.life.likelihood.rows import NORMAL
from wearline.transforms.life.likelihood.two_parameters import fit_law
from wearline.transforms.life.weibull.fit import fit_weibull
from wearline.transforms.numerics.arrays import Flags, take
from wearline.transforms.pm.posterior.draws import (
    DRAWS,
    OTHER_SHARES,
    SCALE_SHARES,
    SHAPE_SHARES,
    with_rows,
)
from wearline.transforms.pm.posterior.weibull import Lifetimes

_PRIOR_LOG_ODDS = np.log(1 / 2)
# Fewer failures cannot tell the two lives apart. With more, the life model's own choice is safe.
_FAILURES = (35, 150)
# Above this a lognormal would lengthen the interval, which is the costlier way to be wrong.
_STEEPEST_SHAPE = 2


@np.errstate(all="ignore")
def with_lognormal_share(draws: Lives, lifetimes: Lifetimes, allowed: Flags) -> Lives:
    """`draws` are Weibull lives, with a row for each group of `lifetimes`."""
    aged = ~lifetimes.is_first
    failures = np.bincount(lifetimes.group, lifetimes.failed & aged, allowed.size)
    wanted = allowed & (failures.clip(*_FAILURES) == failures)
    shape = draws.shape[:, DRAWS // 2]
    wanted &= (shape > 1) & (shape < _STEEPEST_SHAPE)
    if not wanted.any():
        return draws
    table = take(lifetimes, aged & wanted[lifetimes.group]).table(allowed.size).only(wanted)
    fit = fit_law(NORMAL, table)
    gain = fit.log_likelihood - fit_weibull(table).log_likelihood[fit.groups]
    fit, share = fit.only(gain > 0), expit(gain[gain > 0] + _PRIOR_LOG_ODDS)
    # The slope, 1 / sigma, rises along the row as the Weibull shape does.
    covariance = fit.peak.covariance_root @ fit.peak.covariance_root.transpose(0, 2, 1)
    root = np.linalg.cholesky(covariance[:, ::-1, ::-1])
    steps = root @ ndtri([SHAPE_SHARES, SCALE_SHARES])
    slope, offset = (fit.peak.point[:, ::-1, None] + steps).swapaxes(0, 1)
    lognormal, rows = Lives.lognormal(1 / slope, fit.scales(offset, slope)), np.flatnonzero(wanted)
    is_lognormal = (share[:, None] > OTHER_SHARES) & (slope > 0)
    return with_rows(
        draws, rows[fit.groups], lognormal.where(is_lognormal, draws[rows[fit.groups]])
    )
