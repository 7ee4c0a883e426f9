"""Maximum-likelihood Weibull fits of a whole fleet at once, with likelihood-ratio bounds."""

from dataclasses import dataclass, fields

import numpy as np
from scipy.special import chdtri, erfc

from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.life.weibull.confidence_region import (
    Life,
    Region,
    b10_life,
    mean_life,
    scale_life,
)
from wearline.transforms.life.weibull.profile import Point, Profile
from wearline.transforms.numerics.arrays import Floats, Ints, batches, finite, take
from wearline.transforms.numerics.roots import find_roots

# An estimate or a bound under this is reported as not existing.
SMALLEST_SHAPE = 0.01
LARGEST_SHAPE = 1e9
# Failures this close to the longest age, in ratio, are at it: the difference is rounding.
SAME_AGE = 1e-6
# Newton's last step is still taken, so the error left is about the square of this.
LOG_SHAPE_TOLERANCE = 1e-5
# Small enough for a batch's arrays to stay in the processor's cache.
BATCH_ROWS = 100_000


@dataclass(frozen=True)
class WeibullFits:
    """One value a group in each array; NaN where no finite fit, or no such bound, exists."""

    shape: Floats
    shape_lower: Floats
    shape_upper: Floats
    scale_hours: Floats
    scale_lower_hours: Floats
    scale_upper_hours: Floats
    mean_life_hours: Floats
    mean_life_lower_hours: Floats
    mean_life_upper_hours: Floats
    b10_hours: Floats
    b10_lower_hours: Floats
    b10_upper_hours: Floats
    scale_at_shape_lower_hours: Floats
    scale_at_shape_upper_hours: Floats
    log_likelihood: Floats
    shape_p_value: Floats
    """Likelihood-ratio test of shape 1, the exponential."""


LIVES: dict[str, Life] = {"scale": scale_life, "mean_life": mean_life, "b10": b10_life}


def likelihood_drop(confidence: float) -> float:
    """How far the log-likelihood falls at a two-sided bound on one quantity."""
    return float(chdtri(1, 1 - confidence)) / 2


@np.errstate(all="ignore")
def fit_weibull(table: LifeTable, drop: Floats | float | None = None) -> WeibullFits:
    """Fit R(t) = exp(-(t/scale)^shape) to each group, with censoring, late entry and weights.

    Bounds lie `drop` (see `likelihood_drop`) under the peak; without it there are none. Rows of
    unknown age or zero length are left out. A finite fit needs a failure before the longest age.
    """
    table = table.for_shape()
    result = {field.name: np.full(table.groups, np.nan) for field in fields(WeibullFits)}
    for groups, rows in batches(table.segments.sizes, BATCH_ROWS):
        codes = table.group[rows] - groups.start
        profile = Profile(take(table, rows, group=codes, groups=groups.stop - groups.start))
        fitted, peak = _peaks(profile)
        found = _estimates(profile, fitted, peak)
        if drop is not None:
            drops = np.broadcast_to(drop, table.groups)[groups][fitted]
            found |= _bounds(profile, fitted, peak, drops / profile.failures[fitted])
        for name, values in found.items():
            result[name][groups.start + fitted] = finite(values)
    return WeibullFits(**result)


@np.errstate(all="ignore")
def confidence_outline(table: LifeTable, drop: float, points: int = 80) -> tuple[Floats, Floats]:
    """Shapes and scales around one group's confidence region; empty if it is not closed."""
    profile = Profile(table.for_shape())
    fitted, peak = _peaks(profile)
    per_failure = drop / profile.failures[fitted]
    lower, upper = (_log_shape_bound(profile, fitted, peak, per_failure, side) for side in (-1, 1))
    if fitted.size == 0 or np.isnan(lower[0]):
        return np.empty(0), np.empty(0)
    shapes, scales = Region(profile, fitted, peak, per_failure, lower, upper).outline(points)
    return shapes[:, 0], scales[:, 0]


def lives_at(shape: Floats, scale_hours: Floats) -> dict[str, Floats]:
    """Scale, mean life and B10 of given Weibulls, under their names in `WeibullFits`."""
    return {
        f"{name}_hours": finite(scale_hours * np.exp(life(1 / shape)[0]))
        for name, life in LIVES.items()
    }


