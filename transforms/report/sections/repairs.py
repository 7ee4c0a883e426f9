"""Allowed against observed repair times."""

from collections.abc import Sequence

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import label, subject
from wearline.transforms.report import plots
from wearline.transforms.report.blocks import (
    Chart,
    Charts,
    Column,
    ReportSection,
    Table,
    Text,
    about,
    clip,
    table,
)
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.rows import Row

_CHARTED = 8


class AllocationRow(Row):
    SQL = """
        select *, count(*) over () as total_rows,
            count(*) filter (not is_feasible) over () as infeasible
        from mttr_allocations
        where is_preferred and (allocated_hours is not null or not is_feasible) and {type}
        order by target_assumed, gap_rank nulls last, asset_type, component limit $rows
    """
    asset_type: str
    component: str
    parent: str | None
    method: str
    allocated_hours: float | None
    observed_hours: float | None
    observed_repairs: int | None
    gap_hours_per_year: float | None
    target_hours: float | None
    target_assumed: bool
    infeasible: int
    total_rows: int

    @property
    def target(self) -> str:
        return "Not set" if self.target_assumed else n.hours(self.target_hours)


def repairs(facts: Facts) -> ReportSection | None:
    rows = facts[AllocationRow]
    # One unit with no target is only set against itself.
    if not rows or (len(rows) == 1 and rows[0].target_assumed):
        return None
    blocks = facts.each(_targets_out_of_reach, _overrun_chart, _repair_times)
    return ReportSection("How long repairs take", _finding(rows), blocks)


def _finding(rows: Sequence[AllocationRow]) -> str:
    top = rows[0]
    if all(row.observed_hours is None for row in rows):
        return "The log has no repair times to compare with the times allowed."
    if top.target_assumed:
        return "No repair time target is set, so this only shows where speed would count most."
    if not top.gap_hours_per_year:
        return "Every component is repaired within its share of the repair time target."
    return (
        f"{subject(top.asset_type, top.component)} overruns most. A repair takes "
        f"{n.hours(top.observed_hours, 2)} where {n.hours(top.allocated_hours, 2)} is allowed, "
        f"which costs {n.hours(top.gap_hours_per_year, 2)} a year."
    )


def _targets_out_of_reach(facts: Facts) -> Text | None:
    if not (units := facts.one(AllocationRow).infeasible):
        return None
    return Text(
        f"The target cannot be met for {count_of(units, 'component')}. Preparing, getting to the "
        "part and putting things back already use all the time allowed.",
        "warning",
    )


def _repair_times(facts: Facts) -> Table | None:
    rows = facts[AllocationRow]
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
    return table(
        "allocations",
        "Allowed and observed repair times",
        rows,
        columns,
        caption="Where no target is set, the type's own mean repair time is shared out. An overrun "
        "then only compares one component with the others." * any(r.target_assumed for r in rows),
        mart="mttr_allocations",
    )


def _overrun_chart(facts: Facts) -> Charts | None:
    rows = facts[AllocationRow]
    over = [r for r in rows if r.gap_hours_per_year and r.target_assumed == rows[0].target_assumed]
    if len(over := over[:_CHARTED]) < 2:
        return None
    names = [clip(subject(row.asset_type, row.component), 30) for row in over]
    shared = {
        "orientation": "h",
        "hovertemplate": "%{x:,.2~r} h",
        "customdata": [about(row) for row in over],
    }
    traces = [
        plots.bars(name, hours, range(len(over)), colour) | shared
        for name, hours, colour in (
            ("Allowed", [row.allocated_hours for row in over], plots.SKY),
            ("Observed", [row.observed_hours for row in over], plots.VERMILION),
        )
    ]
    layout = plots.layout(plots.axis("Hours for one repair", showgrid=True), plots.name_axis(names))
    return Charts([Chart("The overruns that lose most time", traces, layout, term="allowed")])
