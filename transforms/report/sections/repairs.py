"""Allocated against observed repair times."""

from collections.abc import Sequence

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import label, subject
from wearline.transforms.report import plots
from wearline.transforms.report.blocks import Chart, Charts, Column, Row, Section, Text, clip, table
from wearline.transforms.report.facts import Facts

_CHARTED = 8


def repairs(facts: Facts) -> Section | None:
    rows = facts["allocations"]
    # One unit with no target is only set against itself.
    if not rows or (len(rows) == 1 and rows[0]["target_assumed"]):
        return None
    columns = [
        *facts.component_columns,
        Column("allocated_hours", "Allowed (h)", n.estimate, "allowed"),
        Column("observed_hours", "Observed (h)", n.estimate, "mttr"),
        Column("observed_repairs", "Repairs", n.count),
        Column("gap_hours_per_year", "Overrun (h a year)", n.estimate, bar=True),
        Column("target", "Type's target"),
        Column("parent", "Part of"),
        Column("method", "Shared by", label),
    ]
    shown = [
        {**row, "target": "Not set" if row["target_assumed"] else n.hours(row["target_hours"])}
        for row in rows
    ]
    blocks = [
        _infeasible(rows),
        _chart(rows),
        table(
            "allocations",
            "Allocated against observed MTTR",
            shown,
            columns,
            caption="Where no target is set, the type's own MTTR is shared out, so an overrun only "
            "compares one component with the others." * any(row["target_assumed"] for row in rows),
            mart="mttr_allocations",
        ),
    ]
    return Section("repairs", "Repair times", "How long repairs take", _finding(rows), blocks)


def _finding(rows: Sequence[Row]) -> str:
    top = rows[0]
    if all(row["observed_hours"] is None for row in rows):
        return "No repair time is on record to set against these allowances."
    if top["target_assumed"]:
        return "No repair time target is set, so this only shows where speed would count most."
    if not top["gap_hours_per_year"]:
        return "No component overruns its share of a repair time target."
    return (
        f"{subject(top['asset_type'], top['component'])} overruns most: a repair takes "
        f"{n.hours(top['observed_hours'], 2)} against {n.hours(top['allocated_hours'], 2)} "
        f"allowed, which costs {n.hours(top['gap_hours_per_year'], 2)} a year."
    )


def _infeasible(rows: Sequence[Row]) -> Text | None:
    if not (units := rows[0]["infeasible"]):
        return None
    return Text(
        f"The target cannot be met for {count_of(units, 'component')}: preparation, approach and "
        "reassembly alone use up the time allowed.",
        "warning",
    )


def _chart(rows: Sequence[Row]) -> Charts | None:
    over = [
        row
        for row in rows
        if row["gap_hours_per_year"] and row["target_assumed"] == rows[0]["target_assumed"]
    ][:_CHARTED]
    if len(over) < 2:
        return None
    places = list(range(len(over)))
    names = [clip(subject(row["asset_type"], row["component"]), 30) for row in over]
    traces = [
        plots.bars(name, (row[key] for row in over), places, colour)
        | {"orientation": "h", "hovertemplate": "%{x:,.2~r} h"}
        for name, key, colour in (
            ("Allowed", "allocated_hours", plots.SKY),
            ("Observed", "observed_hours", plots.VERMILION),
        )
    ]
    layout = plots.layout(plots.axis("Hours for one repair", showgrid=True), plots.name_axis(names))
    return Charts([Chart("The costliest overruns", traces, layout, term="allowed")])