def _peaks(profile: Profile) -> tuple[Ints, Point]:
    """The groups that have a finite fit, and the top of each one's profile."""
    exists = profile.mean_log_age < -SAME_AGE
    # Only where every row enters late can the likelihood keep rising toward shape 0.
    late = np.flatnonzero(exists & profile.all_enter_late)
    exists[late] = profile.at(np.full(late.size, SMALLEST_SHAPE), late).score > 0
    groups = np.flatnonzero(exists)

    def minus_score(log_shape: Floats, open_: Ints) -> tuple[Floats, Floats]:
        point = profile.at(np.exp(log_shape), groups[open_], curvature=True)
        return -point.score, point.information * point.shape

    gap = -profile.mean_log_age[groups]
    by_moments = 1.28 / np.sqrt(np.abs(profile.log_age_variance[groups]))
    start = np.log(np.clip(by_moments, 1 / gap, 2.5 / gap))
    limits = np.log(SMALLEST_SHAPE / 10), np.log(LARGEST_SHAPE)
    shape = np.exp(find_roots(minus_score, start, *limits, LOG_SHAPE_TOLERANCE))
    peak = profile.at(shape, groups, curvature=True)
    scale = profile.scale(peak, groups)
    usable = (scale > 0) & (scale < np.inf) & (shape >= SMALLEST_SHAPE)
    return groups[usable], take(peak, usable)


def _estimates(profile: Profile, groups: Ints, peak: Point) -> dict[str, Floats]:
    exponential = profile.at(np.ones(groups.size), groups)
    gain = profile.failures[groups] * np.maximum(peak.likelihood - exponential.likelihood, 0)
    return {
        "shape": peak.shape,
        "log_likelihood": profile.log_likelihood(peak, groups),
        # The chi-square tail, with one degree of freedom, of twice the gain.
        "shape_p_value": erfc(np.sqrt(gain)),
        **lives_at(peak.shape, profile.scale(peak, groups)),
    }


def _bounds(profile: Profile, groups: Ints, peak: Point, drop: Floats) -> dict[str, Floats]:
    lower, upper = (_log_shape_bound(profile, groups, peak, drop, side) for side in (-1, 1))
    # A region that is open toward shape 0 holds lives of any length.
    closed = ~np.isnan(lower)
    region = Region(
        profile, groups[closed], take(peak, closed), drop[closed], lower[closed], upper[closed]
    )
    found = {}
    for end, side, shape in (("lower", -1, np.exp(lower)), ("upper", 1, np.exp(upper))):
        found[f"shape_{end}"] = shape
        found[f"scale_at_shape_{end}_hours"] = profile.scale(profile.at(shape, groups), groups)
        for name, life in LIVES.items():
            values = found[f"{name}_{end}_hours"] = np.full(groups.size, np.nan)
            values[closed] = region.bound(life, side)
    return found


def _log_shape_bound(
    profile: Profile, groups: Ints, peak: Point, drop: Floats, side: int
) -> Floats:
    """Where the profile has fallen by `drop` above (+1) or below (-1) the peak; NaN if never."""
    limit = LARGEST_SHAPE if side > 0 else SMALLEST_SHAPE
    fallen = np.ones(groups.size, dtype=bool)
    if side < 0:
        fallen = peak.likelihood - profile.at(np.full(groups.size, limit), groups).likelihood > drop
    groups, peak, target = groups[fallen], take(peak, fallen), np.sqrt(2 * drop[fallen])
    centre = np.log(peak.shape)

    def excess(distance: Floats, open_: Ints) -> tuple[Floats, Floats]:
        # The root of the deviance is nearly straight in the log of the shape.
        point = profile.at(np.exp(centre[open_] + side * distance), groups[open_])
        root = np.sqrt(2 * np.maximum(peak.likelihood[open_] - point.likelihood, 0))
        return root - target[open_], -side * point.score * point.shape / root

    start = target / (peak.shape * np.sqrt(peak.information))
    farthest = np.abs(np.log(limit) - centre)
    bound = np.full(fallen.size, np.nan)
    bound[fallen] = centre + side * find_roots(excess, start, 0.0, farthest, LOG_SHAPE_TOLERANCE)
    return bound
