"""The part of the PM step that weighs which lives each component, and each bad asset, may have."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from wearline.flows.arrays import arrays, unit_arrays
from wearline.flows.observing.inferences import show_inferences
from wearline.flows.run_context import RunContext
from wearline.transforms.life.distributions import Lives
from wearline.transforms.messages.inferences import UnloggedPmAssumed
from wearline.transforms.numerics.arrays import Flags, Floats, Ints, Texts, take
from wearline.transforms.pm.posterior.draws import FIELDS, as_rows, resampled, with_rows
from wearline.transforms.pm.posterior.lognormal import with_lognormal_share
from wearline.transforms.pm.posterior.peers import draws_among_peers
from wearline.transforms.pm.posterior.unlogged_pm import is_pm_missing, with_unlogged_pms
from wearline.transforms.pm.posterior.weibull import Lifetimes

_GROUPS = """
    select
        asset_type, component,
        dense_rank() over (order by asset_type) - 1 as family,
        failures::double as failures,
        exposure_hours,
        preventive_events::double as logged_pms,
        repair = 'replace' and improvement_factor = 1 and not shape_assumed as is_renewed,
        coalesce(current_interval_hours, 'nan')::double as interval_hours
    from int_pm_inputs
    order by group_id
"""

# A part's first life is of use where failures alone have renewed it, from before the log began.
_LIFETIMES = """
    with units as (
        select
            unit_id, units.operating_hours, is_known_by_failures,
            coalesce(apart.place + (select count(*) from int_life_groups), group_id) as "group",
            fitted.repair = 'replace' and fitted.preventive_events = 0 as is_renewed_by_failures
        from int_life_units as units
        inner join int_lives_fitted as fitted using (group_id)
        left join int_assets_planned_apart as apart using (group_id, asset_id)
        where not shape_assumed
    )
    select
        "group", unit_id as unit, sequence, entry_hours, exit_hours, failed,
        failure_window_hours as window_hours,
        not age_known as is_first,
        if(failed and is_known_by_failures, operating_hours, 0)::double as sure_by_hours
    from int_lives_aged
    inner join units using (unit_id)
    where exit_hours > entry_hours
        and (age_known or is_renewed_by_failures and there_from_start and entry_hours = 0)
"""


@dataclass(frozen=True)
class _Groups:
    asset_type: Texts
    component: Texts
    family: Ints
    failures: Floats
    exposure_hours: Floats
    logged_pms: Floats
    is_renewed: Flags
    """Both a repair and a PM leave it as good as new, and its shape is not given."""
    interval_hours: Floats


def weigh_lives(context: RunContext) -> None:
    """Puts `pm_lives`: a row for each life group, and after those one for each bad asset."""
    settings = context.settings
    groups = _Groups(**arrays(context, _GROUPS))
    apart = arrays(context, "select group_id from int_assets_planned_apart order by place")
    owner = np.append(np.arange(groups.failures.size), apart["group_id"])
    lifetimes = _lifetimes(context)
    is_missing = is_pm_missing(
        groups.interval_hours, groups.failures, groups.exposure_hours, groups.logged_pms
    )
    is_missing &= groups.is_renewed & settings.observation.infer_unlogged_pm
    intervals = np.where(is_missing, groups.interval_hours, np.nan)[owner]
    lifetimes, pms_inferred = with_unlogged_pms(lifetimes, intervals)
    may_be_lognormal = groups.is_renewed[owner] & (not settings.life.weibull_only)
    # A bad asset has no peers: its life is short for some reason of its own.
    family = np.arange(owner.size) + owner.size
    if settings.pm.learn_from_peers:
        family[: groups.family.size] = groups.family
    draws = with_lognormal_share(draws_among_peers(lifetimes, family), lifetimes, may_be_lognormal)
    draws = _with_other_lives(context, draws, pms_inferred)
    rows = as_rows(draws)
    lists = pa.FixedSizeListArray.from_arrays(pa.array(rows.ravel()), rows.shape[1])
    columns = {
        "place": np.arange(owner.size),
        "likely_lives": lists.cast(pa.list_(pa.float64())),
        "is_drawn": np.isfinite(draws.scale_hours).all(axis=1),
        "pms_inferred": pms_inferred,
    }
    context.put("pm_lives", pa.table(columns))
    inferred = take(groups, pms_inferred[: groups.failures.size])
    found = zip(inferred.asset_type, inferred.component, inferred.interval_hours, strict=True)
    show_inferences(context, "pm_inferences", [UnloggedPmAssumed(*each) for each in found])


def _lifetimes(context: RunContext) -> Lifetimes:
    """Of the groups that have enough failures."""
    columns = unit_arrays(context, _LIFETIMES)
    del columns["unit"]
    group = columns["group"]
    enough = np.bincount(group, columns["failed"]) >= context.settings.life.min_failures
    rows = np.flatnonzero(enough[group])
    rows = rows[np.argsort(group[rows], kind="stable")]
    return Lifetimes(
        **{name: columns.pop(name)[rows] for name in [*columns]}, count=np.ones(rows.size)
    )


def _with_other_lives(context: RunContext, draws: Lives, pms_inferred: Flags) -> Lives:
    """A lognormal, or early failures mixed with wear-out, where the life model chose one."""
    found: pd.DataFrame = context.frame("from computed.life_draws order by group_id, draw")
    found = found[~pms_inferred[found["group_id"]]]
    others = Lives(*(found[name].to_numpy(dtype=float) for name in FIELDS))
    return with_rows(draws, *resampled(found["group_id"].to_numpy(), others))
