"""What the life step has to tell the user: one note for each kind of finding."""

import pandas as pd

from wearline.flows.run_context import RunContext
from wearline.schemas.notes import Note
from wearline.schemas.text import count_of, some_of
from wearline.transforms.priors.registers import Priors

TOPIC = "life models"


def _names(models: pd.DataFrame) -> str:
    ranked = models.sort_values("importance_rank")
    return some_of(list(ranked.asset_type.astype(str) + " / " + ranked.component.astype(str)))


def note_priors(context: RunContext, priors: Priors) -> None:
    if priors.incomplete_lists:
        message = (
            f"{count_of(priors.incomplete_lists, 'parts list')} could not be used, because a part "
            "has a blank or zero rate. Fill it in, or add experts' estimates with that `part_type`."
        )
        context.note(Note("priors", message))
    if priors.untrusted:
        message = (
            f"Every expert on {some_of(priors.untrusted)} has a `quality_pct` of 0, so their "
            "estimates are not used. Raise it, or leave it blank for equal weights."
        )
        context.note(Note("priors", message))
    if priors.unmatched_parts:
        message = (
            f"Experts estimated {some_of(priors.unmatched_parts)}, which the component's parts "
            "list does not have. Correct `part_type`, or clear it for the whole component."
        )
        context.note(Note("priors", message))


def note_lives(context: RunContext, models: pd.DataFrame) -> None:
    least = context.settings.life.min_failures
    doubted = models[models.warning.notna()]
    if len(doubted):
        message = (
            f"There is a warning on {count_of(len(doubted), 'life model')}: {_names(doubted)}. "
            "See `warning` in `life_models`."
        )
        context.note(Note(TOPIC, message))
    inflated = models[(models.quiet_assets > 0) & (models.failures > 0)]
    if len(inflated):
        message = (
            "The log starts late or stops early for assets of type "
            f"{some_of(sorted(set(inflated.asset_type)))}. "
            "That time counts as running without failure, so mean lives, MTBF and availability "
            "may be far too high. Give `in_service_at` and `retired_at` in the assets register."
        )
        context.note(Note(TOPIC, message))
    ageless = models[
        (models.failures >= least)
        & (models.fitted_failures < least)
        & (models.unknown_age_failures > 0)
        & ~models.shape_assumed
    ]
    if len(ageless):
        message = (
            f"Wear-out cannot be judged for {_names(ageless)}, because too few failures have a "
            "known age. Give `in_service_at` in the assets register, and set `observed_from` if "
            "the logs began before their first event."
        )
        context.note(Note(TOPIC, message, "info"))


def note_agreement(context: RunContext, agreement: pd.DataFrame, models: pd.DataFrame) -> None:
    for status, verb in (("disagrees", "disagrees with the batched solver"), ("failed", "failed")):
        for engine, rows in agreement[agreement.status == status].groupby("engine"):
            message = (
                f"As a cross-check, {engine} {verb} on {_names(models.loc[rows.group_id])}. "
                "See `engine_agreement` before acting on that model."
            )
            context.note(Note("engine agreement", message))


def note_effects(context: RunContext, effects: pd.DataFrame, models: pd.DataFrame) -> None:
    for factor, rows in effects[effects.changes_life.astype(bool)].groupby("factor"):
        message = (
            f"The {factor} changes the life of {_names(models.loc[rows.group_id.unique()])} "
            "(see `life_effects`). Give those assets separate types to plan them apart."
        )
        context.note(Note(TOPIC, message, "info"))


def note_library_faults(context: RunContext, faults: list[str]) -> None:
    if faults:
        message = (
            f"A library failed on {len(faults)} of the curves and side fits, which are left out "
            f"({faults[0]}). The life models do not depend on them."
        )
        context.note(Note(TOPIC, message, "info"))
