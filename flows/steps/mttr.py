"""Allocates each asset type's MTTR to its components."""

from wearline.flows.run_context import RunContext
from wearline.transforms.maintainability.allocation import allocate_fleet
from wearline.transforms.systems.hierarchy import link_units


def allocate_mttr(context: RunContext) -> None:
    tree = link_units(context.frame("select * from int_units_described"))
    allocation = allocate_fleet(
        tree,
        context.frame("select * from registers.asset_types"),
        context.frame("select * from registers.design_scores"),
        context.settings.mttr,
    )
    context.put("mttr_allocations", allocation.table)
    for finding in (*tree.findings(), *allocation.findings):
        context.note(finding)
