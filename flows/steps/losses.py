"""Works out what the log alone can tell: where the losses are, and what its PM does."""

import pandas as pd

from wearline.flows.run_context import RunContext
from wearline.transforms.losses.chance import judge_assets, judge_repeats
from wearline.transforms.losses.logged_pm import judge_pm

LOSS_MARTS = (
    "loss_pareto",
    "peer_comparisons",
    "repeat_repairs",
    "logged_pm",
    "monthly_work",
    "job_losses",
)

_PLANNED = """
    select
        hash(asset_id, component) as unit, hash(asset_type, component) as "group",
        epoch(started_at) / 86400 as began, epoch(down_until) / 86400 as ended,
        epoch(observed_to) / 86400 as watched_to
    from int_events_placed as events
    inner join (select asset_number, observed_to from int_assets_measured) using (asset_number)
    where in_window and kind in ('preventive', 'inspection')
"""
_GROUPS = """
    select distinct hash(asset_type, component) as "group", asset_type, component
    from int_jobs_charged where work = 'planned'
"""
# A failure counts against the PM of its component, and against that of the whole asset.
_FAILURES = """
    from (
        select
            unnest([
                hash(asset_id, nullif(component, 'whole asset')), hash(asset_id, 'whole asset')
            ]) as unit,
            epoch(started_at) / 86400 as began, epoch(down_until) / 86400 as ended
        from int_outages_judged where is_failure
    )
    where unit in (select unit from computed.pm_units)
"""


def study_losses(context: RunContext) -> None:
    ((assets,),) = context.execute("select count(*) from int_assets_measured").fetchall()
    context.put("peer_comparisons", judge_assets(context.frame("from int_assets_compared"), assets))
    context.put("repeat_repairs", judge_repeats(context.frame("from int_repeats_counted")))
    context.put("logged_pm", _logged_pm(context))


def _logged_pm(context: RunContext) -> pd.DataFrame:
    planned = context.frame(_PLANNED)
    context.put("pm_units", planned[["unit"]].drop_duplicates())
    judged = judge_pm(planned, context.frame(_FAILURES))
    return context.frame(_GROUPS).join(judged, on="group")
