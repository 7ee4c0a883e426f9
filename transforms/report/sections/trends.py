"""Availability, failures, MTBF and MTTR over time."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.report import plots
from wearline.transforms.report.blocks import (
    Chart,
    Charts,
    Column,
    ReportSection,
    Table,
    Text,
    table,
)
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.fleet import KPI_TOTALS, Period
from wearline.transforms.report.rows import Row

_FLEET = plots.scope_key(None, None)
_LEAST_COVERED = 0.2
_WHOLE = 0.9
_LEAST_FAILURES = 3
_LEAST_OUTAGES = 10

KPI_COLUMNS = (
    Column("availability", "Availability", n.availability, "availability"),
    Column("mtbf_hours", "MTBF (h)", n.figure, "mtbf"),
    Column("mttr_hours", "MTTR (h)", n.measured, "mttr"),
)
FAILURES = Column("failures", "Failures", n.count, "failure")


class TrendRow(Row):
    """A period of the fleet, and of as many sites and types as the page's filter has room for."""

    SQL = """
        with cells as (
            select
                if($is_live, '', coalesce(site, '')) as site,
                if($is_live, '', asset_type) as asset_type,
                month,
                max(observed_hours) as watched_hours,
                sum(failures) as failures,
                sum(closed_repairs) as repairs,
                sum((mttr_hours * closed_repairs)::decimal(18, 6)) as repair_hours,
                sum(operating_hours::decimal(18, 6)) as operating_hours,
                sum(uptime_hours::decimal(18, 6)) as uptime_hours,
                sum(downtime_hours::decimal(18, 6)) as downtime_hours
            from monthly_kpis
            where {site} and {type} and {asset} and {month}
            group by 1, 2, 3
        ),
        months as (
            select month, max(watched_hours) as watched_hours, count(*) over () as months
            from cells group by month
        ),
        periods as (
            select *,
                if(months > 180, 12, if(months > 48, 3, 1)) as step_months,
                time_bucket(to_months(step_months), month) as period,
                sum(watched_hours::decimal(18, 6)) over (partition by period)::double
                    / 730 / step_months as covered_share
            from months
        ),
        scoped as (
            select
                site, asset_type, period, step_months, covered_share,
                sum(failures)::bigint as failures,
                sum(uptime_hours)::double / nullif(sum(uptime_hours + downtime_hours), 0)
                    as availability,
                mtbf(sum(operating_hours), sum(failures))::double as mtbf_hours,
                mttr(sum(repair_hours), sum(repairs))::double as mttr_hours,
                sum(sum(failures)) over (partition by site, asset_type) as scope_failures
            from cells inner join periods using (month)
            group by period, step_months, covered_share, cube (site, asset_type)
            having site is distinct from '' and asset_type is distinct from ''
        )
        from scoped
        qualify dense_rank() over (
            order by (site is not null)::int + (asset_type is not null)::int, scope_failures desc,
                site, asset_type
        ) <= 6000 // (select count(distinct period) from periods)
        order by site nulls first, asset_type nulls first, period
    """
    site: str | None
    asset_type: str | None
    period: date
    step_months: int
    covered_share: float
    failures: int
    availability: float | None
    mtbf_hours: float | None
    mttr_hours: float | None


class TypeKpis(Row):
    _TOTALS = f"""
        select asset_type, count(distinct asset_id) as assets, {KPI_TOTALS},
            count(*) over () as total_rows
        from %s
        group by asset_type
        order by 4 desc nulls last, 3 desc, asset_type limit $rows
    """
    UNFILTERED_SQL = _TOTALS % "asset_kpis"
    SQL = _TOTALS % "monthly_kpis where {site} and {type} and {asset} and {month}"
    asset_type: str
    assets: int
    failures: int
    unplanned_hours: float | None
    planned_hours: float | None
    availability: float | None
    mtbf_hours: float | None
    mttr_hours: float | None
    total_rows: int


def trends(facts: Facts) -> ReportSection | None:
    whole = facts.period("whole_log")
    if whole is None or not whole.outages:
        return None
    blocks = facts.each(_trend_charts, _figures_by_type, _figures_by_period)
    return ReportSection("How the assets have run", _finding(whole), blocks)


