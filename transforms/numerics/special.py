"""Special functions of long arrays, for the arguments at which NumPy's and SciPy's are slow.

SciPy's incomplete gamma functions take up to 1.5 microseconds a value at the hazards that parts
reach. Here they are sums of a fixed length, so a value does not depend on those beside it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev
from numpy.typing import ArrayLike
from scipy import special

from wearline.transforms.numerics.arrays import Floats, slices

# Elsewhere SciPy is used. At a lower order, 1 - P would lose the digits of Q.
_LARGEST_ARGUMENT = 4.0
_LEAST_ORDER, _LARGEST_ORDER = 0.02, 50.0
_POWERS = np.arange(18)[:, None]
_VALUES_AT_ONCE = 4096
_QUANTILE_DEGREE = 20
_STIRLING = (1 / 156, -691 / 360360, 1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12)
_LARGE = 1e3


def _exponential_coefficients() -> Floats:
    """Of the polynomial that is exp(-x) to the last digit, from 0 to `_LARGEST_ARGUMENT`."""
    terms = 2 * special.ive(_POWERS[:, 0], _LARGEST_ARGUMENT / 2) * (-1) ** _POWERS[:, 0]
    terms[0] /= 2
    powers = Chebyshev(terms, [0, _LARGEST_ARGUMENT]).convert(kind=Polynomial)
    return powers.coef.astype(float)[:, None]


_COEFFICIENTS = _exponential_coefficients()


def gamma_below(order: ArrayLike, x: ArrayLike) -> Floats:
    """P(order, x), the regularised lower incomplete gamma function. Arguments broadcast."""
    return _completed(_summed(order, x), special.gammainc, order, x)


def gamma_above(order: ArrayLike, x: ArrayLike) -> Floats:
    """Q(order, x) = 1 - P."""
    return _completed(np.asarray(1 - _summed(order, x)), special.gammaincc, order, x)


@np.errstate(all="ignore")
def _summed(order: ArrayLike, x: ArrayLike) -> Floats:
    """The integral of t^(order - 1) exp(-t), with the polynomial for exp(-t), term by term."""
    share = np.asarray(np.power(x, order, order="C", dtype=float) / special.gamma(order), order="C")
    orders, xs = (np.broadcast_to(each, share.shape).ravel() for each in (order, x))
    for rows in slices(share.size, _VALUES_AT_ONCE):
        terms, own = orders[rows] + _POWERS.astype(float), xs[rows]
        total, *others = np.divide(_COEFFICIENTS, terms, out=terms)[::-1]
        for term in others:
            total *= own
            total += term
        share.reshape(-1)[rows] *= total
    return share


def _completed(
    values: Floats, function: Callable[..., Floats], order: ArrayLike, x: ArrayLike
) -> Floats:
    is_unusual = np.less(order, _LEAST_ORDER) | np.greater(order, _LARGEST_ORDER)
    outside = np.greater(x, _LARGEST_ARGUMENT) | is_unusual
    if outside.any():
        order, x = np.broadcast_arrays(order, x)
        values[outside] = function(order[outside], x[outside])
    return values


@np.errstate(all="ignore")
def log_gamma(x: Floats) -> Floats:
    """For x above 0: Stirling's series at x + 8, less the log of x (x + 1) ... (x + 7)."""
    pair, shifted = x * (x + 7), x + 8
    inverse = 1 / shifted
    square = inverse * inverse
    series = square * _STIRLING[0]
    for coefficient in _STIRLING[1:-1]:
        series += coefficient
        series *= square
    logs = (series + _STIRLING[-1]) * inverse + (np.log(2 * np.pi) / 2 - shifted)
    logs += (x + 7.5) * np.log(shifted) - np.log(pair * (pair + 6) * (pair + 10) * (pair + 12))
    # The product may overflow, and SciPy is quick here.
    large = x > _LARGE
    logs[large] = special.gammaln(x[large])
    return logs


@dataclass(frozen=True)
class GammaQuantiles:
    """Some fixed quantiles of a gamma variate over its mean, at any order."""

    shares: Floats
    coefficients: Floats
    """Of the log of each quantile, which is smooth in 1 / sqrt(order) from order 1 on."""

    @classmethod
    def at(cls, shares: Floats) -> "GammaQuantiles":
        nodes = chebyshev.chebpts1(_QUANTILE_DEGREE + 1)
        order = (2 / (nodes[:, None] + 1)) ** 2
        logs = np.log(special.gammaincinv(order, shares) / order)
        return cls(shares, chebyshev.chebfit(nodes, logs, _QUANTILE_DEGREE))

    @np.errstate(all="ignore")
    def logs(self, order: Floats) -> Floats:
        """`order` has a column for each share."""
        logs: Any = chebyshev.chebval(2 / np.sqrt(order) - 1, self.coefficients, tensor=False)
        row, column = np.nonzero(order < 1)
        low = order[row, column]
        logs[row, column] = np.log(special.gammaincinv(low, self.shares[column]) / low)
        return logs


@np.errstate(invalid="ignore")
def log_add_exp(one: Floats, other: Floats) -> Floats:
    """`np.logaddexp`, from functions that NumPy runs on several values at a time."""
    # Two like infinities are NaN apart, which `fmin` passes over.
    return np.maximum(one, other) + np.log1p(np.exp(np.fmin(-np.abs(one - other), 0)))
