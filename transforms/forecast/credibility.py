"""How far a series' own record should move its forecast, learned from its past alone.

A series is a row of a tally. Its factor, seen over expected, has a gamma law with

    shape = strength + discounted seen / clustering
    rate  = strength + discounted expected / clustering

which is a discounted Poisson-gamma filter, drawn toward 1.
Each candidate (half-life, clustering, strength) is scored by the likelihood with which it forecast
every period from the periods before.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from wearline.transforms.forecast.inputs import Columns, sum_by
from wearline.transforms.forecast.observed_expected import ObservedExpected
from wearline.transforms.numerics.arrays import Floats, Ints, Segments, slices
from wearline.transforms.numerics.special import log_gamma

ALIKE = 1e6
"""A strength that no record overcomes."""
# It takes odds of three to one to leave the simplest candidate.
_SIMPLEST_PRIOR = 0.75
_POOLING_ROUNDS = 20
# The prior over the candidates counts for this many owners when they are pooled.
_PRIOR_OWNERS = 2.0
_TERMS_AT_ONCE = 16_384


@dataclass(frozen=True)
class Habits(Columns):
    """Candidate or chosen behaviours of a series."""

    decay_per_hour: Floats
    """ln 2 / half-life of the weight given to the past; 0 for a steady rate."""
    clustering: Floats
    """Variance over mean of a count at a known rate; 1 for failures that come singly."""
    strength: Floats
    """Failures' worth of belief that the factor is 1."""


@dataclass(frozen=True)
class Factors:
    """The gamma law of each series' factor."""

    mean: Floats
    shape: Floats


def candidates(
    half_lives_hours: Floats, clusterings: tuple[float, ...], strengths: tuple[float, ...]
) -> Habits:
    """Every combination. The first value of each argument makes the simplest candidate."""
    grid = np.array(list(product(np.log(2) / half_lives_hours, clusterings, strengths)))
    habits = Habits(*grid.T)
    # A factor that never moves has no half-life; such candidates would only repeat others.
    return habits.take((habits.strength < ALIKE) | (habits.decay_per_hour == 0))


def choose_habits(
    tally: ObservedExpected, edges: Floats, owner: Ints, size: int, options: Habits
) -> Habits:
    """One habit for each owner of series.

    An owner keeps the simplest candidate while that is more likely than not. Otherwise it gets the
    posterior mean. Owners share a prior, itself estimated from all of them, so one
    with little history behaves like the rest.
    """
    scores = sum_by(owner, _log_likelihoods(tally, edges, options), size)
    weights = _posterior(scores)
    weights[weights[:, 0] > 0.5] = np.arange(weights.shape[1]) == 0

    def mean(values: Floats) -> Floats:
        return (weights * values).sum(axis=1)

    return Habits(
        mean(options.decay_per_hour), mean(options.clustering), 1 / mean(1 / options.strength)
    )


def discount(
    tally: ObservedExpected, edges: Floats, decay_per_hour: Floats
) -> tuple[Floats, Floats]:
    """Seen and expected failures of each series, weighted as at the origin."""
    decays, row = np.unique(decay_per_hour, return_inverse=True)
    weights = _mean_weight(decays[:, None], -edges[1:], np.diff(edges))[row]
    return np.einsum("ij,ij->i", tally.seen, weights), np.einsum(
        "ij,ij->i", tally.expected, weights
    )


def factors(seen: Floats, expected: Floats, habits: Habits, horizon_hours: float) -> Factors:
    """The factor over the coming horizon, from discounted totals."""
    worth = _worth(habits.decay_per_hour, horizon_hours) / habits.clustering
    shape = habits.strength + seen * worth
    return Factors(shape / (habits.strength + expected * worth), shape)


def _worth(decay_per_hour: Floats, horizon_hours: float | Floats) -> Floats:
    """A random walk's mean over a horizon has a third of the variance that it gains in it."""
    return 1 / (1 + decay_per_hour * horizon_hours / 3)


def _mean_weight(decay_per_hour: Floats, ago_hours: Floats, width_hours: Floats) -> Floats:
    """Mean of exp(-decay x age) over a period that ended `ago_hours` ago."""
    across = np.maximum(decay_per_hour * width_hours, 1e-300)
    return np.exp(-decay_per_hour * ago_hours) * -np.expm1(-across) / across


def _log_likelihoods(tally: ObservedExpected, edges: Floats, options: Habits) -> Floats:
    """Negative binomial log likelihood, less a constant, for each series and candidate."""
    widths, ago = np.diff(edges), edges[:-1] - edges[1:, None]
    decays, own_decay = np.unique(options.decay_per_hour, return_inverse=True)
    decays = decays[:, None, None]
    carry = np.triu(_mean_weight(decays, ago.clip(0), widths[:, None]), 1) * _worth(decays, widths)
    clustering = options.clustering[:, None]
    weight = options.strength[:, None] * clustering
    scores = np.empty((len(tally.seen), own_decay.size))
    for some in slices(len(scores), max(_TERMS_AT_ONCE // (own_decay.size * widths.size), 1)):
        # The matrices have a row for each candidate, and a column for each period that counts.
        counts = tally.expected[some] > 1e-12
        cell = np.flatnonzero(counts)
        seen, expected = tally.seen[some].take(cell), tally.expected[some].take(cell)
        past_seen, past_expected = (
            (each[some] @ carry).reshape(len(carry), -1).take(cell, axis=1)[own_decay]
            for each in (tally.seen, tally.expected)
        )
        share = expected / (weight + past_expected)
        # Not clustering x (1 + share) - 1, which rounds to 0 for a tiny share.
        excess = clustering - 1 + clustering * share
        size = (weight + past_seen) * share / excess
        none = Segments(counts.sum(axis=1)).sum(size * np.log1p(excess))
        hit = np.flatnonzero(seen > 0)
        seen, size, excess = seen[hit], size.take(hit, axis=1), excess.take(hit, axis=1)
        terms = log_gamma(seen + size) - log_gamma(size) - seen * np.log1p(1 / excess)
        scores[some] = (Segments.of(cell[hit] // widths.size, len(counts)).sum(terms) - none).T
    return scores


def _posterior(scores: Floats) -> Floats:
    """Each owner's weights on the candidates, under a shared prior fitted by EM."""
    likelihood = np.exp(scores - scores.max(axis=1, keepdims=True))
    start = np.full(scores.shape[1], (1 - _SIMPLEST_PRIOR) / (scores.shape[1] - 1))
    start[0] = _SIMPLEST_PRIOR
    informed, prior = likelihood[scores.any(axis=1)], start
    for _ in range(_POOLING_ROUNDS):
        votes = prior * (informed / (informed * prior).sum(axis=1, keepdims=True)).sum(axis=0)
        prior = (votes + _PRIOR_OWNERS * start) / (len(informed) + _PRIOR_OWNERS)
    weights = likelihood * prior
    return weights / weights.sum(axis=1, keepdims=True)
