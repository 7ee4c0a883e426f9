"""The PM plan, its calendar, and how well today's PM is kept to."""

from collections import Counter
from datetime import date

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import capital, change_words, label, spaced, subject
from wearline.transforms.report import plots
from wearline.transforms.report.blocks import (
    Chart,
    Charts,
    Column,
    Item,
    Items,
    Row,
    Section,
    Table,
    table,
)
from wearline.transforms.report.facts import Facts

_STATUSES = {
    "overdue": ("Overdue", plots.VERMILION),
    "planned": ("Planned", plots.BLUE),
    "at_next_call": ("At the next call", plots.SKY),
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
        elif row["decided_by"] == "no_evidence":
            kind = "unproven"
        counts[kind] += row["components"]
    total = count_of(counts.total(), "component")
    sentences = [
        f"Timed PM pays on {counts['pays']:,} of {total}."
        if counts["pays"]
        else "The log shows no component on which timed replacement would pay."
    ]
    if counts["required"]:
        sentences.append(f"A rule or a reliability target requires it on {counts['required']:,}.")
    if counts["inspect"]:
        sentences.append(f"Inspect {counts['inspect']:,} until more is known.")
    if counts["unproven"] == counts.total():
        return "The log holds too few failures to tell whether timed PM would pay."
    if counts["unproven"]:
        sentences.append(f"For {counts['unproven']:,} there is too little evidence to judge.")
    if not counts["pays"] and facts.gap_share("components") > 0.5:
        sentences.append(
            "But most failures name no component, which can hide a part that wears out."
        )
    elif not counts["pays"]:
        sentences.append("Effort is better spent on the causes of failures and on quicker repairs.")
    elif counts["run_to_failure"]:
        sentences.append(f"Run {counts['run_to_failure']:,} to failure.")
    return " ".join(sentences)


def _policies(facts: Facts) -> Table | None:
    rows = [
        {
            **row,
            "instruction": instruction(row),
            "today": _today(row),
            "grounds": label(row["decided_by"])
            + (", on default costs" if row["costs_assumed"] and row["saving_pct"] else ""),
        }
        for row in facts["policies"]
    ]
    columns = [
        *facts.component_columns,
        Column("instruction", "Plan", term="operating"),
        Column("grounds", "Why"),
        Column("today", "Today's PM"),
        Column("gain_share", "Saves", n.percent, "saving"),
        Column("gain_per_year", facts.money.heading("Saves a year"), n.estimate),
    ]
    caption = (
        "Intervals are in operating hours. Savings are against today's PM where one is stated, "
        "else against running to failure. A component's name leads to its evidence."
    )
    return table("policies", "What to do", rows, columns, caption=caption, mart="pm_policies")


def _today(row: Row) -> str:
    if row["current_interval_hours"] is None:
        return "Not stated"
    verdict = label(row["current_verdict"] or "unproven").lower()
    return f"{n.hours(row['current_interval_hours'])}: {verdict}"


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
    months = sorted({row["month"] for row in facts["workload"]} - {None})
    if len(months) < 2:
        return None

    def place(month: date | None) -> int:
        return (
            0
            if month is None
            else 1 + 12 * (month.year - months[0].year) + month.month - months[0].month
        )

    traces = [
        plots.bars(
            name, (place(row["month"]) for row in rows), (row["tasks"] for row in rows), colour
        )
        | {"hoverinfo": "y+name"}
        for status, (name, colour) in _STATUSES.items()
        if (rows := [row for row in facts["workload"] if row["status"] == status])
    ]
    x_axis = plots.axis(
        tickvals=[0, *map(place, months)], ticktext=["Now", *(n.month(m)[:3] for m in months)]
    )
    layout = plots.layout(x_axis, plots.count_axis("Tasks"), barmode="stack", showlegend=True)
    caption = "Each asset and component counts once, at its next task. Repeats are not shown."
    return Charts([Chart("When the next tasks fall due", traces, layout, caption)])


def _schedule(facts: Facts) -> Table | None:
    rows = [
        {
            **row,
            "state": _STATUSES[row["status"]][0]
            + (", mandated" if row["is_mandated"] else "")
            + ("" if row["age_known"] or row["is_overdue"] else ", may be due sooner"),
        }
        for row in facts["schedule"]
    ]
    if not rows:
        return None
    columns = [
        Column("asset_id", "Asset"),
        facts.component_columns[0],
        Column("due_at", "Due", n.day),
        Column("task", "Task", capital),
        Column("visit_at", "Visit", n.day),
        Column("state", "Status"),
        Column("site", "Site"),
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
