"""A panel for each of the components that matter most: the advice, then its evidence."""

from collections import defaultdict
from collections.abc import Sequence

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import instruction, label, subject
from wearline.transforms.report.blocks import (
    Block,
    Panel,
    Panels,
    ReportSection,
    Text,
    Tile,
    Tiles,
    charts,
    clip,
)
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.fleet import PanelKey
from wearline.transforms.report.rows import Row
from wearline.transforms.report.sections import curves
from wearline.transforms.report.sections.curves import PANEL_GROUPS, LifePoint, PmPoint


class Component(Row):
    SQL = f"""
        select
            lives.*, pm.* exclude (asset_type, component, reason, warning, improvement_factor),
            if(current_interval_hours is null, saving_per_year, saving_vs_current_per_year)
                as gain_per_year,
            pm.reason as policy_reason, pm.warning as policy_warning
        from life_models as lives
        inner join pm_policies as pm using (asset_type, component)
        inner join {PANEL_GROUPS} using (asset_type, component)
        order by place
    """
    asset_type: str
    component: str
    basis: str
    distribution: str | None
    failures: int
    fitted_failures: int
    exposure_hours: float
    mean_life_hours: float | None
    mean_life_lower_hours: float | None
    mean_life_upper_hours: float | None
    weibull_shape: float | None
    weibull_shape_lower: float | None
    weibull_shape_upper: float | None
    lognormal_sigma: float | None
    early_share: float | None
    wear_out_shape: float | None
    shape_assumed: bool
    wear_out: bool
    reason: str
    warning: str | None
    policy: str
    interval_hours: float | None
    objective: str
    chance_pm_pays: float | None
    downtime_fraction_before: float | None
    current_interval_hours: float | None
    gain_per_year: float | None
    saving_lower_per_year: float | None
    saving_upper_per_year: float | None
    policy_reason: str
    policy_warning: str | None


def components(facts: Facts) -> ReportSection | None:
    if not (keys := facts[PanelKey]):
        return None
    groups = {"types": [k.asset_type for k in keys], "parts": [k.component for k in keys]}
    lives: dict[tuple[str, str], list[LifePoint]] = defaultdict(list)
    plans: dict[tuple[str, str], list[PmPoint]] = defaultdict(list)
    for life in facts.rows(LifePoint, **groups):
        lives[facts.panel_of(life), life.curve].append(life)
    for point in facts.rows(PmPoint, **groups):
        plans[facts.panel_of(point), point.curve].append(point)
    panels = [_panel(facts, row, lives, plans) for row in facts.rows(Component, **groups)]
    finding = "Open a component to see the advice and the evidence for it."
    if (total := keys[0].total_rows) > len(keys):
        finding += (
            f" These are the {n.count(len(keys))} of {n.count(total)} with most to gain or most at "
            "stake. The command wearline explain covers the rest."
        )
    return ReportSection("Component by component", finding, [Panels(panels)])


def _panel(
    facts: Facts,
    row: Component,
    lives: dict[tuple[str, str], list[LifePoint]],
    plans: dict[tuple[str, str], list[PmPoint]],
) -> Panel:
    id, title = facts.panel_of(row), clip(subject(row.asset_type, row.component), 120)
    part = f"a chart of {title}"
    downtime = row.downtime_fraction_before if row.objective == "availability" else None
    cost = facts.attempt(part, curves.cost_curve, plans[id, "cost"], row.policy, downtime)
    drawn = charts(
        facts.attempt(part, curves.probability_plot, lives[id, "probability_plot"]),
        cost,
        facts.attempt(part, curves.reliability_curves, plans[id, "reliability"]),
        None
        if cost
        else facts.attempt(part, curves.failures_to_date, lives[id, "mean_cumulative"]),
    )
    blocks: list[Block | None] = [
        Text(row.policy_reason, "advice"),
        Tiles(_tiles(facts, row)),
        Text(row.reason),
        *(Text(warning, "warning") for warning in (row.warning, row.policy_warning) if warning),
        drawn,
    ]
    failures = count_of(row.failures, "failure")
    verdict = f"{instruction(row.policy, row.interval_hours)} \N{MIDDLE DOT} {failures}"
    return Panel(id, title, row.asset_type, row.component, verdict, blocks)


def _tiles(facts: Facts, row: Component) -> Sequence[Tile]:
    seen = f"{count_of(row.failures, 'failure')} in {n.hours(row.exposure_hours, 2)}"
    tiles = [Tile("Based on", label(row.basis), seen), _life(row), _ageing(facts, row)]
    if (row.gain_per_year or 0) > 0:
        title, note = "Saves against today's PM", ""
        if row.current_interval_hours is None:
            bounds = n.between(row.saving_lower_per_year, row.saving_upper_per_year)
            title, note = "Saves against no PM", _likely(bounds)
        tiles.append(Tile(title, f"{facts.money(row.gain_per_year)} a year", note, term="saving"))
    if row.chance_pm_pays is not None:
        tiles.append(Tile("Chance that PM pays", n.percent(row.chance_pm_pays), term="chance-pays"))
    return tiles


def _likely(bounds: str | None, unit: str = "") -> str:
    return f"Likely {bounds}{unit}" if bounds else ""


def _life(row: Component) -> Tile:
    lower = row.mean_life_lower_hours
    if row.mean_life_hours is None:
        return Tile("Mean life", f"Over {n.hours(lower, 2)}" if lower else "Unknown", term="life")
    bounds = _likely(n.between(lower, row.mean_life_upper_hours), "\N{NO-BREAK SPACE}h")
    return Tile("Mean life", n.hours(row.mean_life_hours, 2), bounds, term="life")


def _ageing(facts: Facts, row: Component) -> Tile:
    title, shape = "Does it wear out?", row.weibull_shape
    if row.shape_assumed:
        answer = "Assumed to" if row.wear_out else "Assumed not to"
        return Tile(title, answer, f"Shape {n.estimate(shape)}, from the register", term="shape")
    # For these two lives, the shape of a single Weibull would mislead.
    if row.distribution == "early_and_wear_out":
        answer = "Yes, after early failures" if row.wear_out else "In doubt"
        early, late = n.percent(row.early_share), n.estimate(row.wear_out_shape)
        return Tile(title, answer, f"{early} fail early. The rest have shape {late}", term="shape")
    if row.distribution == "lognormal":
        note = f"A lognormal life with sigma {n.estimate(row.lognormal_sigma)}"
        return Tile(title, "Yes" if row.wear_out else "Not shown", note)
    if shape is None or (row.fitted_failures < facts.min_failures and not row.wear_out):
        return Tile(title, "Cannot tell", "Too few failures of known age", term="shape")
    lower, upper = row.weibull_shape_lower, row.weibull_shape_upper
    answer = "Not shown"
    if row.wear_out:
        answer = "Yes"
    elif upper is not None and upper < 1:
        answer = "No"
    elif lower is not None and lower > 1:
        answer = "In doubt"
    bounds = n.between(lower, upper)
    note = f"Shape {n.estimate(shape)}" + (f", likely {bounds}" if bounds else "")
    return Tile(title, answer, note, term="shape")
