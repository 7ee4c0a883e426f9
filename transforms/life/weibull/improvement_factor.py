"""The improvement factor of PM, by profile likelihood.

The search runs over u = sqrt(1 - f). What a PM leaves behind adds up over an asset's life, so
the likelihood changes fastest just under f = 1.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc, chdtri

from wearline.schemas.settings.life import LifeSettings
from wearline.transforms.life.lifetimes.history import History
from wearline.transforms.life.likelihood.ratio import likelihood_drop
from wearline.transforms.life.weibull.fit import WeibullFits, fit_weibull
from wearline.transforms.numerics.arrays import Flags, Floats, Ints, Texts, columns_of, take
from wearline.transforms.numerics.roots import find_roots

GRID = np.array([0.0, 0.1, 0.22, 0.38, 0.58, 0.8, 1.0])
SCREEN = (0, 3, 6)
TOLERANCE = 2e-3
# An estimate whose bounds span more than this does not displace the register's figure.
WIDEST_USEFUL = 0.5
# Where, between the estimate and each bound, the other bounds are worked out again.
ENVELOPE_STEPS = (0.45, 0.85)


@dataclass(frozen=True)
class Improvement:
    """One value a group. The `life_models` mart describes the columns."""

    improvement_factor: Floats
    improvement_basis: Texts
    improvement_estimate: Floats
    improvement_lower: Floats
    improvement_upper: Floats


@np.errstate(all="ignore")
def settle_improvement(history: History, registered: Floats, settings: LifeSettings) -> Improvement:
    """Estimate f where the log allows, and choose between that, the register's and 1.

    The estimate is used where it rules out the stated factor, or where the register says that PM
    is imperfect and the estimate is tight. So chance does not turn replacements into part-repairs.
    """
    stated = np.where(np.isnan(registered), 1.0, registered)
    total, known = history.segments.sum, history.known_if_imperfect
    wanted = total(history.serviced & known) >= settings.improvement_min_pms
    wanted &= total(history.failed & known) >= settings.improvement_min_failures
    wanted &= total(history.failure_window_hours) == 0
    # Only rows whose age is known at every f, so that the likelihoods can be compared.
    usable = take(history, known & (history.to_hours > history.from_hours))
    usable = replace(usable, known_if_perfect=usable.known_if_imperfect).only(wanted)
    found = np.full((4, history.groups), np.nan)
    if usable.groups:
        found[:, wanted] = _estimate(usable, stated[wanted], settings)
    estimate, lower, upper, stated_drop = found
    rules_out = stated_drop > likelihood_drop(1 - settings.warning_significance)
    adopted = rules_out | ((stated < 1) & (upper - lower <= WIDEST_USEFUL))
    basis = np.where(adopted, "field", np.where(np.isnan(registered), "default", "register"))
    factor = np.where(adopted, estimate, stated)
    return Improvement(factor, basis.astype(object), estimate, lower, upper)


@np.errstate(all="ignore")
def widen_bounds(
    history: History, improvement: Improvement, fits: WeibullFits, settings: LifeSettings
) -> WeibullFits:
    """Where f is an estimate, let the bounds on shape and life allow for its error."""
    wanted = (improvement.improvement_basis == "field") & (improvement.improvement_factor < 1)
    if not wanted.any():
        return fits
    history = replace(history, known_if_perfect=history.known_if_imperfect).only(wanted)
    best, drop = improvement.improvement_factor[wanted], likelihood_drop(settings.confidence)
    columns = {name: values[wanted] for name, values in columns_of(fits).items()}
    for bound in (improvement.improvement_lower[wanted], improvement.improvement_upper[wanted]):
        for step in ENVELOPE_STEPS:
            table = history.aged(best + step * (bound - best))
            left = drop - (columns["log_likelihood"] - fit_weibull(table).log_likelihood)
            other = fit_weibull(
                table, np.clip(np.nan_to_num(left), 1e-6, drop), settings.corrects_bounds
            )
            _widen(columns, other, left > 0)
    widened = {name: values.copy() for name, values in columns_of(fits).items()}
    for name, values in columns.items():
        widened[name][wanted] = values
    return WeibullFits(**widened)


def _widen(columns: dict[str, Floats], other: WeibullFits, inside: Flags) -> None:
    for end, side in (("lower", -1), ("upper", 1)):
        lives = [f"{life}_{end}_hours" for life in ("scale", "mean_life", "b10")]
        for name in (f"shape_{end}", *lives):
            wider = inside & (side * (getattr(other, name) - columns[name]) > 0)
            moved = [name] if name in lives else [name, f"scale_at_shape_{end}_hours"]
            for each in moved:
                columns[each] = np.where(wider, getattr(other, each), columns[each])


def _estimate(history: History, stated: Floats, settings: LifeSettings) -> Floats:
    """Rows: estimate, lower, upper, and how far the likelihood falls at the stated factor.

    Without wear-out a PM has no age to take off, so such groups get NaN.
    """
    found = np.full((4, history.groups), np.nan)
    screened = {at: _fit(history, np.full(history.groups, GRID[at])) for at in SCREEN}
    level = 1 - settings.confidence
    ages = np.any([(fit.shape > 1) & (fit.shape_p_value < level) for fit in screened.values()], 0)
    if not ages.any():
        return found
    history = history.only(ages)
    grid = np.column_stack(
        [
            screened[at].log_likelihood[ages]
            if at in screened
            else _fit(history, np.full(history.groups, u)).log_likelihood
            for at, u in enumerate(GRID)
        ]
    )
    grid = np.nan_to_num(grid, nan=-np.inf)
    best = _peak(history, grid)
    fit = _fit(history, best)
    floor = fit.log_likelihood - likelihood_drop(settings.confidence)
    lower, upper = (_bound(history, grid, best, fit.log_likelihood, floor, s) for s in (1, -1))
    at_stated = grid[:, 0].copy()
    other = stated[ages] < 1
    at_stated[other] = _fit(history.only(other), np.sqrt(1 - stated[ages][other])).log_likelihood
    rows = np.array([1 - best**2, 1 - lower**2, 1 - upper**2, fit.log_likelihood - at_stated])
    # Choosing f gave the Weibull a second way to beat the exponential.
    deviance = chdtri(1, np.maximum(fit.shape_p_value, 1e-12))
    found[:, ages] = np.where((fit.shape > 1) & (chdtrc(2, deviance) < level), rows, np.nan)
    return found


def _fit(history: History, u: Floats) -> WeibullFits:
    return fit_weibull(history.aged(1 - u**2))


def _some(history: History, groups: Ints) -> History:
    wanted = np.zeros(history.groups, dtype=bool)
    wanted[groups] = True
    return history.only(wanted)


def _peak(history: History, grid: Floats) -> Floats:
    """Refine the best grid point. The profile's slope is the likelihood's, at the best fit."""

    def minus_slope(u: Floats, groups: Ints) -> tuple[Floats, Floats]:
        part = _some(history, groups)
        table = part.aged(1 - u**2)
        fit = fit_weibull(table)
        shape, scale = part.segments.spread(fit.shape), part.segments.spread(fit.scale_hours)
        rise = (table.exit_hours / scale) ** (shape - 1)
        rise -= (np.maximum(table.entry_hours, 1e-9 * scale) / scale) ** (shape - 1)
        per_hour = (shape - 1) * table.failed / table.exit_hours - shape / scale * rise
        value = -np.nan_to_num(part.segments.sum(part.before_pm_hours * per_hour))
        return value, np.abs(value) / 0.04

    at = grid.argmax(axis=1)
    low, high = GRID[np.maximum(at - 1, 0)], GRID[np.minimum(at + 1, GRID.size - 1)]
    return find_roots(minus_slope, GRID[at], low, high, TOLERANCE, secant=True)


def _bound(
    history: History, grid: Floats, best: Floats, peak: Floats, floor: Floats, side: int
) -> Floats:
    """The farthest u above (+1) or below (-1) the best whose likelihood reaches `floor`."""
    distance = side * (GRID - best[:, None])
    inside = np.where(grid >= floor[:, None], distance, 0).max(axis=1).clip(min=0)
    beyond = np.where(distance > inside[:, None], distance, np.inf)
    outside = beyond.min(axis=1)
    groups = np.flatnonzero(np.isfinite(outside))
    target = np.sqrt(peak - floor)

    def excess(away: Floats, open_: Ints) -> tuple[Floats, Floats]:
        which = groups[open_]
        fit = _fit(_some(history, which), best[which] + side * away)
        root = np.sqrt(np.maximum(np.nan_to_num(peak[which] - fit.log_likelihood, nan=1e6), 0))
        return root - target[which], root / away

    fall = peak - np.take_along_axis(grid, beyond.argmin(axis=1)[:, None], axis=1)[:, 0]
    start = np.fmax(outside * target / np.sqrt(fall), TOLERANCE)
    inside[groups] = find_roots(
        excess, start[groups], inside[groups], outside[groups], TOLERANCE, secant=True
    )
    return np.clip(best + side * inside, 0, 1)
