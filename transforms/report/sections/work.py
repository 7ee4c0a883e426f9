"""Planned against reactive work over time, and the PM that the log shows."""

from collections.abc import Callable, Sequence
from datetime import date

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import capital, label
from wearline.transforms.report import plots
from wearline.transforms.report.blocks import (
    Chart,
    Charts,
    Column,
    ReportSection,
    Table,
    Text,
    about_months,
    charts,
    table,
)
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.rows import Row

COLOURS = {"reactive": plots.VERMILION, "planned": plots.BLUE, "other": plots.GREY}
_LEAST_PERIODS = 3
_LEAST_JOBS = 10
_HARDLY_ANY = 0.05


class Work(Row):
    SQL = """
        select month, work, sum(jobs)::bigint as jobs, round(sum(cost), 4) as cost,
            round(sum(downtime_hours), 6) as downtime_hours
        from monthly_work where {site} and {type} and {month}
        group by all order by all
    """
    month: date
    work: str
    jobs: int
    cost: float | None
    downtime_hours: float | None


class KindsChanged(Row):
    SQL = """
        select count(*) as jobs from events
        where in_window and kind = 'corrective' and counted_kind <> 'corrective'
            and {site} and {type} and {started_at}
    """
    jobs: int


class LoggedPm(Row):
    SQL = """
        select *, count(*) over () as total_rows from logged_pm where {type}
        order by jobs desc, asset_type, component limit $rows
    """
    asset_type: str
    component: str
    visits: int
    cost: float | None
    downtime_hours: float | None
    interval_days: float | None
    interval_lower_days: float | None
    interval_upper_days: float | None
    rate_ratio: float | None
    rate_ratio_lower: float | None
    rate_ratio_upper: float | None
    verdict: str
    total_rows: int

    @property
    def usual_range(self) -> str | None:
        return n.between(self.interval_lower_days, self.interval_upper_days)

    @property
    def likely_range(self) -> str | None:
        return n.between(self.rate_ratio_lower, self.rate_ratio_upper)


def work(facts: Facts) -> ReportSection | None:
    if not facts[Work]:
        return None
    blocks = facts.each(kinds_changed, _work_charts, _logged_pm)
    return ReportSection("Planned and reactive work", _finding(facts[Work]), blocks)


def share_of(
    rows: Sequence[Work], work: str, amount: Callable[[Work], float | None]
) -> float | None:
    total = sum(amount(row) or 0 for row in rows)
    return sum(amount(row) or 0 for row in rows if row.work == work) / total if total > 0 else None


def _finding(rows: Sequence[Work]) -> str:
    planned = share_of(rows, "planned", lambda row: row.jobs) or 0
    shares = {
        "jobs": planned,
        "cost": share_of(rows, "planned", lambda row: row.cost),
        "downtime": share_of(rows, "planned", lambda row: row.downtime_hours),
    }
    parts = [f"{n.percent(share)} of the {name}" for name, share in shares.items() if share]
    text = f"Planned work is {n.listed(parts)}." if planned else "The log shows no planned work."
    if planned < _HARDLY_ANY:
        text += " If PM is recorded somewhere else, add that export, so that it can be judged."
    return text


def kinds_changed(facts: Facts) -> Text | None:
    if not (jobs := facts.one(KindsChanged).jobs):
        return None
    return Text(
        f"Not counted as reactive work: {count_of(jobs, 'job')} that the log does not mark as "
        "planned, but whose text describes an inspection, a service or a project. The corrections "
        "register can change that.",
        "aside",
    )


def _work_charts(facts: Facts) -> Charts | None:
    rows = facts[Work]
    if sum(row.jobs for row in rows) < _LEAST_JOBS:
        return None
    return charts(
        _stacked(rows, "Jobs", "Jobs", lambda row: row.jobs),
        _stacked(rows, "Cost", facts.money.heading("Cost"), lambda row: row.cost),
        _stacked(rows, "Downtime", "Hours", lambda row: row.downtime_hours),
    )


def _stacked(
    rows: Sequence[Work], title: str, unit: str, amount: Callable[[Work], float | None]
) -> Chart | None:
    first, last = rows[0].month, rows[-1].month
    months = 12 * (last.year - first.year) + last.month - first.month + 1
    step = 12 if months > 96 else 3 if months > 36 else 1
    sums: dict[str, dict[date, float]] = {name: {} for name in COLOURS}
    for row in rows:
        if value := amount(row):
            period = row.month.replace(month=(row.month.month - 1) // step * step + 1)
            sums[row.work][period] = sums[row.work].get(period, 0) + value
    if len({period for periods in sums.values() for period in periods}) < _LEAST_PERIODS:
        return None
    traces = [
        plots.bars(capital(name), periods, periods.values(), COLOURS[name])
        | {"customdata": [_subjects(name, period, step) for period in periods]}
        for name, periods in sums.items()
        if periods
    ]
    y_axis = plots.count_axis(unit)
    x_axis = plots.month_axis(months, plots.STEPS[step])
    layout = plots.layout(x_axis, y_axis, barmode="stack", showlegend=True, hovermode="x")
    caption = f"The log may cover only a part of the first and the last {plots.STEPS[step]}."
    return Chart(f"{title} each {plots.STEPS[step]}", traces, layout, caption, "reactive")


def _subjects(work: str, period: date, step: int) -> dict[str, str]:
    last = period.replace(month=period.month + step - 1)
    kind = "corrective" if work == "reactive" else work
    return {"kind": kind} | about_months(period, last)


def _logged_pm(facts: Facts) -> Table | None:
    columns = [
        *facts.component_columns,
        Column("visits", "Visits", n.count),
        Column("interval_days", "Done every (days)", n.estimate),
        Column("usual_range", "Half of the intervals (days)"),
        Column("cost", facts.money.heading("Cost"), n.count),
        Column("downtime_hours", "Downtime (h)", n.measured),
        Column("rate_ratio", "Failures after PM", n.estimate, "pm-effect"),
        Column("likely_range", "Likely range"),
        Column("verdict", "Verdict", label),
    ]
    return table(
        "logged-pm",
        "The PM in the log: how often it is done, what it costs, and whether failures fall",
        facts[LoggedPm],
        columns,
        caption="Failures after PM is the failure rate soon after a visit, divided by the rate "
        "later on. If failures do not fall, the interval may be shorter than it needs to be. That "
        "does not show that the PM can be dropped.",
        mart="logged_pm",
        subjects={"kind": "planned"},
    )