def _finding(whole: Period) -> str:
    months = n.months(whole.first_month, whole.last_month)
    text = f"There {'was' if whole.failures == 1 else 'were'} {count_of(whole.failures, 'failure')}"
    text += f" {months}."
    if whole.mtbf_hours is not None:
        text += f" On average an asset ran {n.hours(whole.mtbf_hours)} between failures (MTBF)."
    if whole.mttr_hours is not None:
        text += f" A repair took {n.logged_hours(whole.mttr_hours)} on average (MTTR)."
    if whole.availability is not None:
        text += f" Availability was {n.availability(whole.availability)}"
        untimed = count_of(whole.untimed_outages, "stop")
        text += f", leaving out {untimed} of unknown length." if whole.untimed_outages else "."
    return text


def _figures_by_type(facts: Facts) -> Table | None:
    columns = [
        Column("asset_type", "Asset type"),
        Column("assets", "Assets", n.count),
        FAILURES,
        Column("unplanned_hours", "Unplanned downtime (h)", n.measured, "unplanned", bar=True),
        Column("planned_hours", "Planned (h)", n.measured),
        *KPI_COLUMNS,
    ]
    rows = facts[TypeKpis] if len(facts[TypeKpis]) > 1 else []
    return table("types", "By asset type", rows, columns, mart="asset_kpis")


def _figures_by_period(facts: Facts) -> Table | None:
    rows = [row for row in facts[TrendRow] if row.site is None and row.asset_type is None]
    columns = [Column("period", "From", n.month), FAILURES, *KPI_COLUMNS]
    title = f"The figures by {plots.STEPS[rows[0].step_months]}"
    return table("periods", title, rows, columns, folded=len(rows) > 3)


def _trend_charts(facts: Facts) -> Charts | Text:
    scopes: dict[str, list[TrendRow]] = defaultdict(list)
    for row in facts[TrendRow]:
        scopes[plots.scope_key(row.site, row.asset_type)].append(row)
    whole = facts.period("whole_log")
    if whole and whole.outages >= _LEAST_OUTAGES and (made := _charts(scopes)):
        return Charts(made)
    return Text("The log is too short, or has too few stops, to chart a trend.", "aside")


def _charts(scopes: dict[str, list[TrendRow]]) -> list[Chart]:
    step_months = scopes[_FLEET][0].step_months
    step = plots.STEPS[step_months]
    from_zero = {"rangemode": "tozero", "hoverformat": ",.3~r"}
    measures = (
        ("availability", "Availability", "availability",
         plots.axis("Share of the time", tickformat=".3~%", hoverformat=".2%")),
        ("failures", f"Failures each {step}", "failure",
         plots.count_axis("Failures")),
        ("mtbf_hours", "Mean time between failures (higher is better)", "mtbf",
         plots.axis("Operating hours", **from_zero)),
        ("mttr_hours", "Mean time to repair (lower is better)", "mttr",
         plots.axis("Hours", **from_zero)),
    )  # fmt: skip
    months = plots.month_axis(len(scopes[_FLEET]) * step_months, step)
    charts = []
    for key, title, term, y_axis in measures:
        traces = {scope: made for scope, rows in scopes.items() if (made := _traces(key, rows))}
        if _FLEET not in traces:
            continue
        fleet = traces.pop(_FLEET)
        layout = plots.layout(months, y_axis, showlegend=False, hovermode="x")
        charts.append(Chart(title, fleet, layout, _caption(key, fleet[0], step), term, traces))
    return charts


def _traces(key: str, rows: Sequence[TrendRow]) -> list[plots.Json]:
    """Leaves out wild points: a period of a few days, or an MTBF from a failure or two."""
    rows = [row for row in rows if row.covered_share >= _LEAST_COVERED]
    periods = [row.period for row in rows]
    values = [
        None if key == "mtbf_hours" and row.failures < _LEAST_FAILURES else getattr(row, key)
        for row in rows
    ]
    if sum(map(bool, values)) < 3:
        return []
    if key != "failures":
        return [plots.line("", periods, values) | {"mode": "lines+markers", "marker": {"size": 5}}]
    colours = [plots.SKY if row.covered_share >= _WHOLE else plots.GREY for row in rows]
    return [plots.bars("", periods, values) | {"marker": {"color": colours}}]


def _caption(key: str, trace: plots.Json, step: str) -> str:
    if key == "failures" and plots.GREY in trace["marker"]["color"]:
        return f"A grey bar is a {step} that the log covers only in part."
    if key == "mtbf_hours" and None in trace["y"]:
        return f"A {step} with fewer than {_LEAST_FAILURES} failures has no point."
    return ""
