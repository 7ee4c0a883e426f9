"""Maximum-likelihood Weibull fits of a whole fleet at once, with likelihood-ratio bounds."""

from dataclasses import dataclass, fields

import numpy as np

from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.life.likelihood.ratio import gain_p_value
from wearline.transforms.life.likelihood.small_sample import bartlett_factor, lost_failures
from wearline.transforms.life.weibull.confidence_region import LIVES, Region, lives_at
from wearline.transforms.life.weibull.profile import Point, ShapeProfile
from wearline.transforms.life.weibull.windows import fit_windows, window_outline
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


@np.errstate(all="ignore")
def fit_weibull(
    table: LifeTable, drop: Floats | float | None = None, corrected: bool = False
) -> WeibullFits:
    """Fit R(t) = exp(-(t/scale)^shape) to each group, with censoring, late entry and weights.

    Bounds lie `drop` (see `likelihood_drop`) under the peak; without it there are none. With
    `corrected`, they and the test of shape 1 allow for a small sample. Rows of unknown age or zero
    length are left out. A finite fit needs a failure before the longest age.
    """
    table = table.for_shape()
    result = {field.name: np.full(table.groups, np.nan) for field in fields(WeibullFits)}
    drops = None if drop is None else np.broadcast_to(drop, table.groups)
    windowed = table.has_windows
    for wanted, solve in ((~windowed, _fit_exact_ages), (windowed, fit_windows)):
        if not wanted.any():
            continue
        part, codes = table.only(wanted), np.flatnonzero(wanted)
        for groups, rows in batches(part.segments.sizes, BATCH_ROWS):
            own = codes[groups]
            batch = take(part, rows, group=part.group[rows] - groups.start, groups=own.size)
            fitted, found = solve(batch, None if drops is None else drops[own], corrected)
            for name, values in found.items():
                result[name][own[fitted]] = finite(values)
    _hold_estimates(result)
    return WeibullFits(**result)


@np.errstate(all="ignore")
def confidence_outline(
    table: LifeTable, drop: float, corrected: bool = False, points: int = 80
) -> tuple[Floats, Floats]:
    """Shapes and scales around one group's confidence region; empty if it is not closed."""
    table = table.for_shape()
    if table.has_windows.any():
        return window_outline(table, drop, corrected)
    profile = ShapeProfile(table)
    fitted, peak = _peaks(profile)
    stretch = np.ones(fitted.size)
    if corrected:
        profile, peak, stretch = _corrected(table, profile, fitted, peak)
    per_failure = drop * stretch / profile.failures[fitted]
    lower, upper = (_log_shape_bound(profile, fitted, peak, per_failure, side) for side in (-1, 1))
    if fitted.size == 0 or np.isnan(lower[0]):
        return np.empty(0), np.empty(0)
    shapes, scales = Region(profile, fitted, peak, per_failure, lower, upper).outline(points)
    return shapes[:, 0], scales[:, 0]


def _fit_exact_ages(
    table: LifeTable, drops: Floats | None, corrected: bool
) -> tuple[Ints, dict[str, Floats]]:
    """The groups that have a fit, and their fields of `WeibullFits`."""
    profile = ShapeProfile(table)
    fitted, peak = _peaks(profile)
    found = {
        "shape": peak.shape,
        "log_likelihood": profile.log_likelihood(peak, fitted),
        **lives_at(peak.shape, profile.scale(peak, fitted)),
    }
    stretch = np.ones(fitted.size)
    if corrected:
        profile, peak, stretch = _corrected(table, profile, fitted, peak)
    failures = profile.failures[fitted] / stretch
    exponential = profile.at(np.ones(fitted.size), fitted)
    found["shape_p_value"] = gain_p_value(failures * (peak.likelihood - exponential.likelihood))
    if drops is not None:
        found |= _bounds(profile, fitted, peak, drops[fitted] / failures)
    return fitted, found


def _hold_estimates(fits: dict[str, Floats]) -> None:
    """Corrected bounds centre on a lower shape, and at a low confidence may miss the estimate."""
    for name, unit in (("shape", ""), *((life, "_hours") for life in LIVES)):
        for end, outer in (("lower", np.minimum), ("upper", np.maximum)):
            fits[f"{name}_{end}{unit}"] = outer(fits[f"{name}_{end}{unit}"], fits[name + unit])


def _peaks(profile: ShapeProfile) -> tuple[Ints, Point]:
    """The groups that have a finite fit, and the top of each one's profile."""
    exists = profile.mean_log_age < -SAME_AGE
    # Only where every row enters late can the likelihood keep rising toward shape 0.
    late = np.flatnonzero(exists & profile.all_enter_late)
    exists[late] = profile.at(np.full(late.size, SMALLEST_SHAPE), late).score > 0
    groups = np.flatnonzero(exists)
    gap = -profile.mean_log_age[groups]
    by_moments = 1.28 / np.sqrt(np.abs(profile.log_age_variance[groups]))
    peak = _climb(profile, groups, np.clip(by_moments, 1 / gap, 2.5 / gap))
    scale = profile.scale(peak, groups)
    usable = (scale > 0) & (scale < np.inf) & (peak.shape >= SMALLEST_SHAPE)
    return groups[usable], take(peak, usable)


def _climb(profile: ShapeProfile, groups: Ints, start_shape: Floats) -> Point:
    def minus_score(log_shape: Floats, open_: Ints) -> tuple[Floats, Floats]:
        point = profile.at(np.exp(log_shape), groups[open_], curvature=True)
        return -point.score, point.information * point.shape

    limits = np.log(SMALLEST_SHAPE / 10), np.log(LARGEST_SHAPE)
    shape = np.exp(find_roots(minus_score, np.log(start_shape), *limits, LOG_SHAPE_TOLERANCE))
    return profile.at(shape, groups, curvature=True)


def _corrected(
    table: LifeTable, profile: ShapeProfile, groups: Ints, peak: Point
) -> tuple[ShapeProfile, Point, Floats]:
    """The adjusted profile, its peak, and the factor on the drop to a bound."""
    shape, log_scale = np.full((2, table.groups), np.nan)
    shape[groups], log_scale[groups] = peak.shape, np.log(profile.scale(peak, groups))
    spread = table.segments.spread
    log_hazard = spread(shape) * (np.log(table.exit_hours) - spread(log_scale))
    lost = lost_failures(table, log_hazard, np.exp(log_hazard))
    adjusted = profile.adjusted(lost)
    start = peak.shape * (1 - 0.7 * (lost / profile.failures)[groups])
    stretch = bartlett_factor(profile.failures, lost)[groups]
    return adjusted, _climb(adjusted, groups, start), stretch


def _bounds(profile: ShapeProfile, groups: Ints, peak: Point, drop: Floats) -> dict[str, Floats]:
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
    profile: ShapeProfile, groups: Ints, peak: Point, drop: Floats, side: int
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
