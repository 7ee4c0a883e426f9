"""Repairs that came soon after another, against what chance would give."""

from datetime import date

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import subject
from wearline.transforms.report.blocks import REACTIVE, Column, ReportSection, Table, table
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.rows import Row


class ComponentRepeats(Row):
    SQL = """
        select *, count(*) over () as total_rows,
            sum(repeats) over ()::bigint as all_repeats,
            sum(expected_repeats) over () as all_expected
        from repeat_repairs where {type}
        order by is_beyond_chance desc, repeats - expected_repeats desc, asset_type, component
        limit $rows
    """
    asset_type: str
    component: str
    visits: int
    repeats: int
    expected_repeats: float
    is_beyond_chance: bool
    repeat_cost: float | None
    repeat_downtime_hours: float | None
    all_repeats: int
    all_expected: float
    total_rows: int


class AssetRepeats(Row):
    SQL = """
        select
            asset_id, asset_type, site, component, count(*) as repeats,
            round(sum(cost), 4) as cost, round(sum(downtime_hours), 6) as downtime_hours,
            max(started_at)::date as latest, count(*) over () as total_rows
        from job_losses where is_repeat and {site} and {type} and {asset} and {month}
        group by asset_id, asset_type, site, component
        having count(*) > 1
        order by repeats desc, asset_id, component limit least($rows, 100)
    """
    asset_id: str
    asset_type: str
    site: str | None
    component: str
    repeats: int
    cost: float | None
    downtime_hours: float | None
    latest: date
    total_rows: int


def repeats(facts: Facts) -> ReportSection | None:
    if not facts[ComponentRepeats]:
        return None
    blocks = facts.each(_repeats_by_component, _repeats_by_asset)
    return ReportSection("Repairs that came back", _finding(facts), blocks)


def _finding(facts: Facts) -> str:
    top, days = facts.one(ComponentRepeats), n.figure(facts.settings.modes.repeat_days)
    text = (
        f"{count_of(top.all_repeats, 'reactive visit')} came within {days} days of another on the "
        f"same component. Chance alone would give about {n.expected(top.all_expected)} on those "
        "components."
    )
    if not top.is_beyond_chance:
        return f"{text} No component has clearly more than chance explains."
    return (
        f"{text} The largest excess is on \N{LEFT DOUBLE QUOTATION MARK}"
        f"{subject(top.asset_type, top.component)}\N{RIGHT DOUBLE QUOTATION MARK}, with "
        f"{n.count(top.repeats)} against {n.expected(top.expected_repeats)}."
    )


def _repeats_by_component(facts: Facts) -> Table | None:
    columns = [
        *facts.component_columns,
        Column("visits", "Reactive visits", n.count),
        Column("repeats", "Repeats", n.count, "repeat", bar=True),
        Column("expected_repeats", "Expected by chance", n.expected),
        Column("is_beyond_chance", "Clearly more", lambda more: "Yes" if more else "No"),
        Column("repeat_cost", facts.money.heading("Cost of repeats"), n.count),
        Column("repeat_downtime_hours", "Their downtime (h)", n.measured),
    ]
    return table(
        "component-repeats",
        "By component",
        facts[ComponentRepeats],
        columns,
        caption="A repeat may be a repair that did not work, or one job that was split into "
        "several orders. The asset's history shows which.",
        mart="repeat_repairs",
        subjects=REACTIVE,
    )


def _repeats_by_asset(facts: Facts) -> Table | None:
    columns = [
        facts.asset_columns[0],
        facts.component_columns[0],
        Column("repeats", "Repeats", n.count, bar=True),
        Column("cost", facts.money.heading("Cost of repeats"), n.count),
        Column("downtime_hours", "Their downtime (h)", n.measured),
        Column("latest", "Latest", n.day),
    ]
    rows, title = facts[AssetRepeats], "By asset and component"
    return table(
        "asset-repeats", title, rows, columns, mart="job_losses", folded=True, subjects=REACTIVE
    )
