"""Everything that is worked out for a batch of life groups, from their histories."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wearline.schemas.settings.life import LifeSettings
from wearline.transforms.life.diagnostics.heterogeneity import (
    assets_differ,
    find_bad_assets,
    unknown_age_verdicts,
)
from wearline.transforms.life.diagnostics.repeat_failures import find_early_repeats
from wearline.transforms.life.diagnostics.residuals import weibull_residuals
from wearline.transforms.life.diagnostics.trend import history_trends, judge_trends
from wearline.transforms.life.lifetimes.history import History
from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.life.models import (
    ENDS,
    MILD_SHAPE,
    GroupFacts,
    LifeModels,
    choose_models,
    exponential_means,
)
from wearline.transforms.life.weibull.engines import refit_with
from wearline.transforms.life.weibull.fit import WeibullFits, fit_weibull, likelihood_drop
from wearline.transforms.life.weibull.improvement_factor import settle_improvement, widen_bounds
from wearline.transforms.numerics.arrays import Flags, Floats, columns_of
from wearline.transforms.priors.update import prior_conflict


@dataclass(frozen=True)
class Batch:
    history: History
    facts: GroupFacts
    registered_factor: Floats
    names: list[str]
    settings: LifeSettings


@dataclass(frozen=True)
class Assessment:
    """`groups` has a row for each group and `units` for each unit, in the batch's order."""

    groups: pd.DataFrame
    units: pd.DataFrame


def assess_batch(batch: Batch) -> Assessment:
    """Fit each group, then look for what would undermine the fit. Groups are independent."""
    history, facts, settings = batch.history, batch.facts, batch.settings
    drop = likelihood_drop(settings.confidence)
    improvement = settle_improvement(history, batch.registered_factor, settings)
    table = history.aged(improvement.improvement_factor)
    fits = widen_bounds(history, improvement, fit_weibull(table, drop), drop)
    residuals = weibull_residuals(table, fits.shape, fits.scale_hours)
    engine_fits, engine_lost = refit_with(settings.engine, table, fits, batch.names)
    models = choose_models(table, facts, settings, engine_fits)

    tests = history_trends(history, settings.confidence)
    trends = judge_trends(history, tests, residuals, fits, models, facts.minimal, settings)
    bad = find_bad_assets(history, residuals, models, facts.minimal, settings)
    renewed_weibull = models.is_fitted_weibull & ~facts.minimal
    unknown_ages = unknown_age_verdicts(table, fits, renewed_weibull, settings)
    repeats = find_early_repeats(table, models, facts.minimal, settings)
    refuted = _wear_out_refuted(models, fits, settings)
    undermined = trends.explains_shape | bad.explains_shape | (unknown_ages < 0) | refuted

    groups = evidence_frame(table, facts, fits, models, settings).assign(
        **columns_of(improvement),
        **{f"trend_{name}": values for name, values in columns_of(tests).items()},
        **{f"trend_{name}": values for name, values in columns_of(trends).items()},
        **columns_of(repeats),
        **_mean_lives(models, (unknown_ages < 0) | refuted, settings),
        wear_out_refuted=refuted,
        wear_out=models.wear_out & ~undermined,
        fit_p_value=residuals.fit_p_value,
        preventive_events=history.segments.sum(history.serviced),
        engine_lost=engine_lost,
        bad_assets=history.units_by_group.sum(bad.is_bad),
        bad_assets_explain_shape=bad.explains_shape,
        shape_without=bad.shape_without,
        assets_differ=assets_differ(history, residuals, models, settings),
        unknown_age_verdict=unknown_ages,
    )
    units = {
        "unit_id": history.unit[history.unit_starts],
        "is_bad": bad.is_bad,
        "failures": bad.failures,
        "expected_failures": bad.expected_failures,
        "p_value": bad.p_value,
        "fitted_failures": history.units.sum(residuals.observed),
        "fitted_expected": history.units.sum(residuals.expected),
    }
    return Assessment(groups, pd.DataFrame(units))


def assess_table(
    table: LifeTable, facts: GroupFacts, names: list[str], settings: LifeSettings
) -> pd.DataFrame:
    """The models of a life table, which has no assets or dates to check them against."""
    fits = fit_weibull(table, likelihood_drop(settings.confidence))
    engine_fits, engine_lost = refit_with(settings.engine, table, fits, names)
    models = choose_models(table, facts, settings, engine_fits)
    return evidence_frame(table, facts, fits, models, settings).assign(
        fit_p_value=weibull_residuals(table, fits.shape, fits.scale_hours).fit_p_value,
        engine_lost=engine_lost,
    )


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
        longest_hours=table.segments.max(table.exit_hours * (table.count > 0)),
        free_shape_lower=fits.shape_lower,
        free_shape_upper=fits.shape_upper,
        weibull_scale_lower_hours=np.where(models.shape_assumed, np.nan, fits.scale_lower_hours),
        weibull_scale_upper_hours=np.where(models.shape_assumed, np.nan, fits.scale_upper_hours),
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
