"""Decides which warnings a life model carries, and adds them and its reason to its row."""

from collections.abc import Iterator
from math import isnan

import pandas as pd
from scipy.special import bdtr

from wearline.schemas.settings.life import LifeSettings
from wearline.transforms.life.distributions import EARLY_AND_WEAR_OUT, EXPONENTIAL, WEIBULL
from wearline.transforms.life.model_facts import ModelFacts
from wearline.transforms.life.models import MILD_SHAPE, PLAUSIBLE_SHAPES
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.life import warnings as said
from wearline.transforms.messages.life.reasons import ModelReason

# Under this the test of fit has little power and is not well calibrated.
FIT_WARNING_FAILURES = 20
# Lives with a shape surely above this differ by under a tenth or so, as real parts seldom do.
CLOCKWORK_SHAPE = 12
# Fewer early failures than this are no pattern, and may be slips in the log.
LEAST_EARLY_FAILURES = 3
_WORDS = ["reason", "warning", "warning_codes", "hidden_wear_out", "plan_warning"]


def with_reasons(groups: pd.DataFrame, settings: LifeSettings) -> pd.DataFrame:
    """Add `reason`, `warning` and `warning_codes`, and the two warnings that the plan passes on."""
    rows = []
    for model in ModelFacts.rows(groups):
        warnings = list(warnings_about(model, settings))
        for_plan = _hidden_wear_out(model), _plan_warning(model, warnings)
        rows.append(
            (
                ModelReason(model, settings, warnings).sentence(),
                " ".join(warning.sentence() for warning in warnings) or None,
                ", ".join(warning.code for warning in warnings) or None,
                *(finding and finding.sentence() for finding in for_plan),
            )
        )
    return groups.assign(**pd.DataFrame(rows, groups.index, _WORDS, dtype=object))


def warnings_about(model: ModelFacts, settings: LifeSettings) -> Iterator[said.ModelWarning]:
    if model.quiet_assets and model.failures:
        yield said.TimeOutOfService(model.quiet_assets)
    if model.assembly_pms and model.failures:
        yield said.AssemblyPmIgnored(model.assembly_pms)
    # Years out of service look like a trend, and often one in the wrong direction.
    if model.trend_undermines_fit and not model.quiet_assets:
        yield said.Trend(
            worsening=model.trend_trend == "worsening",
            laplace_u=model.trend_laplace_u if model.distribution == EXPONENTIAL else None,
            explains_shape=model.trend_explains_shape,
            minimal=model.minimal,
        )
    yield from _asset_warnings(model)
    # Only a log can mistake scheduled work for failures; a life table says which are which.
    if model.from_log and model.free_shape_lower > CLOCKWORK_SHAPE:
        yield said.LivesTooAlike()
    if model.distribution == EARLY_AND_WEAR_OUT:
        yield _early_failures(model, settings)
    elif (
        model.distribution in (EXPONENTIAL, WEIBULL)
        and model.fitted_failures >= FIT_WARNING_FAILURES
        and model.fit_p_value < settings.warning_significance
    ):
        yield said.PoorFit()
    yield from _assumption_warnings(model, settings)
    if model.prior_is_contradicted:
        yield said.PriorContradicted(model)
    if model.engine_lost:
        yield said.EngineFoundNoFit(settings.engine)


def _early_failures(model: ModelFacts, settings: LifeSettings) -> said.ModelWarning:
    if model.early_failures < LEAST_EARLY_FAILURES:
        return said.FewVeryShortLives(model)
    early = model.early_after_repair + model.early_after_pm
    if not (early and model.lives_after_pm):
        return said.EarlyFailures(model)
    planned_share = model.lives_after_pm / (model.lives_after_pm + model.lives_after_repair)
    if bdtr(model.early_after_pm, int(early), planned_share) < 1 - settings.confidence:
        return said.EarlyFailuresAfterRepairs(model)
    if model.early_after_pm >= LEAST_EARLY_FAILURES:
        return said.EarlyFailuresOfSpares(model)
    return said.EarlyFailures(model)


def _asset_warnings(model: ModelFacts) -> Iterator[said.ModelWarning]:
    if model.bad_assets_apart:
        yield said.BadAssetsLeftOut(model.bad_asset_names, int(model.bad_assets))
    elif model.bad_assets:
        without = model.shape_without if model.bad_assets_explain_shape else None
        yield said.BadAssetsPooled(model.bad_asset_names, int(model.bad_assets), without)
    if model.assets_differ and (model.bad_assets_apart or not model.bad_assets):
        yield said.UnlikeAssets()
    if model.unknown_age_verdict < 0:
        yield said.OriginalPartsLastLonger(ask_for_dates=not model.quiet_assets)
    elif model.unknown_age_verdict > 0:
        yield said.OriginalPartsFailSooner()


def _assumption_warnings(model: ModelFacts, settings: LifeSettings) -> Iterator[said.ModelWarning]:
    shape, (least, most) = model.assumed_shape, PLAUSIBLE_SHAPES
    if isnan(shape) or model.basis == "none":
        return
    if not model.shape_assumed:
        yield said.AssumedShapeUnused(None if least <= shape <= most else PLAUSIBLE_SHAPES)
    elif model.fitted_failures >= settings.min_failures:
        if shape < model.free_shape_lower:
            yield said.AssumedShapeRuledOut(shape, model.free_shape_lower, model.wear_out_refuted)
        elif shape > model.free_shape_upper:
            yield said.AssumedShapeRuledOut(shape, model.free_shape_upper, model.wear_out_refuted)


def _hidden_wear_out(model: ModelFacts) -> Finding | None:
    """Why a fit that shows no wear-out does not show that there is none."""
    if model.wear_out or model.basis != "field":
        return None
    if model.bad_assets and not model.bad_assets_apart and model.shape_without > MILD_SHAPE:
        return said.BadAssetsHideWearOut(model.bad_asset_names, model.shape_without)
    worsening = model.trend_undermines_fit and model.trend_trend == "worsening"
    if worsening and not model.minimal and not model.quiet_assets:
        return said.RepairsMayNotRenew()
    return None


def _plan_warning(model: ModelFacts, warnings: list[said.ModelWarning]) -> Finding | None:
    """A warning that bears on any interval drawn from the model."""
    if model.prior_is_contradicted:
        return said.IntervalRestsOnWrongPrior(model)
    bearing = said.LivesTooAlike | said.AssumedShapeUnused | said.AssumedShapeRuledOut
    return next(
        (warning for warning in warnings if model.wear_out and isinstance(warning, bearing)), None
    )
