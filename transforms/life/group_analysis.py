"""Everything that is worked out for a batch of life groups, from their histories."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wearline.schemas.settings.life import LifeSettings
from wearline.transforms.life.diagnostics.early_failures import early_origins
from wearline.transforms.life.diagnostics.heterogeneity import (
    assets_differ,
    find_bad_assets,
    unknown_age_verdicts,
)
from wearline.transforms.life.diagnostics.probability_plot import probability_plots
from wearline.transforms.life.diagnostics.residuals import Residuals, weibull_residuals
from wearline.transforms.life.diagnostics.trend import history_trends, judge_trends
from wearline.transforms.life.distributions import Lives
from wearline.transforms.life.lifetimes.history import History
from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.life.likelihood.ratio import likelihood_drop
from wearline.transforms.life.models import (
    ENDS,
    MILD_SHAPE,
    GroupFacts,
    LifeModels,
    choose_models,
    exponential_means,
)
from wearline.transforms.life.other_lives import find_other_lives
from wearline.transforms.life.weibull.engines import refit_with
from wearline.transforms.life.weibull.fit import WeibullFits, fit_weibull
from wearline.transforms.life.weibull.improvement_factor import settle_improvement, widen_bounds
from wearline.transforms.life.weibull.windows import at_expected_ages, at_likely_ages
from wearline.transforms.numerics.arrays import Flags, Floats, columns_of, take
from wearline.transforms.priors.update import prior_conflict

# These describe all of a group's assets, even where its life is fitted without the bad ones.
_OF_ALL_ASSETS = [
    *("failures", "suspensions", "exposure_hours", "failure_rate_per_hour", "preventive_events"),
    *("bad_assets", "shape_without"),
]


@dataclass(frozen=True)
class Batch:
    history: History
    facts: GroupFacts
    registered_factor: Floats
    names: list[str]
    settings: LifeSettings
    split_bad_assets: bool = False
    """Fit each group's life without its bad assets, where the rest have enough failures."""


@dataclass(frozen=True)
class Assessment:
    """Frames in the batch's order. All but `units` are indexed by group."""

    groups: pd.DataFrame
    units: pd.DataFrame
    draws: pd.DataFrame
    """See `OtherLives`."""
    pooled: pd.DataFrame
    """The rows of `groups` as they are with the bad assets left in."""


def assess_batch(batch: Batch) -> Assessment:
    """Fit each group, then look for what would undermine the fit. Groups are independent."""
    pooled, history = _assess(batch), batch.history
    is_bad = history.units.spread(pooled.units.is_bad.to_numpy())
    others_failures = history.segments.sum(history.failed & ~is_bad)
    split = (pooled.groups.bad_assets.to_numpy() > 0) & batch.split_bad_assets
    split &= others_failures >= batch.settings.min_failures
    if not split.any():
        return replace(pooled, groups=pooled.groups.assign(bad_assets_apart=False))
    codes = np.flatnonzero(split)
    rest = _assess(
        Batch(
            take(history, ~is_bad).only(split),
            take(batch.facts, split),
            batch.registered_factor[split],
            [batch.names[code] for code in codes],
            batch.settings,
        )
    )
    refitted = rest.groups.set_axis(codes).assign(**pooled.groups.loc[codes, _OF_ALL_ASSETS])
    refitted = refitted.assign(bad_failures=refitted.failures - others_failures[split])
    groups = pd.concat([pooled.groups[~split], refitted]).sort_index()
    draws = pd.concat([pooled.draws, rest.draws.set_axis(codes[rest.draws.index])])
    return replace(
        pooled, groups=groups.assign(bad_assets_apart=split), draws=draws.sort_index(kind="stable")
    )


def plot_batch(batch: Batch, found: Assessment) -> pd.DataFrame:
    """The probability plot of each group, from the lifetimes that its model rests on."""
    history, groups = batch.history, found.groups
    table = history.aged(groups.improvement_factor.to_numpy())
    apart = history.units.spread(found.units.is_bad.to_numpy())
    apart &= history.segments.spread(groups.bad_assets_apart.to_numpy())
    return probability_plots(replace(table, count=table.count * ~apart), Lives.of(groups))


