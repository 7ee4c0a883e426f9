"""A panel for each of the components that matter most: evidence, model and plan."""

from collections import defaultdict
from collections.abc import Sequence

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import label, subject
from wearline.transforms.report.blocks import (
    Block,
    Charts,
    Panel,
    Panels,
    Row,
    Section,
    Text,
    Tile,
    Tiles,
    clip,
)
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.sections import curves
from wearline.transforms.report.sections.plan import instruction


def components(facts: Facts) -> Section | None:
    rows = facts["panels"]
    if not rows:
        return None
    points: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for point in (*facts["life_curves"], *facts["pm_curves"]):
        points[facts.panel_of(point), point["curve"]].append(point)
    panels = [_panel(facts, row, points) for row in rows]
    finding = "Open one to see what its life and its plan rest on."
    if (total := rows[0]["total_rows"]) > len(rows):
        finding += (
            f" These are the {len(rows):,} of {total:,} with most to gain or most at stake; the "
            "command wearline explain covers the rest."
        )
    return Section("components", "Components", "Component by component", finding, [Panels(panels)])


def _panel(facts: Facts, row: Row, points: dict[tuple[str, str], list[Row]]) -> Panel:
    id = facts.panel_of(row)
    cost = curves.cost_curve(row, points[id, "cost"])
    charts = (
        curves.probability_plot(points[id, "probability_plot"]),
        cost,
        curves.reliability_curves(points[id, "reliability"]),
        None if cost else curves.failures_to_date(points[id, "mean_cumulative"]),
    )
    blocks: list[Block] = [
        Tiles(_tiles(facts, row)),
        Text(row["reason"]),
        Text(row["policy_reason"]),
        *(Text(row[key], "warning") for key in ("warning", "policy_warning") if row[key]),
        Charts([chart for chart in charts if chart]),
    ]
    verdict = f"{instruction(row)} \N{MIDDLE DOT} {count_of(row['failures'], 'failure')}"
    title = clip(subject(row["asset_type"], row["component"]), 120)
    return Panel(id, title, row["asset_type"], verdict, blocks)


def _tiles(facts: Facts, row: Row) -> Sequence[Tile]:
    seen = f"{count_of(row['failures'], 'failure')} in {n.hours(row['exposure_hours'], 2)}"
    tiles = [Tile("Rests on", label(row["basis"]), seen), _life(row), _ageing(row)]
    if (row["gain_per_year"] or 0) > 0:
        title, note = "Saves against today's PM", ""
        if row["current_interval_hours"] is None:
            bounds = n.between(row["saving_lower_per_year"], row["saving_upper_per_year"])
            title, note = "Saves against no PM", _likely(bounds)
        saving = f"{facts.money(row['gain_per_year'])} a year"
        tiles.append(Tile(title, saving, note, term="saving"))
    return tiles


def _likely(bounds: str | None, unit: str = "") -> str:
    return f"Likely {bounds}{unit}" if bounds else ""


def _life(row: Row) -> Tile:
    lower = row["mean_life_lower_hours"]
    if row["mean_life_hours"] is None:
        value = f"Over {n.hours(lower, 2)}" if lower else "Unknown"
        return Tile("Mean life", value, term="life")
    bounds = _likely(n.between(lower, row["mean_life_upper_hours"]), "\N{NO-BREAK SPACE}h")
    return Tile("Mean life", n.hours(row["mean_life_hours"], 2), bounds, term="life")


def _ageing(row: Row) -> Tile:
    title, shape = "Does it wear out?", row["weibull_shape"]
    if row["shape_assumed"]:
        answer = "Assumed to" if row["wear_out"] else "Assumed not to"
        return Tile(title, answer, f"Shape {n.estimate(shape)}, from the register", term="shape")
    if shape is None or (row["fitted_failures"] < 5 and not row["wear_out"]):
        return Tile(title, "Cannot tell", "Too few failures of known age", term="shape")
    lower, upper = row["weibull_shape_lower"], row["weibull_shape_upper"]
    answer = "Not shown"
    if row["wear_out"]:
        answer = "Yes"
    elif upper is not None and upper < 1:
        answer = "No"
    elif lower is not None and lower > 1:
        answer = "In doubt"
    bounds = n.between(lower, upper)
    note = f"Shape {n.estimate(shape)}" + (f", likely {bounds}" if bounds else "")
    return Tile(title, answer, note, term="shape")
