"""Signs that the assets pooled in one group are not alike."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import betainc, gammaln, ndtri

from wearline.schemas.settings.life import LifeSettings
from wearline.transforms.life.diagnostics.residuals import Residuals
from wearline.transforms.life.lifetimes.history import History
from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.life.models import LifeModels
from wearline.transforms.life.weibull.fit import WeibullFits, fit_weibull
from wearline.transforms.numerics.arrays import Flags, Floats
from wearline.transforms.numerics.special import gamma_above

# A named asset fails at least this many times as often as the rest, and this many times in all.
LEAST_RATIO = 2.0
LEAST_FAILURES = 3
# The least variance of assets' rates, over the square of their mean, that is worth a warning.
LEAST_SPREAD = 0.25
# One part that lasts very long shows a long tail, and not a second kind of asset.
_MOST_EXPECTED_OF_ONE = 4.0


@dataclass(frozen=True)
class BadAssets:
    """The first four hold a value for each unit, the last two for each group."""

    is_bad: Flags
    failures: Floats
    expected_failures: Floats
    p_value: Floats
    shape_without: Floats
    explains_shape: Flags


@np.errstate(all="ignore")
def find_bad_assets(
    history: History,
    residuals: Residuals,
    models: LifeModels,
    minimal: Flags,
    settings: LifeSettings,
) -> BadAssets:
    """Name the assets with more than their share of failures, and refit without them.

    Early failures come in bursts, which chance alone can put on one asset. So the test allows
    for the burstiness of the group's other assets, and for the number of assets looked at.
    """
    table, units, by_group = residuals.table, history.units, history.units_by_group
    # Under minimal repair an old asset is expected to fail more often.
    by_age = history.segments.spread(minimal & models.is_fitted_weibull)
    observed = units.sum(np.where(by_age, residuals.observed, table.failed))
    chances = units.sum(np.where(by_age, residuals.expected, table.exit_hours - table.entry_hours))
    share = chances / by_group.spread(by_group.sum(chances))
    total = by_group.spread(by_group.sum(observed))
    assets = by_group.spread(by_group.sum(chances > 0))
    stands_out = (observed >= LEAST_FAILURES) & (share > 0) & (share < 1)
    stands_out &= observed / share >= LEAST_RATIO * (total - observed) / (1 - share)
    rows = np.flatnonzero(stands_out)

    def p_values(dispersion: Floats) -> Floats:
        p_value = np.ones(observed.size)
        tail = _count_tail(observed[rows], total[rows], share[rows], dispersion[rows])
        p_value[rows] = np.minimum(tail * assets[rows], 1)
        return p_value

    suspects = p_values(np.ones(observed.size)) < settings.warning_significance
    shape, _ = _refit_without(history, table, suspects, settings)
    burstiness = np.exp(gammaln(1 + 2 / shape) - 2 * gammaln(1 + 1 / shape)) - 1
    p_value = p_values(by_group.spread(np.where(minimal, 1.0, np.fmax(burstiness, 1))))
    is_bad = suspects & (p_value < settings.warning_significance)
    shape, verdict = _refit_without(history, table, is_bad, settings)
    changes = models.is_fitted_weibull & (verdict != np.sign(models.weibull_shape - 1))
    explains = changes & (by_group.sum(is_bad) > 0)
    return BadAssets(is_bad, observed, share * total, p_value, shape, explains)


@np.errstate(all="ignore")
def assets_differ(
    history: History, residuals: Residuals, models: LifeModels, settings: LifeSettings
) -> Flags:
    """Score test for a random factor on each asset's hazard, from its O failures and E expected.

    If assets are alike, (O - E)^2 - O has mean 0 and variance 2 E^2.
    """
    table, spread, by_group = residuals.table, history.segments.spread, history.units_by_group
    weibull = spread(models.is_fitted_weibull)
    steady = (table.exit_hours - table.entry_hours) * spread(
        models.failures / models.exposure_hours
    )
    observed = history.units.sum(np.where(weibull, residuals.observed, table.failed))
    expected = history.units.sum(np.where(weibull, residuals.expected, steady))
    excess, size = by_group.sum((observed - expected) ** 2 - observed), by_group.sum(expected**2)
    # The score is skewed, so it is held to a tenth of the usual level.
    unlikely = excess / np.sqrt(2 * size) > -ndtri(settings.warning_significance / 10)
    enough = (models.failures >= 2 * settings.min_failures) & ~models.shape_assumed
    return unlikely & enough & (excess / size > LEAST_SPREAD)


@np.errstate(all="ignore")
def unknown_age_verdicts(
    table: LifeTable, fits: WeibullFits, wanted: Flags, settings: LifeSettings
) -> Floats:
    """-1 where parts of unknown age fail far less than the Weibull says, +1 far more, else 0.

    A known age mostly starts at a failure, so the fit sees only assets that have failed. That is
    harmless if assets are alike, and these rows test it. They are compared with the widest range
    that the fit allows: new when first seen or in a steady state, at either bound of the shape.
    """
    rows = ~table.age_known & table.segments.spread(wanted) & (table.exit_hours > table.entry_hours)
    group = table.group[rows]
    ages = np.stack([table.entry_hours[rows], table.exit_hours[rows]])
    expected = []
    for shape, scale in (
        (fits.shape, fits.scale_hours),
        (fits.shape_lower, fits.scale_at_shape_lower_hours),
        (fits.shape_upper, fits.scale_at_shape_upper_hours),
    ):
        new = (ages / scale[group]) ** shape[group]
        steady = -np.log(np.maximum(gamma_above(1 / shape[group], new), 1e-300))
        for hazard in (new, steady):
            each = np.minimum(hazard[1] - hazard[0], _MOST_EXPECTED_OF_ONE)
            expected.append(np.bincount(group, each, table.groups))
    fewest, most = np.fmin.reduce(expected), np.fmax.reduce(expected)
    observed = np.bincount(group, table.failed[rows], table.groups)
    fitted = table.segments.sum(table.failed & table.shows_shape)
    tail = settings.warning_significance / 2
    # The scale is an estimate too, which makes the count negative binomial.
    too_few = betainc(fitted, observed + 1, fitted / (fitted + fewest)) < tail
    too_many = betainc(observed, fitted, most / (fitted + most)) < tail
    too_few &= wanted & (observed * 1.5 < fewest)
    too_many &= wanted & (observed > 1.5 * most)
    return too_many.astype(float) - too_few


def _count_tail(observed: Floats, total: Floats, share: Floats, dispersion: Floats) -> Floats:
    """Chance of `observed` or more of `total`, with the variance multiplied by `dispersion`."""
    binomial = betainc(observed / dispersion, (total - observed) / dispersion + 1, share)
    excess = dispersion * (1 - share) - 1
    negative_binomial = betainc(observed, total * share / excess, excess / (excess + 1))
    return np.fmax(binomial, np.where(excess > 0, negative_binomial, np.nan))


def _refit_without(
    history: History, table: LifeTable, units: Flags, settings: LifeSettings
) -> tuple[Floats, Floats]:
    """The shape without these units, and whether it is shown above (+1) or below (-1) 1."""
    affected = history.units_by_group.sum(units) > 0
    rest = replace(table, count=table.count * ~history.units.spread(units)).only(affected)
    fits = fit_weibull(rest)
    enough = rest.for_shape().failures >= settings.min_failures
    shape, verdict = np.full(table.groups, np.nan), np.zeros(table.groups)
    shape[affected] = np.where(enough, fits.shape, np.nan)
    shown = enough & (fits.shape_p_value < 1 - settings.confidence)
    verdict[affected] = np.where(shown, np.sign(fits.shape - 1), 0)
    return shape, verdict
