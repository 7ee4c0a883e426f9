"""Learns the prior of the shape from the other components of an asset type.

Among hundreds of components with a few failures each, some look as if they wear out by chance.
Where the rest of the type shows no wear, such a component needs more evidence, and the reverse.
"""

from dataclasses import replace

import numpy as np

from wearline.transforms.life.distributions import Lives
from wearline.transforms.numerics.arrays import Floats, Ints, take
from wearline.transforms.pm.posterior.draws import with_rows
from wearline.transforms.pm.posterior.weibull import Lifetimes, ShapePrior, weibull_draws

_LEAST_PEERS = 8
# The weak prior counts as this many components.
_WEAK_PRIOR_PEERS = 4
# One part that does wear out must still be able to show it.
_LEAST_DEVIATION = 0.5
# A shape that is known more closely than this would hardly move.
_SETTLED_DEVIATION = 0.12
_ROUNDS = 30


def draws_among_peers(lifetimes: Lifetimes, family: Ints) -> Lives:
    """`weibull_draws`, where the groups with the same code in `family` share a prior."""
    weak = ShapePrior.weak(lifetimes, family.size)
    draws = weibull_draws(lifetimes, weak)
    logs = np.log(draws.shape)
    mean, variance = logs.mean(axis=1), logs.var(axis=1)
    pooled = np.isfinite(mean) & (variance > 0)
    pooled &= np.bincount(family, pooled)[family] >= _LEAST_PEERS
    if not pooled.any():
        return draws
    learnt = _learnt_prior(mean[pooled], variance[pooled], take(weak, pooled), family[pooled])
    again = pooled & (variance > _SETTLED_DEVIATION**2)
    some = take(lifetimes, again[lifetimes.group])
    some = replace(some, group=(np.cumsum(again) - 1)[some.group])
    return with_rows(draws, np.flatnonzero(again), weibull_draws(some, take(learnt, again[pooled])))


def _learnt_prior(mean: Floats, variance: Floats, weak: ShapePrior, family: Ints) -> ShapePrior:
    """Expectation-maximisation, with each group's likelihood taken as normal in the log shape."""
    weak_precision = weak.log_deviation**-2
    precision = np.maximum(1 / variance - weak_precision, 0)
    pull = mean * (precision + weak_precision) - weak.log_mean * weak_precision
    peers = np.bincount(family)[family]

    def average(values: Floats, weak_values: Floats) -> Floats:
        total = np.bincount(family, values + weak_values * _WEAK_PRIOR_PEERS / peers)[family]
        return np.asarray(total / (peers + _WEAK_PRIOR_PEERS))

    centre, spread = weak.log_mean, weak.log_deviation**2
    for _ in range(_ROUNDS):
        variance = 1 / (precision + 1 / spread)
        mean = variance * (pull + centre / spread)
        centre = average(mean, weak.log_mean)
        spread = average(variance + (mean - centre) ** 2, weak.log_deviation**2)
        spread = spread.clip(_LEAST_DEVIATION**2)
    return ShapePrior(centre, np.sqrt(spread))
