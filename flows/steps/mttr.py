"""Allocates each asset type's MTTR to its components."""

from wearline.flows.build import Build
from wearline.transforms.maintainability.allocation import allocate_fleet
from wearline.transforms.systems.hierarchy import link_units


def allocate_mttr(build: Build) -> None:
    tree = link_units(build.frame("select * from int_units_described"))
    allocation = allocate_fleet(
        tree,
        build.frame("select * from registers.asset_types"),
        build.frame("select * from registers.design_scores"),
        build.settings.mttr,
    )
    build.put("mttr_allocations", allocation.table)
    for note in (*tree.notes(), *allocation.notes):
        build.note(note)
