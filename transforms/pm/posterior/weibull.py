"""Draws from the posterior of each group's Weibull life.

The prior is weak: the log of the shape is normal, and the log of the mean life is flat. The first
life of each part has an unknown age, and is weighed in three ways by how well each fits: the fleet
was long in service, it was new, or those lives follow a rate of their own and show nothing.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from wearline.transforms.life.distributions import Lives
from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.numerics.arrays import (
    Flags,
    Floats,
    Ints,
    Segments,
    batches,
    columns_of,
    take,
)
from wearline.transforms.numerics.special import GammaQuantiles
from wearline.transforms.pm.posterior.draws import DRAWS, OTHER_SHARES, SCALE_SHARES, SHAPE_SHARES
from wearline.transforms.pm.posterior.likelihood import AtShapes, Rows, ShapeLikelihood

# Parts that are changed tend to wear a little. Where some ages rest on an assumption, that is not
# taken for granted, and the log of the shape is centred on 0.
_PRIOR_LOG_SHAPE, _PRIOR_DEVIATION = 0.25, 0.8
# The first lives show nothing; the fleet was long in service; it was new.
_PRIOR_WEIGHTS = np.array([0.002, 0.9, 0.098])
_LOG_SHAPES = (-2.0, 4.0)
_GRID = np.linspace(0, 1, 13)
_FINE_GRID = np.linspace(0, 1, 97)
_PASSES = 3
_NEGLIGIBLE_LOG_WEIGHT = 7.0
_BATCH_ROWS = 100_000
_SCALE_QUANTILES = GammaQuantiles.at(SCALE_SHARES)


@dataclass(frozen=True)
class Lifetimes:
    """Sorted by group."""

    group: Ints
    entry_hours: Floats
    exit_hours: Floats
    failed: Flags
    window_hours: Floats
    """A failure came up to this long before `exit_hours`."""
    count: Floats
    """How many such lives there were. It is 1 for a failure, and for a first life."""
    is_first: Flags
    """The part's age was unknown when the log began, and the hours count from then."""
    sure_by_hours: Floats
    """For the first life of an asset that is known only by these failures: the log's length."""

    def table(self, groups: int) -> LifeTable:
        window = np.minimum(self.window_hours, self.exit_hours - self.entry_hours) * self.failed
        ages = self.entry_hours, self.exit_hours
        return LifeTable(self.group, *ages, self.failed, self.count, ~self.is_first, window, groups)

    def joined(self, other: "Lifetimes") -> "Lifetimes":
        theirs = columns_of(other)
        both = Lifetimes(**{n: np.append(v, theirs[n]) for n, v in columns_of(self).items()})
        return take(both, np.argsort(both.group, kind="stable"))


@dataclass(frozen=True)
class ShapePrior:
    """Normal in the log of the shape. One value a group."""

    log_mean: Floats
    log_deviation: Floats

    @classmethod
    def weak(cls, lifetimes: Lifetimes, groups: int) -> "ShapePrior":
        has_first_lives = np.bincount(lifetimes.group, lifetimes.is_first, groups) > 0
        centre = np.where(has_first_lives, 0, _PRIOR_LOG_SHAPE)
        return cls(centre, np.full(groups, _PRIOR_DEVIATION))


def weibull_draws(lifetimes: Lifetimes, prior: ShapePrior) -> Lives:
    """A row of `DRAWS` lives for each group. It is NaN where no failure has a usable age."""
    groups = prior.log_mean.size
    shape, scale = np.full((2, groups, DRAWS), np.nan)
    for some, rows in batches(Segments.of(lifetimes.group, groups).sizes, _BATCH_ROWS):
        batch = take(lifetimes, rows, group=lifetimes.group[rows] - some.start)
        batch = take(batch, batch.exit_hours > batch.entry_hours)
        shape[some], scale[some] = _draw(batch, take(prior, some))
    return Lives.weibull(shape, scale)


@np.errstate(all="ignore")
def _draw(lifetimes: Lifetimes, prior: ShapePrior) -> tuple[Floats, Floats]:
    groups = prior.log_mean.size
    unit_hours = Segments.of(lifetimes.group, groups).max(lifetimes.exit_hours)
    known, first = _rows(lifetimes, unit_hours)
    likelihood = ShapeLikelihood(known, first, groups)
    offsets = np.log(_PRIOR_WEIGHTS)[:, None] + np.zeros(groups)
    offsets[0] += _log_evidence_at_own_rate(known, first, groups)
    low, high = (np.full(groups, end) for end in _LOG_SHAPES)
    for _ in range(_PASSES):
        log_shapes = low[:, None] + (high - low)[:, None] * _GRID
        ways = likelihood.at(np.exp(log_shapes))
        distance = (log_shapes - prior.log_mean[:, None]) / prior.log_deviation[:, None]
        log_weights = np.array([way.log_evidence for way in ways]) + offsets[:, :, None]
        log_weights -= distance**2 / 2
        log_weights -= log_weights.max(axis=(0, 2), keepdims=True)
        low, high = _narrowed(log_shapes, log_weights.max(axis=0))
    shape, scale = _quantiles(log_shapes, log_weights, ways)
    usable = np.isfinite(scale).all(axis=1, keepdims=True)
    return np.where(usable, shape, np.nan), np.where(usable, scale * unit_hours[:, None], np.nan)


