"""Weibull fits where some failures are known only to lie between two ages."""

from dataclasses import replace

import numpy as np

from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.life.likelihood.ratio import gain_p_value
from wearline.transforms.life.likelihood.rows import EXTREME_VALUE
from wearline.transforms.life.likelihood.two_parameters import fit_law
from wearline.transforms.life.weibull.confidence_region import lives_at
from wearline.transforms.numerics.arrays import Floats, Ints
from wearline.transforms.numerics.roots import find_roots
from wearline.transforms.numerics.search import GOLDEN_SHARE

# With no survivor at all the rate has no limit; windows then count as this many mean lives.
_MOST_LIVES_A_WINDOW = 20.0


def fit_windows(
    table: LifeTable, drops: Floats | None, corrected: bool
) -> tuple[Ints, dict[str, Floats]]:
    """The groups that have a fit, and their fields of `WeibullFits`."""
    fit = fit_law(EXTREME_VALUE, table)
    found = {
        "shape": fit.slope,
        "log_likelihood": fit.log_likelihood,
        **lives_at(fit.slope, fit.scale_hours),
    }
    if corrected:
        fit = fit.corrected(table)
    exponential = fit.best_at_slope(np.ones(fit.groups.size))
    found["shape_p_value"] = gain_p_value((fit.peak.value - exponential.value) / fit.stretch)
    if drops is None:
        return fit.groups, found
    shapes, scales = fit.outline(drops[fit.groups])
    lives, rows = lives_at(shapes, scales), np.arange(fit.groups.size)
    for end, extreme, at in (
        ("lower", np.min, shapes.argmin(axis=1)),
        ("upper", np.max, shapes.argmax(axis=1)),
    ):
        found[f"shape_{end}"] = np.where(shapes[rows, at] > 0, shapes[rows, at], np.nan)
        found[f"scale_at_shape_{end}_hours"] = scales[rows, at]
        for name, values in lives.items():
            found[name.replace("_hours", f"_{end}_hours")] = extreme(values, axis=1)
    return fit.groups, found


def window_outline(table: LifeTable, drop: float, corrected: bool) -> tuple[Floats, Floats]:
    """Shapes and scales around one group's confidence region; empty if it is not closed."""
    fit = fit_law(EXTREME_VALUE, table)
    shapes, scales = (fit.corrected(table) if corrected else fit).outline(np.array([drop]))
    if np.isnan(scales).any():
        return np.empty(0), np.empty(0)
    return shapes.ravel(), scales.ravel()


@np.errstate(all="ignore")
def at_expected_ages(table: LifeTable, shape: Floats) -> tuple[LifeTable, Floats]:
    """A table of exact ages that gives the same scale as this one, where the shape is given.

    age^shape is then exponential, and a failure is put where that has its mean within its window.
    Also gives, for each group, the share of the information in exact ages that is left.
    """
    wanted, kept = table.has_windows, np.ones(table.groups)
    if not wanted.any():
        return table, kept
    part = table.only(wanted)
    total, spread = part.segments.sum, part.segments.spread
    unit, power = spread(part.segments.max(part.exit_hours)), spread(shape[wanted])
    entry, before, found = (
        (hours / unit) ** power
        for hours in (part.entry_hours, part.exit_hours - part.window_hours, part.exit_hours)
    )
    width, survived = found - before, total(part.count * (before - entry))
    weight = part.count * part.failed

    def shares(log_rate: Floats) -> tuple[Floats, Floats]:
        """Of each failure: 1 less the hazard that it used up on average, and its information."""
        x = (spread(np.exp(log_rate)) * width).clip(1e-9, 700)
        return x / np.expm1(x), (x / (2 * np.sinh(x / 2))) ** 2

    log_rate = np.log(part.failures / (survived + total(weight * width) / 2))
    ceiling = np.log(_MOST_LIVES_A_WINDOW / part.segments.max(width))

    def minus_score(trial: Floats, open_: Ints) -> tuple[Floats, Floats]:
        log_rate[open_] = trial
        left, information = shares(log_rate)
        value = np.exp(log_rate) * survived - total(weight * left)
        return value[open_], (value + total(weight * information))[open_]

    log_rate = find_roots(
        minus_score,
        log_rate.copy(),
        log_rate - 5,
        np.where(survived > 0, log_rate + 30, ceiling),
        1e-7,
    )
    left, information = shares(log_rate)
    expected = unit * (before + (1 - left) / spread(np.exp(log_rate))) ** (1 / power)
    kept[wanted] = (total(weight * information) / part.failures).clip(1e-3, 1)
    exits, rows = table.exit_hours.copy(), table.segments.spread(wanted)
    exits[rows] = np.where(width > 0, np.fmin(expected, part.exit_hours), part.exit_hours)
    return replace(table, exit_hours=exits, window_hours=np.zeros(exits.size)), kept


@np.errstate(all="ignore")
def at_likely_ages(table: LifeTable, shape: Floats, scale_hours: Floats) -> LifeTable:
    """Failures spread through their windows as the Weibull says, for checks that need exact ages.

    Such ages agree with the fit, so a check on them finds less, never more, than true ages would.
    """
    if not table.has_windows.any():
        return table
    spread = table.segments.spread
    place = np.arange(table.group.size) - spread(table.segments.firsts)
    share = (0.5 + place * GOLDEN_SHARE) % 1
    power, scale = spread(shape), spread(scale_hours)
    before = ((table.exit_hours - table.window_hours) / scale) ** power
    width = (table.exit_hours / scale) ** power - before
    ages = scale * (before - np.log1p(share * np.expm1(-width))) ** (1 / power)
    ages = np.where(np.isfinite(ages), ages, table.exit_hours - share * table.window_hours)
    exits = np.where(table.window_hours > 0, ages, table.exit_hours)
    return replace(table, exit_hours=exits, window_hours=np.zeros(exits.size))
