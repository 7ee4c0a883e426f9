"""The PM plan, its calendar, and how well today's PM is kept to."""

from collections import Counter

from transforms.report import numbers as n
from transforms.report import plots
from transforms.report.blocks import Chart, Charts, Column, Item, Items, Row, Section, Table, table
from transforms.report.facts import Facts
from transforms.report.summary import change_words
from transforms.report.words import capital, label, spaced, subject

_STATUSES = {
    "overdue": ("Overdue", plots.VERMILION),
    "planned": ("Planned", plots.BLUE),
    "at_next_call": ("At the next call after", plots.SKY),
}


def plan(facts: Facts) -> Section | None:
    if not facts["policy_counts"]:
        return None
    left_alone = [
        *facts.component_columns,
        Column("decided_by", "Why", label),
        Column("failures", "Failures", n.count, "failure"),
        Column("mean_life_hours", "Mean life (h)", n.estimate, "life"),
    ]
    linked = [
        Item(f"{subject(row['asset_type'], row['components'])}.", row["reason"])
        for row in facts["linked"]
    ]
    blocks = [
        _policies(facts),
        table(
            "run-to-failure",
            "Components to run to failure, and why",
            facts["unplanned_policies"],
            left_alone,
            caption="This judges timed replacement only. Keep up lubrication, condition checks "
            "and whatever safety or the law requires.",
            mart="pm_policies",
            folded=bool(facts["policies"]),
        ),
        _changes(facts),
        Items("Parts to change together", linked),
        _workload(facts),
        _schedule(facts),
        _compliance(facts),
        _systems(facts),
    ]
    return Section("plan", "PM plan", "The preventive maintenance plan", _finding(facts), blocks)


def instruction(row: Row) -> str:
    """A policy and its interval as a planner would say them."""
    return {
        "run_to_failure": "Run to failure",
        "age_replacement": "Replace at {}",
        "first_call_after": "Replace at the first call after {}",
        "periodic": "PM every {}",
        "inspect": "Inspect every {} (provisional)",
    }[row["policy"]].format(n.hours(row["interval_hours"]))


def _finding(facts: Facts) -> str:
    counts: Counter[str] = Counter()
    for row in facts["policy_counts"]:
        kind = row["policy"]
        if kind not in ("run_to_failure", "inspect"):
            kind = "pays" if row["decided_by"] == "saving" else "required"
        counts[kind] += row["components"]
    total = n.counted(counts.total(), "component")
    sentences = [
        f"Timed PM pays on {counts['pays']:,} of {total}."
        if counts["pays"]
        else "The log shows no component on which timed replacement would pay."
    ]
    if counts["required"]:
        sentences.append(f"A rule or a reliability target requires it on {counts['required']:,}.")
    if counts["inspect"]:
        sentences.append(f"Inspect {counts['inspect']:,} until more is known.")
    if not counts["pays"]:
        sentences.append("Effort is better spent on the causes of failures and on quicker repairs.")
    elif counts["run_to_failure"]:
        sentences.append(f"Run the other {counts['run_to_failure']:,} to failure.")
    return " ".join(sentences)


def _policies(facts: Facts) -> Table | None:
    rows = [
        {
            **row,
            "instruction": instruction(row),
            "saving_per_year": row["saving_per_year"] or None,
            "saving": row["saving_pct"] / 100 if row["saving_pct"] else None,
            "grounds": label(row["decided_by"])
            + (", on default costs" if row["costs_assumed"] and row["saving_pct"] else ""),
            "today": row["current_interval_hours"]
            and f"{n.hours(row['current_interval_hours'])}: "
            f"{label(row['current_verdict'] or 'unproven').lower()}",
        }
        for row in facts["policies"]
    ]
    money = facts.money.heading
    columns = [
        *facts.component_columns,
        Column("instruction", "Plan, in operating hours", term="operating"),
        Column("grounds", "Why"),
        Column("saving", "Saves against no PM", n.percent, "saving"),
        Column("saving_per_year", money("That is, a year"), n.estimate),
        Column("today", "Today's PM"),
        Column("saving_vs_current_per_year", money("Saves against today, a year"), n.estimate),
    ]
    caption = "A component's name leads to its evidence."
    return table("policies", "What to do", rows, columns, caption=caption, mart="pm_policies")


def _changes(facts: Facts) -> Table | None:
    columns = [
        *facts.component_columns,
        Column("subject", "What moved", spaced),
        Column("old_value", "From", change_words),
        Column("new_value", "To", change_words),
        Column("cause", "Why", prose=True),
    ]
    return table("changes", "Changes since the last run", facts["changes"], columns, mart="changes")


def _workload(facts: Facts) -> Charts | None:
    if len({row["month"] for row in facts["workload"]}) < 3:
        return None
    traces = [
        plots.bars(name, (row["month"] for row in rows), (row["tasks"] for row in rows), colour)
        for status, (name, colour) in _STATUSES.items()
        if (rows := [row for row in facts["workload"] if row["status"] == status])
    ]
    layout = plots.layout(plots.month_axis(12), plots.axis("Tasks"), barmode="stack")
    caption = "Each asset and component counts once, at its next task. Repeats are not shown."
    return Charts([Chart("When the next tasks fall", traces, layout, caption)])


def _schedule(facts: Facts) -> Table | None:
    rows = [
        {
            **row,
            "state": _STATUSES[row["status"]][0].removesuffix(" after")
            + (", mandated" if row["is_mandated"] else "")
            + ("" if row["age_known"] or row["is_overdue"] else ", may be due sooner"),
        }
        for row in facts["schedule"]
    ]
    if not rows:
        return None
    columns = [
        Column("asset_id", "Asset"),
        Column("site", "Site"),
        facts.component_columns[0],
        Column("task", "Task", capital),
        Column("due_at", "Due", n.day),
        Column("visit_at", "Visit", n.day),
        Column("state", "Status"),
    ]
    caption = (
        f"{rows[0]['overdue']:,} overdue by this plan, and {rows[0]['soon']:,} more due within 30 "
        "days. The file pm_schedule.csv has the whole list."
    )
    return table("schedule", "The PM calendar", rows, columns, caption=caption, mart="pm_schedule")


def _compliance(facts: Facts) -> Table | None:
    columns = [
        *facts.component_columns,
        Column("interval_hours", "Interval (h)", n.figure),
        Column("compliance", "On time", n.percent, "compliance"),
        Column("pms_due", "Fell due", n.count),
        Column("pms_late", "Late", n.count),
        Column("pms_missed", "Missed", n.count),
        Column("assets_overdue", "Assets overdue now", n.count),
    ]
    title = "How well today's intervals are kept"
    return table(
        "compliance", title, facts["compliance"], columns, mart="pm_compliance", folded=True
    )


def _systems(facts: Facts) -> Table | None:
    columns = [
        Column("name", "Asset type or system"),
        Column("availability_without_plan", "Availability, no PM", n.availability),
        Column("availability_with_plan", "With the plan", n.availability),
        Column("median_hours_without_plan", "Half have failed by (h), no PM", n.estimate),
        Column("median_hours_with_plan", "With the plan (h)", n.estimate),
        Column("reason", "What is assumed", prose=True),
    ]
    title = "What the plan does for whole assets and systems, by the models"
    return table("systems", title, facts["systems"], columns, mart="system_models", folded=True)
