"""The charts of one component. Each gives None where it would have too little to draw."""

import math
from collections.abc import Sequence
from itertools import groupby

from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import label
from wearline.transforms.report import plots
from wearline.transforms.report.blocks import Chart
from wearline.transforms.report.rows import Row

_LEAST_POINTS = 3
_MOST_POINTS = 120
_SHARES = (0.0001, 0.001, 0.01, 0.05, 0.2, 0.5, 0.9, 0.999)
_AGE = "Age (operating hours)"

PANEL_GROUPS = """(
    select unnest($types) as asset_type, unnest($parts) as component,
        generate_subscripts($types, 1) as place
)"""


class LifePoint(Row):
    SQL = f"""
        from life_curves semi join {PANEL_GROUPS} using (asset_type, component)
        where curve <> 'kaplan_meier'
        union all by name
        select *, 'probability_plot' as curve from probability_plots
        semi join {PANEL_GROUPS} using (asset_type, component)
        anti join (from life_curves where curve = 'probability_plot') using (asset_type, component)
        order by hours
    """
    asset_type: str
    component: str
    curve: str
    hours: float
    observed: float | None
    fitted: float | None
    fitted_lower: float | None
    fitted_upper: float | None


class PmPoint(Row):
    SQL = f"""
        from pm_curves semi join {PANEL_GROUPS} using (asset_type, component)
        order by policy, hours
    """
    asset_type: str
    component: str
    curve: str
    policy: str
    hours: float
    relative_cost: float | None
    downtime_fraction: float | None
    reliability: float | None
    is_chosen: bool


def _thinned(points: Sequence[LifePoint]) -> Sequence[LifePoint]:
    step = math.ceil(len(points) / _MOST_POINTS) or 1
    return [*points[:-1:step], *points[-1:]]


def _paper(share: float | None) -> float | None:
    """Weibull paper's scale, ln(-ln(1 - F)), on which a Weibull life is a straight line."""
    if share is None:
        return None
    return math.log(-math.log1p(-min(max(share, 1e-9), 1 - 1e-9)))


def probability_plot(points: Sequence[LifePoint]) -> Chart | None:
    points = _thinned([p for p in points if p.hours > 0 and 0 < (p.observed or 0) < 1])
    if len(points) < _LEAST_POINTS:
        return None
    ages = [point.hours for point in points]
    seen, fitted = [_paper(p.observed) for p in points], [_paper(p.fitted) for p in points]
    lower = [_paper(point.fitted_lower) for point in points]
    upper = [_paper(point.fitted_upper) for point in points]
    notes = [f"{n.percent(p.observed)} failed by {n.hours(p.hours)}" for p in points]
    traces = [plots.dots("Failures", ages, seen, plots.INK, 4) | plots.hover(notes)]
    if None not in fitted:
        traces.append(plots.line("Model", ages, fitted) | {"hoverinfo": "skip"})
    if None not in lower + upper:
        traces.insert(0, plots.band("Bounds", ages, lower, upper))
    heights = [height for height in seen if height is not None]
    shares = plots.axis(
        "Share failed",
        tickvals=[_paper(share) for share in _SHARES],
        ticktext=[f"{100 * share:g}%" for share in _SHARES],
        range=[min(heights) - 0.7, max(heights) + 0.7],
    )
    layout = plots.layout(plots.log_axis(_AGE, ages[0], ages[-1]), shares)
    caption = "A probability plot. The closer the dots are to the line, the better the model fits."
    return Chart("Failures against age", traces, layout, caption, "shape")


def cost_curve(points: Sequence[PmPoint], policy: str, downtime: float | None) -> Chart | None:
    """With `downtime`, the share of time down under no PM, the curve is of downtime."""

    def heights(rows: Sequence[PmPoint]) -> list[float | None]:
        if not downtime:
            return [row.relative_cost for row in rows]
        return [row.downtime_fraction and row.downtime_fraction / downtime for row in rows]

    points = [point for point in points if point.policy != "run_to_failure"]
    known = [height for height in heights(points) if height is not None]
    if len(known) < _LEAST_POINTS:
        return None
    longest = max(point.hours for point in points)
    traces = [plots.line("No PM", [0, longest], [1, 1], plots.GREY, "dash")]
    for name, group in groupby(points, lambda point: point.policy):
        rows = list(group)
        style = (plots.BLUE, "") if name == policy else (plots.SKY, "dot")
        traces.append(plots.line(_short(name), (r.hours for r in rows), heights(rows), *style))
    if chosen := [point for point in points if point.is_chosen]:
        at = [chosen[0].hours]
        traces.append(plots.dots("Plan", at, heights(chosen[:1]), plots.VERMILION, 10))
    measure = "Downtime" if downtime else "Cost"
    top = max(1.5, 1.5 * min(known), *(1.2 * (height or 0) for height in heights(chosen)))
    layout = plots.layout(
        plots.axis("PM interval (operating hours)", hoverformat=",.0f", rangemode="tozero"),
        plots.axis(f"{measure}, against no PM", tickformat=".0%", range=[0, top]),
    )
    caption = "PM pays below the dashed line. Where the curve is flat, the interval matters little."
    return Chart(f"{measure} against the PM interval", traces, layout, caption, "saving")


def _short(policy: str) -> str:
    return {"age_replacement": "At an age", "first_call_after": "At a service visit"}.get(
        policy, label(policy)
    )


def reliability_curves(points: Sequence[PmPoint]) -> Chart | None:
    if len(points) < _LEAST_POINTS:
        return None
    traces = []
    for name, group in groupby(points, lambda point: point.policy):
        rows = list(group)
        title, *style = (
            ("No PM", plots.GREY, "dash") if name == "run_to_failure" else ("With PM", plots.BLUE)
        )
        chances = (row.reliability for row in rows)
        traces.append(plots.line(title, (row.hours for row in rows), chances, *style))
    layout = plots.layout(
        plots.axis("Operating hours from new", hoverformat=",.0f"),
        plots.axis("Chance of no failure", tickformat=".0%", range=[0, 1.02]),
        showlegend=True,
    )
    title = "Reliability with and without PM" if len(traces) > 1 else "Reliability without PM"
    return Chart(title, traces, layout)


def failures_to_date(points: Sequence[LifePoint]) -> Chart | None:
    points = _thinned(points)
    if len(points) < _LEAST_POINTS:
        return None
    times = [point.hours for point in points]
    traces = [
        plots.line("Steady rate", times, (p.fitted for p in points), plots.GREY, "dash"),
        plots.line("Logged", times, (p.observed for p in points), steps=True),
    ]
    layout = plots.layout(
        plots.axis("Operating hours since the log began", hoverformat=",.0f"),
        plots.axis("Failures for one asset", rangemode="tozero", hoverformat=",.2~r"),
    )
    caption = "A line that steepens means that failures are coming faster."
    return Chart("Failures as they added up", traces, layout, caption)
