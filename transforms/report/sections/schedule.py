"""The plan's calendar, and how well today's intervals are kept."""

from datetime import date

from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import capital, label
from wearline.transforms.report import plots
from wearline.transforms.report.blocks import Chart, Charts, Column, Table, table
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.rows import Row

_COLOURS = {"overdue": plots.VERMILION, "planned": plots.BLUE, "at_next_call": plots.SKY}


class Task(Row):
    SQL = """
        with tasks as (
            select *,
                [not is_overdue, not (is_overdue and is_mandated), status = 'at_next_call']
                    as urgency
            from pm_schedule where {site} and {type} and {asset}
        ),
        totals as (
            select
                count(*) as total_rows,
                count(*) filter (is_overdue) as overdue,
                count(*) filter (is_overdue and is_mandated) as overdue_mandated,
                count(*) filter (
                    status = 'planned' and epoch(due_at) - epoch(observed_to) <= 30 * 86400
                ) as soon
            from tasks
        )
        select *, due_at::date as due_on, visit_at::date as visit_on
        from (from tasks order by urgency, due_at, asset_id, component limit $rows), totals
        order by urgency, due_at, asset_id, component
    """
    asset_id: str
    asset_type: str
    site: str | None
    component: str
    task: str
    status: str
    due_on: date | None
    visit_on: date | None
    is_overdue: bool
    is_mandated: bool
    age_known: bool
    overdue: int
    overdue_mandated: int
    soon: int
    total_rows: int

    @property
    def state(self) -> str:
        unsure = "" if self.age_known or self.is_overdue else ", may be due sooner"
        return label(self.status) + (", required by a rule" if self.is_mandated else "") + unsure


class Workload(Row):
    """`month` is None for the tasks that are due already."""

    SQL = """
        select
            if(due_at > observed_to, date_trunc('month', due_at::date)::date, null) as month,
            status, count(*) as tasks
        from pm_schedule
        where epoch(due_at) - epoch(observed_to) < 365 * 86400 and {type}
        group by all order by month nulls first, status
    """
    month: date | None
    status: str
    tasks: int


class Compliance(Row):
    SQL = """
        select *, count(*) over () as total_rows from pm_compliance where {type}
        order by compliance nulls last, asset_type, component limit $rows
    """
    asset_type: str
    component: str
    interval_hours: float
    compliance: float | None
    pms_due: int
    pms_late: int
    pms_missed: int
    assets_overdue: int
    total_rows: int


def workload_chart(facts: Facts) -> Charts | None:
    if not facts[Task]:
        return None
    months = sorted({row.month for row in facts[Workload] if row.month})
    if len(months) < 2:
        return None

    def place(month: date | None) -> int:
        first = months[0]
        return (
            0 if month is None else 1 + 12 * (month.year - first.year) + month.month - first.month
        )

    traces = [
        plots.bars(label(status), (place(r.month) for r in rows), (r.tasks for r in rows), colour)
        | {"hoverinfo": "y+name"}
        for status, colour in _COLOURS.items()
        if (rows := [row for row in facts[Workload] if row.status == status])
    ]
    x_axis = plots.axis(
        tickvals=[0, *map(place, months)], ticktext=["Now", *(n.month(m)[:3] for m in months)]
    )
    layout = plots.layout(x_axis, plots.count_axis("Tasks"), barmode="stack", showlegend=True)
    caption = "Each component of each asset counts once, at its next task."
    return Charts([Chart("When the next tasks are due", traces, layout, caption)])


def pm_calendar(facts: Facts) -> Table | None:
    if not (rows := facts[Task]):
        return None
    columns = [
        facts.asset_columns[0],
        facts.component_columns[0],
        Column("due_on", "Due", n.day),
        Column("task", "Task", capital),
        Column("visit_on", "Visit", n.day),
        Column("state", "Status"),
        Column("site", "Site"),
    ]
    caption = (
        f"Tasks overdue by this plan: {n.count(rows[0].overdue)}. Tasks due within 30 days: "
        f"{n.count(rows[0].soon)}. The file pm_schedule.csv has the whole list."
    )
    return table("schedule", "The PM calendar", rows, columns, caption=caption, mart="pm_schedule")


def compliance(facts: Facts) -> Table | None:
    columns = [
        *facts.component_columns,
        Column("interval_hours", "Interval (h)", n.figure),
        Column("compliance", "On time", n.percent, "compliance"),
        Column("pms_due", "Were due", n.count),
        Column("pms_late", "Late", n.count),
        Column("pms_missed", "Missed", n.count),
        Column("assets_overdue", "Assets overdue now", n.count),
    ]
    title = "How well today's intervals are kept"
    return table("compliance", title, facts[Compliance], columns, mart="pm_compliance", folded=True)
