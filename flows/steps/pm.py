"""The step that plans PM: policies, linked replacement, and the dated schedule."""

import pandas as pd

from wearline.flows.build import Build
from wearline.flows.steps.pm_schedule import schedule_work
from wearline.schemas.notes import Note
from wearline.schemas.text import some_of
from wearline.transforms.pm.curves import curve_table
from wearline.transforms.pm.inputs import with_log_figures
from wearline.transforms.pm.linked import compare_strategies, linked_groups, linked_table
from wearline.transforms.pm.plan import Workings, make_plan
from wearline.transforms.pm.policies import lost_production_per_year

_TOPIC = "PM plan"
_GROUPS_A_PARTITION = 6


def plan_maintenance(build: Build) -> None:
    settings = build.settings.pm
    groups = with_log_figures(build.frame("select * from int_pm_inputs"), settings)
    previous = build.frame("select * from stg_previous_recommendations")
    workings = make_plan(groups, settings, previous)
    build.put("pm_policies", workings.plan.policies)
    build.put("pm_candidates", workings.plan.candidates)
    build.put("new_changes", workings.plan.changes)
    build.put("pm_curves", curve_table(workings, settings.max_curve_groups))
    build.put("pm_settings", pd.DataFrame({"grace_pct": [settings.grace_pct]}))
    _simulate_links(build, workings)
    _note_limits(build, workings)
    schedule_work(build)


def _simulate_links(build: Build, workings: Workings) -> None:
    settings = build.settings.pm
    groups, records = linked_groups(workings, settings)
    starts = range(0, len(groups), _GROUPS_A_PARTITION)
    partitions = [groups[start : start + _GROUPS_A_PARTITION] for start in starts]
    if left_out := sum("max_linked_groups" in record["reason"] for record in records):
        message = f"Linked groups not simulated: {left_out:,}. Raise pm.max_linked_groups."
        build.note(Note(_TOPIC, message, "info"))
    for simulated in build.map(compare_strategies, partitions) if partitions else []:
        records += simulated
    build.put("pm_linked", linked_table(records))


def _note_limits(build: Build, workings: Workings) -> None:
    policies, wear_out = workings.plan.policies, workings.table["wear_out"]
    settings = build.settings.pm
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
            build.note(Note(_TOPIC, message.replace("{}", _named(policies[rows]))))


def _named(policies: pd.DataFrame) -> str:
    return some_of(list(policies["component"] + " (" + policies["asset_type"] + ")"), most=3)
