"""Picks the groups that the life step's notes are about."""

import pandas as pd

from wearline.flows.run_context import RunContext
from wearline.transforms.life.warning_rules import LEAST_EARLY_FAILURES
from wearline.transforms.messages.life import notes as said


def _names(models: pd.DataFrame) -> list[str]:
    ranked = models.sort_values("importance_rank")
    return list(ranked.asset_type.astype(str) + " / " + ranked.component.astype(str))


def note_lives(context: RunContext, models: pd.DataFrame) -> None:
    least = context.settings.life.min_failures
    ageless = (models.failures >= least) & (models.fitted_failures < least)
    ageless &= (models.unknown_age_failures > 0) & ~models.shape_assumed
    fail_early = models.early_failures >= LEAST_EARLY_FAILURES
    if len(warned := models[models.warning.notna() & ~fail_early]):
        first = warned.warning[warned.importance_rank.idxmin()]
        context.note(said.LifeModelsHaveWarnings(_names(warned), first))
    for note, rows in ((said.NewPartsFailEarly, fail_early), (said.TooFewKnownAges, ageless)):
        if rows.any():
            context.note(note(_names(models[rows])))
    inflated = models[(models.quiet_assets > 0) & (models.failures > 0)]
    if len(inflated):
        context.note(said.ServiceDatesMissing(sorted(set(inflated.asset_type))))


def note_agreement(context: RunContext, agreement: pd.DataFrame, models: pd.DataFrame) -> None:
    faulty = agreement[agreement.status.isin(["disagrees", "failed"])]
    for (status, engine), rows in faulty.groupby(["status", "engine"]):
        groups = _names(models.loc[rows.group_id])
        context.note(said.CrossCheckNotPassed(engine, status == "failed", groups))


def note_effects(context: RunContext, effects: pd.DataFrame, models: pd.DataFrame) -> None:
    for factor, rows in effects[effects.changes_life.astype(bool)].groupby("factor"):
        context.note(said.FactorChangesLife(factor, _names(models.loc[rows.group_id.unique()])))
