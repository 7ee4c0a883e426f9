"""The step that plans PM: policies, bad assets, linked replacement, and the dated schedule."""

import pandas as pd

from wearline.flows.extras import extra
from wearline.flows.pm_trial import PLANNER_ROWS
from wearline.flows.run_context import RunContext
from wearline.flows.steps.pm_lives import weigh_lives
from wearline.flows.steps.pm_schedule import schedule_work
from wearline.transforms.messages.pm import notes as said
from wearline.transforms.pm.bad_assets import plan_bad_assets
from wearline.transforms.pm.inputs import with_log_figures
from wearline.transforms.pm.optimise.linked import compare_strategies, linked_groups, linked_table
from wearline.transforms.pm.plan import Workings, make_plan
from wearline.transforms.pm.results.curves import curve_table
from wearline.transforms.pm.results.recommendations import lost_production_per_year

_GROUPS_A_PARTITION = 6

_BAD_ASSETS = """
    select
        apart.* exclude (place, group_id, hours_per_year),
        hours_per_year as fleet_hours_per_year,
        pms_inferred,
        if(is_drawn, likely_lives, null) as likely_lives
    from int_assets_planned_apart as apart
    inner join computed.pm_lives as lives
        on lives.place = apart.place + (select count(*) from int_life_groups)
    order by apart.place
"""


def plan_maintenance(context: RunContext) -> None:
    settings = context.settings.pm
    weigh_lives(context)
    groups = with_log_figures(context.frame(PLANNER_ROWS), settings)
    previous = context.frame("select * from stg_previous_recommendations")
    workings = make_plan(groups, settings, previous)
    policies = workings.plan.policies
    context.put("pm_policies", policies.assign(pm_unseen=workings.table["pm_unseen"]))
    context.put("pm_candidates", workings.plan.candidates)
    context.put("new_changes", workings.plan.changes)
    context.put(
        "pm_asset_policies", plan_bad_assets(context.frame(_BAD_ASSETS), workings, settings)
    )
    context.put("pm_settings", pd.DataFrame({"grace_pct": [settings.grace_pct]}))
    with extra(context, "Drawing the PM curves", "pm_curves"):
        context.put("pm_curves", curve_table(workings, settings.max_curve_groups))
    with extra(context, "Simulating linked replacement", "pm_linked"):
        _simulate_links(context, workings)
    _note_limits(context, workings)
    schedule_work(context)


def _simulate_links(context: RunContext, workings: Workings) -> None:
    groups, skipped = linked_groups(workings, context.settings.pm)
    starts = range(0, len(groups), _GROUPS_A_PARTITION)
    partitions = [groups[start : start + _GROUPS_A_PARTITION] for start in starts]
    if left_out := sum(each.is_over_limit for each in skipped):
        context.note(said.LinkedGroupsLeftOut(left_out))
    simulated = context.map(compare_strategies, partitions) if partitions else []
    context.put("pm_linked", linked_table([row for each in simulated for row in each], skipped))


def _note_limits(context: RunContext, workings: Workings) -> None:
    table, policies, settings = workings.table, workings.plan.policies, context.settings.pm
    names = policies["component"] + " (" + policies["asset_type"] + ")"
    on_ratio = policies["interval_at_double_ratio_hours"].notna() | policies["decided_by"].eq(
        "saving"
    )
    on_ratio &= policies["costs_assumed"] & policies["objective"].eq("cost")
    findings = (
        said.CostRatioAssumed(list(names[on_ratio]), settings.default_cost_ratio),
        said.PlanAddsCostlyDowntime(list(names[lost_production_per_year(table, policies) > 0])),
        said.AvailabilityNotPlanned(
            list(names[table["wear_out"] & policies["objective"].ne(settings.objective)])
        ),
        said.TargetNotMet(list(names[~policies["target_met"].fillna(True)])),
        said.MandateBroken(
            list(names[policies["current_interval_hours"] > policies["mandated_interval_hours"]])
        ),
        said.PmNotInLog(list(names[table["pm_unseen"]])),
    )
    for finding in findings:
        if finding.components:
            context.note(finding)
