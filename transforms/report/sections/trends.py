"""Availability, failures, MTBF and MTTR over time."""

from collections import defaultdict
from collections.abc import Sequence

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.report import plots
from wearline.transforms.report.blocks import Chart, Charts, Column, Row, Section, Text, table
from wearline.transforms.report.facts import Facts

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


def trends(facts: Facts) -> Section | None:
    whole = facts.period("whole_log")
    if whole is None or not whole["outages"]:
        return None
    scopes: dict[str, list[Row]] = defaultdict(list)
    for row in facts["trends"]:
        scopes[plots.scope_key(row["site"], row["asset_type"])].append(row)
    charts = _charts(scopes) if whole["outages"] >= _LEAST_OUTAGES else []
    fleet = scopes[_FLEET]
    step = fleet[0]["step"]
    by_type = [
        Column("asset_type", "Asset type"),
        Column("assets", "Assets", n.count),
        FAILURES,
        Column("unplanned_hours", "Unplanned downtime (h)", n.measured, "unplanned", bar=True),
        Column("planned_hours", "Planned (h)", n.measured),
        *KPI_COLUMNS,
    ]
    by_period = [Column("period", "From", n.month), FAILURES, *KPI_COLUMNS]
    types = facts["type_kpis"] if len(facts["type_kpis"]) > 1 else []
    blocks = [
        Charts(charts)
        if charts
        else Text("The log is too short or too sparse to chart a trend.", "aside"),
        table("types", "By asset type, over the whole log", types, by_type, mart="asset_kpis"),
        table("periods", f"The fleet's figures by {step}", fleet, by_period, folded=bool(charts)),
    ]
    return Section("trends", "Trends", "How the fleet has run", _finding(whole), blocks)


def _finding(whole: Row) -> str:
    parts = [count_of(whole["failures"], "failure")]
    if whole["availability"] is not None:
        parts.append(f"availability {n.availability(whole['availability'])}")
    if whole["mtbf_hours"] is not None:
        parts.append(f"MTBF {n.hours(whole['mtbf_hours'])}")
    if whole["mttr_hours"] is not None:
        parts.append(f"MTTR {n.logged_hours(whole['mttr_hours'])}")
    text = f"Over the whole log: {', '.join(parts)}."
    if whole["availability"] is not None and whole["untimed_outages"]:
        untimed = count_of(whole["untimed_outages"], "stop")
        text += f" Availability leaves out {untimed} of unknown length."
    return text


def _charts(scopes: dict[str, list[Row]]) -> list[Chart]:
    step = scopes[_FLEET][0]["step"]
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
    months = plots.month_axis(
        len(scopes[_FLEET]) * {"month": 1, "quarter": 3, "year": 12}[step], step
    )
    charts = []
    for key, title, term, y_axis in measures:
        traces = {scope: made for scope, rows in scopes.items() if (made := _traces(key, rows))}
        if _FLEET not in traces:
            continue
        fleet = traces.pop(_FLEET)
        layout = plots.layout(months, y_axis, showlegend=False, hovermode="x")
        charts.append(Chart(title, fleet, layout, _caption(key, fleet[0], step), term, traces))
    return charts


def _traces(key: str, rows: Sequence[Row]) -> list[plots.Json]:
    """Leaves out wild points: a period of a few days, or an MTBF from a failure or two."""
    rows = [row for row in rows if row["covered_share"] >= _LEAST_COVERED]
    periods = [row["period"] for row in rows]
    values = [
        None if key == "mtbf_hours" and row["failures"] < _LEAST_FAILURES else row[key]
        for row in rows
    ]
    if sum(map(bool, values)) < 3:
        return []
    if key != "failures":
        return [plots.line("", periods, values) | {"mode": "lines+markers", "marker": {"size": 5}}]
    colours = [plots.SKY if row["covered_share"] >= _WHOLE else plots.GREY for row in rows]
    return [plots.bars("", periods, values) | {"marker": {"color": colours}}]


def _caption(key: str, trace: plots.Json, step: str) -> str:
    if key == "failures" and plots.GREY in trace["marker"]["color"]:
        return f"A grey bar is a {step} that the log covers only in part."
    if key == "mtbf_hours" and None in trace["y"]:
        return f"A {step} with under {_LEAST_FAILURES} failures has no point."
    return ""
