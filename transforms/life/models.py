"""Choose each group's life model from the evidence that it has."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv, gammaln

from wearline.schemas.settings.life import LifeSettings
from wearline.transforms.life.distributions import EXPONENTIAL, WEIBULL
from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.life.weibull.confidence_region import lives_at
from wearline.transforms.life.weibull.fit import WeibullFits
from wearline.transforms.life.weibull.windows import at_expected_ages
from wearline.transforms.numerics.arrays import Flags, Floats, Texts, finite

ENDS = ("", "_lower", "_upper")
# An assumed shape outside these is a slip, and its powers would overflow.
PLAUSIBLE_SHAPES = (0.1, 100.0)
# Below this shape, wear-out is too mild to plan on.
MILD_SHAPE = 1.5


@dataclass(frozen=True)
class GroupFacts:
    """What the registers say of each group; NaN or None where they are silent."""

    minimal: Flags
    assumed_shape: Floats
    prior_mean_life_hours: Floats
    prior_basis: Texts

    @classmethod
    def unknown(cls, groups: int) -> "GroupFacts":
        nothing = np.full(groups, np.nan)
        return cls(np.zeros(groups, dtype=bool), nothing, nothing, np.full(groups, None))


@dataclass(frozen=True)
class LifeModels:
    """One value a group in each array. The `life_models` mart describes the columns."""

    basis: Texts
    distribution: Texts
    failures: Floats
    suspensions: Floats
    weibull_shape: Floats
    weibull_shape_lower: Floats
    weibull_shape_upper: Floats
    weibull_scale_hours: Floats
    mean_life_hours: Floats
    mean_life_lower_hours: Floats
    mean_life_upper_hours: Floats
    b10_hours: Floats
    b10_lower_hours: Floats
    b10_upper_hours: Floats
    prior_mean_life_hours: Floats
    failure_rate_per_hour: Floats
    exposure_hours: Floats
    fitted_failures: Floats
    shape_p_value: Floats
    wear_out: Flags
    shape_assumed: Flags
    scale_at_shape_lower_hours: Floats
    scale_at_shape_upper_hours: Floats

    @property
    def is_fitted_weibull(self) -> Flags:
        return (self.distribution == WEIBULL) & ~self.shape_assumed


@np.errstate(all="ignore")
def choose_models(
    table: LifeTable, facts: GroupFacts, settings: LifeSettings, fits: WeibullFits
) -> LifeModels:
    """Field data from `min_failures` on; before that the prior, updated by the field data.

    The Weibull is chosen where enough failures have a known age and the likelihood-ratio test
    rejects shape 1. The exponential uses every row, since it needs no ages.
    """
    failures, exposure = table.failures, table.exposure_hours
    fitted_failures = table.segments.sum(table.count * (table.failed & table.shows_shape))
    has_prior = facts.prior_mean_life_hours > 0
    by_prior = has_prior & ((failures < settings.min_failures) | (exposure == 0))
    by_field = ~by_prior & (failures > 0) & (exposure > 0)
    modelled = by_prior | by_field

    # Under minimal repair, failures at unknown ages say nothing of the scale.
    scale_unknowable = facts.minimal & (failures > 0) & (fitted_failures == 0)
    given = (facts.assumed_shape.clip(*PLAUSIBLE_SHAPES) == facts.assumed_shape) & ~scale_unknowable
    shape = np.where(given, facts.assumed_shape, 1.0)
    prior_mean = np.where(by_prior, facts.prior_mean_life_hours, np.nan)
    scales = _scales_at_shape(table, shape, fitted_failures, prior_mean, settings)
    assumed = given & modelled & np.isfinite(scales[""])
    judged = (fitted_failures >= settings.min_failures) & ~given & by_field
    shown = judged & (fits.shape_p_value < 1 - settings.confidence)

    lives = {}
    for end, scale in scales.items():
        fixed = lives_at(shape, scale)
        for name in ("mean_life", "b10"):
            column = f"{name}{end}_hours"
            lives[column] = np.where(shown, getattr(fits, column), fixed[f"{name}_hours"])
    weibull = shown | (assumed & (shape != 1))
    if settings.corrects_bounds:
        lives |= _with_shape_in_doubt(table, lives, fits, judged & ~shown)
    weibull_shape = np.where(assumed, shape, fits.shape)
    return LifeModels(
        basis=np.where(by_prior, facts.prior_basis, np.where(by_field, "field", "none")),
        distribution=np.where(modelled, np.where(weibull, WEIBULL, EXPONENTIAL), np.array(None)),
        failures=failures,
        suspensions=table.segments.sum(table.count * ~table.failed),
        weibull_shape=weibull_shape,
        weibull_shape_lower=np.where(assumed, np.nan, fits.shape_lower),
        weibull_shape_upper=np.where(assumed, np.nan, fits.shape_upper),
        weibull_scale_hours=np.where(assumed, scales[""], fits.scale_hours),
        prior_mean_life_hours=facts.prior_mean_life_hours,
        failure_rate_per_hour=np.where(
            by_field, failures / exposure, finite(1 / lives["mean_life_hours"])
        ),
        exposure_hours=exposure,
        fitted_failures=fitted_failures,
        shape_p_value=fits.shape_p_value,
        wear_out=weibull & (weibull_shape > 1),
        shape_assumed=assumed,
        scale_at_shape_lower_hours=np.where(assumed, np.nan, fits.scale_at_shape_lower_hours),
        scale_at_shape_upper_hours=np.where(assumed, np.nan, fits.scale_at_shape_upper_hours),
        **lives,
    )


@np.errstate(all="ignore")
def exponential_means(
    failures: Floats, exposure: Floats, settings: LifeSettings, strength: Floats | float = 0.0
) -> dict[str, Floats]:
    """Mean life T/r and its bounds, keyed by `ENDS`.

    The bounds are 2T over chi-square quantiles, with 2r + 2 degrees of freedom for the lower and
    2r for the upper; with no failure there is a one-sided lower bound only. A gamma prior worth
    `strength` failures, whose hours the caller has added to `exposure`, makes them the posterior's.
    """
    events = failures + strength
    tail = (1 - settings.confidence) / 2
    level = np.where(events > 0, 1 - tail, settings.one_sided_confidence)
    hours = np.where(exposure > 0, exposure, np.nan)
    return {
        "": finite(hours / events),
        "_lower": finite(hours / gammaincinv(events + np.equal(strength, 0), level)),
        "_upper": finite(hours / gammaincinv(np.where(events > 0, events, np.nan), tail)),
    }


def prior_weight(failures: Floats, settings: LifeSettings) -> Floats:
    """Failures that a prior is worth. It fades to none at `min_failures`, to avoid a jump."""
    return settings.prior_strength * np.maximum(1 - failures / settings.min_failures, 0)


def _with_shape_in_doubt(
    table: LifeTable, lives: dict[str, Floats], fits: WeibullFits, exponential: Flags
) -> dict[str, Floats]:
    """Widen an exponential's bounds to the Weibull's, as shape 1 is not ruled out but not shown.

    B10 always depends on the shape. The mean life does so where it lies past the ages seen.
    """
    known_hours = table.segments.sum(
        table.count * table.age_known * (table.exit_hours - table.entry_hours)
    )
    # Otherwise the Weibull may speak only for the assets that have failed before.
    doubted = exponential & (2 * known_hours >= table.exposure_hours)
    unseen = doubted & (lives["mean_life_hours"] > table.longest_hours)
    return {
        column: np.where(rows, outer(lives[column], getattr(fits, column)), lives[column])
        for name, rows in (("b10", doubted), ("mean_life", unseen))
        for column, outer in ((f"{name}_lower_hours", np.fmin), (f"{name}_upper_hours", np.fmax))
    }


def _scales_at_shape(
    table: LifeTable,
    shape: Floats,
    fitted_failures: Floats,
    prior_mean: Floats,
    settings: LifeSettings,
) -> dict[str, Floats]:
    """The scale and its bounds where the shape is given, since age^shape is then exponential.

    A failure within a window is worth less than one at an exact age, which widens the bounds.
    """
    table, information = at_expected_ages(table, shape)
    # Failures with no running time leave the prior as the only source of hours.
    faded = prior_weight(table.failures * (table.exposure_hours > 0), settings)
    strength = np.where(prior_mean > 0, faded, 0.0)
    prior_mean = np.nan_to_num(prior_mean)
    to_scale = np.exp(-gammaln(1 + 1 / shape))
    # In the long run a renewed part fails once a mean life, which needs no ages.
    means = exponential_means(
        table.failures * information,
        table.exposure_hours * information + strength * prior_mean,
        settings,
        strength,
    )
    by_age = (shape != 1) & ((fitted_failures > 0) | (table.failures == 0))
    if not by_age.any():
        return {end: mean * to_scale for end, mean in means.items()}

    # Where nothing has failed, an unknown age taken as 0 only understates the wear survived.
    counted = table.shows_shape | table.segments.spread((table.failures == 0) & (shape > 1))
    unit = np.fmax(table.segments.max(table.exit_hours * counted), prior_mean * to_scale)
    row_unit, row_shape = table.segments.spread(unit), table.segments.spread(shape)
    worn = (table.exit_hours / row_unit) ** row_shape - (table.entry_hours / row_unit) ** row_shape
    total = information * table.segments.sum(np.where(counted, table.count * worn, 0.0))
    total += strength * (prior_mean * to_scale / unit) ** shape
    powers = exponential_means(fitted_failures * information, total, settings, strength)
    return {
        end: finite(
            np.where(by_age & (total > 0), unit * powers[end] ** (1 / shape), means[end] * to_scale)
        )
        for end in ENDS
    }