def _rows(lifetimes: Lifetimes, unit_hours: Floats) -> tuple[Rows, Rows]:
    group, is_first = lifetimes.group, lifetimes.is_first
    unit = unit_hours[group]
    window = np.minimum(lifetimes.window_hours, lifetimes.exit_hours - lifetimes.entry_hours)
    rows = Rows(
        group,
        lifetimes.entry_hours / unit,
        lifetimes.exit_hours / unit,
        window * lifetimes.failed / unit,
        lifetimes.failed,
        lifetimes.count,
        lifetimes.sure_by_hours * is_first / unit,
    )
    # Assets that show only by failing give no mean life, unless some of them fail again.
    again = np.bincount(group, lifetimes.failed & ~is_first, unit_hours.size)[group] >= 2
    return take(rows, ~is_first), take(rows, is_first & (again | (rows.sure_by == 0)))


def _log_evidence_at_own_rate(known: Rows, first: Rows, groups: int) -> Floats:
    """Of the first lives, if they end at a steady rate that is only roughly the group's."""

    def total(rows: Rows, values: Floats | Flags) -> Floats:
        return np.bincount(rows.group, values, groups).astype(float)

    failures, running = total(first, first.failed), total(first, first.exit - first.window / 2)
    all_running = running + total(known, known.exit - known.entry)
    mean = all_running / (failures + total(known, known.failed))
    rate = ((1 + failures) / (mean + running))[first.group]
    spans = np.where(first.window > 0, np.log(2 * np.sinh(rate * first.window / 2) / rate), 0)
    spans -= np.where(first.sure_by > 0, np.log(-np.expm1(-rate * first.sure_by)), 0)
    timed = gammaln(1 + failures) + np.log(mean) - (1 + failures) * np.log(mean + running)
    return np.asarray(timed + total(first, spans))


def _narrowed(log_shapes: Floats, log_weights: Floats) -> tuple[Floats, Floats]:
    """The grid's points on each side of those that matter."""
    matters, rows = log_weights > -_NEGLIGIBLE_LOG_WEIGHT, np.arange(len(log_shapes))
    first = matters.argmax(axis=1) - 1
    last = _GRID.size - matters[:, ::-1].argmax(axis=1)
    return log_shapes[rows, first.clip(0)], log_shapes[rows, last.clip(0, _GRID.size - 1)]


def _quantiles(
    log_shapes: Floats, log_weights: Floats, ways: tuple[AtShapes, ...]
) -> tuple[Floats, Floats]:
    """The shape at each of its quantiles, then a way by its weight there, and then a scale."""
    log_weights = np.nan_to_num(log_weights, nan=0).clip(-50)
    lines = np.arange(log_weights[..., 0].size).reshape(len(ways), -1, 1)
    fine = np.exp(_between(log_weights, _FINE_GRID, lines)).sum(axis=0)
    below = np.cumsum(fine[:, 1:] + fine[:, :-1], axis=1)
    below = np.pad(below / below[:, -1:], ((0, 0), (1, 0)))
    rows = np.arange(len(below))[:, None]
    place = np.interp(
        SHAPE_SHARES + 2 * rows, (below + 2 * rows).ravel(), np.tile(_FINE_GRID, rows.size)
    )
    # Rounded, so that a group's draws do not depend on its place in the batch.
    place = place.round(7)
    weights = np.exp(_between(log_weights, place, lines)).cumsum(axis=0)
    picked = (OTHER_SHARES * weights[-1] > weights).sum(axis=0)

    def drawn(name: str) -> Floats:
        values = np.array([getattr(way, name) for way in ways])
        return _between(values, place, picked * rows.size + rows)

    log_scale = drawn("log_scale") - drawn("stretch") * _SCALE_QUANTILES.logs(drawn("order"))
    return np.exp(_between(log_shapes, place, rows)), np.exp(log_scale)


def _between(values: Floats, place: Floats, line: Ints) -> Floats:
    """Values on the grid, along their last axis, read at places from 0 to 1 on numbered lines."""
    steps = place * (_GRID.size - 1)
    left = np.minimum(steps.astype(np.int64), _GRID.size - 2)
    cell = line * _GRID.size + left
    before, after = values.take(cell), values.take(cell + 1)
    return np.asarray(before + (steps - left) * (after - before))
