"""The step that plans PM: policies, linked replacement, and the dated schedule."""

import pandas as pd

from wearline.flows.run_context import RunContext
from wearline.flows.steps.pm_schedule import schedule_work
from wearline.schemas.notes import Note
from wearline.schemas.text import some_of
from wearline.transforms.pm.inputs import with_log_figures
from wearline.transforms.pm.optimise.linked import compare_strategies, linked_groups, linked_table
from wearline.transforms.pm.plan import Workings, make_plan
from wearline.transforms.pm.results.curves import curve_table
from wearline.transforms.pm.results.recommendations import lost_production_per_year

_TOPIC = "PM plan"
_GROUPS_A_PARTITION = 6


def plan_maintenance(context: RunContext) -> None:
    settings = context.settings.pm
    groups = with_log_figures(context.frame("select * from int_pm_inputs"), settings)
    previous = context.frame("select * from stg_previous_recommendations")
    workings = make_plan(groups, settings, previous)
    context.put("pm_policies", workings.plan.policies)
    context.put("pm_candidates", workings.plan.candidates)
    context.put("new_changes", workings.plan.changes)
    context.put("pm_curves", curve_table(workings, settings.max_curve_groups))
    context.put("pm_settings", pd.DataFrame({"grace_pct": [settings.grace_pct]}))
    _simulate_links(context, workings)
    _note_limits(context, workings)
    schedule_work(context)


def _simulate_links(context: RunContext, workings: Workings) -> None:
    settings = context.settings.pm
    groups, records = linked_groups(workings, settings)
    starts = range(0, len(groups), _GROUPS_A_PARTITION)
    partitions = [groups[start : start + _GROUPS_A_PARTITION] for start in starts]
    if left_out := sum("max_linked_groups" in record["reason"] for record in records):
        message = f"Linked groups not simulated: {left_out:,}. Raise pm.max_linked_groups."
        context.note(Note(_TOPIC, message, "info"))
    for simulated in context.map(compare_strategies, partitions) if partitions else []:
        records += simulated
    context.put("pm_linked", linked_table(records))


def _note_limits(context: RunContext, workings: Workings) -> None:
    policies, wear_out = workings.plan.policies, workings.table["wear_out"]
    settings = context.settings.pm
    findings = {
        f"A failure is assumed to cost {settings.default_cost_ratio:g} times a PM for {{}}, so no "
        "saving is given in money. Give planned_cost and failure_cost in the register.": (
            wear_out & policies["costs_assumed"] & policies["objective"].eq("cost")
        ),
        "The PM plan for {} rests on a default cost ratio, and adds downtime that has a known "
        "cost. Give planned_cost and failure_cost before adopting it.": (
            lost_production_per_year(workings.table, policies) > 0
        ),
        "The plan is made on cost, not availability, for {}. Give repair_hours and planned_hours "
        "in the components register.": wear_out & policies["objective"].ne(settings.objective),
        "PM cannot meet the reliability target for {}. That needs a better part, redundancy or a "
        "lower target.": ~policies["target_met"].fillna(True),
        "The current interval is longer than the mandated one for {}.": (
            policies["current_interval_hours"] > policies["mandated_interval_hours"]
        ),
    }
    for message, rows in findings.items():
        if rows.any():
            context.note(Note(_TOPIC, message.replace("{}", _named(policies[rows]))))


def _named(policies: pd.DataFrame) -> str:
    return some_of(list(policies["component"] + " (" + policies["asset_type"] + ")"), most=3)