def _assess(batch: Batch) -> Assessment:
    history, facts, settings = batch.history, batch.facts, batch.settings
    improvement = settle_improvement(history, batch.registered_factor, settings)
    table = history.aged(improvement.improvement_factor)
    fits = widen_bounds(history, improvement, _fit(table, settings), settings)
    residuals, checked_fits = _residuals(table, fits)
    engine_fits, engine_lost = refit_with(settings.engine, table, fits, batch.names)
    models = choose_models(table, facts, settings, engine_fits)

    tests = history_trends(history, settings.confidence)
    trends = judge_trends(history, tests, residuals, checked_fits, models, facts.minimal, settings)
    bad = find_bad_assets(history, residuals, models, facts.minimal, settings)
    bad_assets = history.units_by_group.sum(bad.is_bad)
    differ = assets_differ(history, residuals, models, settings)
    renewed_weibull = models.is_fitted_weibull & ~facts.minimal
    unknown_ages = unknown_age_verdicts(residuals.table, fits, renewed_weibull, settings)
    refuted = _wear_out_refuted(models, fits, settings)
    undermined = trends.explains_shape | bad.explains_shape | (unknown_ages < 0) | refuted

    # Unlike assets or a trend also bend the hazard, and are then the better explanation.
    free = ~facts.minimal & (improvement.improvement_factor == 1) & ~models.shape_assumed
    free &= ~undermined & (bad_assets == 0) & ~differ
    other = find_other_lives(table, fits, residuals.bend_z, free, settings)
    groups = evidence_frame(table, facts, fits, models, settings).assign(
        **columns_of(improvement),
        **{f"trend_{name}": values for name, values in columns_of(tests).items()},
        **{f"trend_{name}": values for name, values in columns_of(trends).items()},
        **_mean_lives(models, (unknown_ages < 0) | refuted, settings),
        wear_out_refuted=refuted,
        wear_out_doubted=undermined,
        wear_out=models.wear_out & ~undermined,
        fit_p_value=_fit_p_value(table, residuals),
        preventive_events=history.segments.sum(history.serviced),
        engine_lost=engine_lost,
        bad_assets=bad_assets,
        bad_failures=0.0,
        bad_assets_explain_shape=bad.explains_shape,
        shape_without=bad.shape_without,
        assets_differ=differ,
        unknown_age_verdict=unknown_ages,
    )
    groups = other.applied_to(groups)
    groups = groups.assign(**columns_of(early_origins(history, table, Lives.of(groups))))
    units = {
        "unit_id": history.unit[history.unit_starts],
        "is_bad": bad.is_bad,
        "failures": bad.failures,
        "expected_failures": bad.expected_failures,
        "p_value": bad.p_value,
        "fitted_failures": history.units.sum(residuals.observed),
        "fitted_expected": history.units.sum(residuals.expected),
    }
    return Assessment(groups, pd.DataFrame(units), other.draws, groups)


def assess_table(
    table: LifeTable, facts: GroupFacts, names: list[str], settings: LifeSettings
) -> pd.DataFrame:
    """The models of a life table, which has no assets or dates to check them against."""
    fits = _fit(table, settings)
    engine_fits, engine_lost = refit_with(settings.engine, table, fits, names)
    models = choose_models(table, facts, settings, engine_fits)
    residuals, _ = _residuals(table, fits)
    groups = evidence_frame(table, facts, fits, models, settings).assign(
        fit_p_value=_fit_p_value(table, residuals), engine_lost=engine_lost
    )
    # A part does not run from its failure until that is found.
    rows = table.has_windows & (models.basis == "field")
    exposure = at_expected_ages(table, np.ones(table.groups))[0].exposure_hours[rows]
    groups.loc[rows, "exposure_hours"] = exposure
    groups.loc[rows, "failure_rate_per_hour"] = models.failures[rows] / exposure
    other = find_other_lives(table, fits, residuals.bend_z, ~models.shape_assumed, settings)
    return other.applied_to(groups)


def _fit(table: LifeTable, settings: LifeSettings) -> WeibullFits:
    return fit_weibull(table, likelihood_drop(settings.confidence), settings.corrects_bounds)


def _residuals(table: LifeTable, fits: WeibullFits) -> tuple[Residuals, WeibullFits]:
    """The checks need exact ages. Also gives the fit to the ages that they use."""
    if not table.has_windows.any():
        return weibull_residuals(table, fits.shape, fits.scale_hours), fits
    dated = at_likely_ages(table, fits.shape, fits.scale_hours)
    fits = fit_weibull(dated)
    return weibull_residuals(dated, fits.shape, fits.scale_hours), fits


def _fit_p_value(table: LifeTable, residuals: Residuals) -> Floats:
    """Ages taken from the model can hint at a bend, but cannot put a figure on it."""
    return np.where(table.has_windows, np.nan, residuals.fit_p_value)


def evidence_frame(
    table: LifeTable,
    facts: GroupFacts,
    fits: WeibullFits,
    models: LifeModels,
    settings: LifeSettings,
) -> pd.DataFrame:
    """The models, and the facts from which their reasons are worded."""
    total = table.segments.sum
    return pd.DataFrame(columns_of(models)).assign(
        minimal=facts.minimal,
        assumed_shape=facts.assumed_shape,
        free_b10_hours=fits.b10_hours,
        longest_hours=table.longest_hours,
        free_shape_lower=fits.shape_lower,
        free_shape_upper=fits.shape_upper,
        weibull_scale_lower_hours=np.where(models.shape_assumed, np.nan, fits.scale_lower_hours),
        weibull_scale_upper_hours=np.where(models.shape_assumed, np.nan, fits.scale_upper_hours),
        interval_failures=total(table.count * (table.window_hours > 0)),
        unknown_age_failures=total(table.count * (table.failed & ~table.age_known)),
        # With wear-out, a young fleet may run long without failing and not gainsay its prior.
        prior_conflict=~models.shape_assumed
        & prior_conflict(
            models.failures,
            models.exposure_hours,
            facts.prior_mean_life_hours,
            settings.prior_strength,
            settings.warning_significance,
        ),
    )


def _wear_out_refuted(models: LifeModels, fits: WeibullFits, settings: LifeSettings) -> Flags:
    """The register assumes wear-out, and the failures rule out that shape and any marked one."""
    ruled_out = (fits.shape_upper < np.fmin(models.weibull_shape, MILD_SHAPE)) & ~(
        fits.shape_lower > 1
    )
    enough = models.fitted_failures >= settings.min_failures
    return models.shape_assumed & models.wear_out & enough & ruled_out


def _mean_lives(models: LifeModels, by_rate: Flags, settings: LifeSettings) -> dict[str, Floats]:
    """Where the Weibull does not speak for the whole group, use its hours over its failures."""
    means = exponential_means(models.failures, models.exposure_hours, settings)
    return {
        f"mean_life{end}_hours": np.where(
            by_rate, means[end], getattr(models, f"mean_life{end}_hours")
        )
        for end in ENDS
    }
