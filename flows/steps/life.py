"""Fit a life model to every asset type and component."""

from dataclasses import fields
from functools import partial

import numpy as np
import pandas as pd

from wearline.flows.arrays import unit_arrays
from wearline.flows.extras import extra, start_extra
from wearline.flows.run_context import RunContext
from wearline.flows.steps.life_checks import CHECK_MARTS, study_leading_groups
from wearline.flows.steps.life_notes import note_lives
from wearline.schemas.text import some_of
from wearline.transforms.forecast.lives import MODEL_COLUMNS
from wearline.transforms.life.group_analysis import Batch, assess_batch, plot_batch
from wearline.transforms.life.lifetimes.history import History
from wearline.transforms.life.models import GroupFacts
from wearline.transforms.life.warning_rules import with_reasons
from wearline.transforms.numerics.arrays import batches, take
from wearline.transforms.priors.registers import GROUP, priors_from_registers

BATCH_ROWS = 300_000
# The plan acts on wear-out, so a doubt about such a model costs more.
WEAR_OUT_WEIGHT = 3


def fit_lives(context: RunContext) -> None:
    groups = listed_groups(context)
    history = load_history(context, len(groups))
    parts = life_batches(context, groups, history, context.settings.observation.split_bad_assets)
    results = context.map(assess_batch, parts)
    units = context.frame(
        "select group_id, asset_id, site, make from int_life_units order by unit_id"
    )
    units = units.join(pd.concat([result.units for result in results], ignore_index=True))
    found = pd.concat([result.groups for result in results], ignore_index=True)
    models = groups.drop(columns=found.columns, errors="ignore").join(found)

    bad = units[units.is_bad].sort_values("failures", ascending=False, kind="stable")
    models["bad_asset_names"] = bad.groupby("group_id").asset_id.agg(list).map(some_of)
    models["is_assembly"] = models.is_parent & (models.basis == "none") & (models.failures == 0)
    # No failure is logged against an assembly, so its hours bound nothing.
    models.loc[models.is_assembly, ["mean_life_lower_hours", "b10_lower_hours"]] = np.nan
    models["importance_rank"] = _importance_ranks(context, models)
    models["quiet_assets"] = _quiet_assets(context, models)
    models["assembly_pms"] = _assembly_pms(models)
    models = with_reasons(models.assign(from_log=True), context.settings.life)

    context.put("life_models", models)
    context.put("bad_assets", bad[["unit_id", "failures", "expected_failures", "p_value"]])
    pooled = _by_group(parts, [result.pooled[MODEL_COLUMNS] for result in results])
    context.put("pooled_life_models", pooled)
    draws = _by_group(parts, [result.draws for result in results])
    context.put("life_draws", draws)
    with extra(context, "Drawing the probability plots", "probability_plots"):
        context.put("probability_plots", _by_group(parts, list(map(plot_batch, parts, results))))
    study = partial(study_leading_groups, context, models, units, history, draws)
    start_extra(context, "Checking the life models", study, *CHECK_MARTS)
    note_lives(context, models)


def listed_groups(context: RunContext) -> pd.DataFrame:
    """Each life group in the order of its id, with its prior."""
    priors = priors_from_registers(
        context.frame("select * from registers.parts"),
        context.frame("select * from registers.experts"),
        context.settings.life.expert_pool,
    )
    context.put("expert_pools", priors.expert_pools)
    for finding in priors.findings:
        context.note(finding)
    groups = context.frame("select * from int_life_groups order by group_id")
    return groups.merge(priors.components, on=GROUP, how="left")


def load_history(context: RunContext, groups: int) -> History:
    names = [field.name for field in fields(History) if field.name != "groups"]
    columns = ", ".join(
        f'{name}_id as "{name}"' if name in ("group", "unit") else name for name in names
    )
    rows = unit_arrays(context, f"select {columns}, sequence from int_life_stretches")
    return History(**rows, groups=groups)


def life_batches(
    context: RunContext, groups: pd.DataFrame, history: History, split_bad_assets: bool = False
) -> list[Batch]:
    facts = GroupFacts(
        minimal=(groups.repair == "minimal").to_numpy(dtype=bool),
        assumed_shape=groups.assumed_shape.to_numpy(dtype=float),
        prior_mean_life_hours=groups.prior_mean_life_hours.to_numpy(dtype=float),
        prior_basis=groups.prior_basis.to_numpy(dtype=object),
    )
    factors = groups.registered_factor.to_numpy(dtype=float)
    names = [" / ".join(key) for key in zip(groups.asset_type, groups.component, strict=True)]
    nothing = slice(0, 0)
    return [
        Batch(
            take(history, rows, group=history.group[rows] - some.start, groups=len(names[some])),
            take(facts, some),
            factors[some],
            names[some],
            context.settings.life,
            split_bad_assets,
        )
        for some, rows in batches(history.segments.sizes, BATCH_ROWS) or [(nothing, nothing)]
    ]


def _by_group(parts: list[Batch], frames: list[pd.DataFrame]) -> pd.DataFrame:
    """One frame with `group_id`, from frames that are indexed by group within their batch."""
    firsts = np.cumsum([0, *(part.history.groups for part in parts)])
    shifted = [frame.set_axis(frame.index + at) for frame, at in zip(frames, firsts, strict=False)]
    return pd.concat(shifted).rename_axis("group_id").reset_index()


def _quiet_assets(context: RunContext, models: pd.DataFrame) -> pd.Series:
    """For each group, its type's assets that seem to have been away, if a tenth of them or more."""
    counts = context.execute("""
        select asset_type, count(quiet.asset_id)
        from assets left join int_assets_quiet as quiet using (asset_id, asset_type)
        group by asset_type
        having 10 * count(quiet.asset_id) >= count(*)
    """).fetchall()
    return models.asset_type.map(dict(counts)).astype(float).fillna(0)


def _assembly_pms(models: pd.DataFrame) -> pd.Series:
    """For each group, the PMs on its parent that were not taken to renew it."""
    pms = models.set_index(GROUP).preventive_events
    parents = ["asset_type", "parent"]
    counts = models[parents].astype(object).join(pms, on=parents).preventive_events
    return counts.where(models.renewed_with.isna()).fillna(0)


def _importance_ranks(context: RunContext, models: pd.DataFrame) -> pd.Series:
    downtime = context.frame("""
        select coalesce(sum(hours::decimal(18, 6)), 0)::double as hours
        from int_repairs_timed right join int_life_groups using (group_id)
        group by group_id order by group_id
    """).hours
    share = models.failures / max(models.failures.sum(), 1) + downtime / (downtime.sum() or 1)
    weighted = share * np.where(models.wear_out, WEAR_OUT_WEIGHT, 1)
    return weighted.rank(ascending=False, method="first")
