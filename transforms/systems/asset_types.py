"""An asset type as a system of its components: a tree of structures, or minimal cut sets."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from wearline.transforms.systems.curves import (
    Curves,
    combined,
    from_chances,
    in_one_series,
    stacked,
)
from wearline.transforms.systems.cut_sets import cut_set_chance, minimal
from wearline.transforms.systems.hierarchy import TOP, Hierarchy, find_units, listed
from wearline.transforms.systems.structures import Structure, stated_structures


@dataclass
class Assembly:
    """A system as it is put together. `faults` are mistakes in the registers."""

    structure: str
    curves: Curves | None = None
    has_redundancy: bool = False
    is_exact: bool = True
    remarks: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    def join(self, name: str, structure: Structure, members: list[Curves | None]) -> Curves | None:
        """One level of it, with what there is to say about that level."""
        if fault := structure.fault(len(members)):
            self.faults.append(f"{name}: {fault}")
            return None
        if not structure.is_redundant(len(members)):
            return in_one_series(members)
        self.has_redundancy = True
        self.remarks.append(f"In {name}: {structure.describe(len(members))}.")
        joined = combined(structure, members)
        if joined is None:
            self.remarks.append("One of those has no model, so none of them is counted.")
        return joined


def assemble_types(
    tree: Hierarchy,
    own: list[Curves | None],
    top_structures: list[Structure],
    cut_sets: pd.DataFrame,
) -> list[Assembly]:
    """One assembly for each asset type, from each unit's own curves.

    Failures logged against a parent, or against no component, are in series with the structure.
    """
    assemblies = [Assembly(structure.redundancy) for structure in top_structures]
    names, structures = tree.units["component"].tolist(), stated_structures(tree.units)
    inside: dict[int, list[int]] = defaultdict(list)
    for unit, family in enumerate(tree.family.tolist()):
        inside[family].append(unit)

    blocks = list(own)
    for unit in np.argsort(-tree.level, kind="stable").tolist():
        assembly = assemblies[tree.type_index[unit]]
        if inside[unit]:
            parts = assembly.join(names[unit], structures[unit], [blocks[i] for i in inside[unit]])
            blocks[unit] = in_one_series([own[unit], parts])
        elif structures[unit].redundancy != "series":
            assembly.faults.append(
                f"{names[unit]}: `redundancy` needs components with it as `parent`"
            )

    stated = cut_sets.assign(unit=find_units(tree.units, cut_sets))
    sets_of = dict(list(stated.groupby("asset_type")))
    is_catch_all = tree.is_catch_all
    for index, assembly in enumerate(assemblies):
        top = inside[len(names) + index]
        if (rows := sets_of.get(tree.asset_types[index])) is not None:
            _apply_cut_sets(assembly, rows, tree, top, inside, own, blocks)
            continue
        named = [blocks[unit] for unit in top if not is_catch_all[unit]]
        joined = assembly.join("the top level", top_structures[index], named)
        if joined is not None or top_structures[index].redundancy == "series":
            assembly.curves = in_one_series([joined, *(own[u] for u in top if is_catch_all[u])])
    return assemblies


def _apply_cut_sets(
    assembly: Assembly,
    rows: pd.DataFrame,
    tree: Hierarchy,
    top: list[int],
    inside: dict[int, list[int]],
    own: list[Curves | None],
    blocks: list[Curves | None],
) -> None:
    assembly.structure = "cut_sets"
    if len(unknown := rows.loc[rows["unit"] < 0, "component"].unique()):
        assembly.faults.append(f"its cut sets name unknown components ({listed(unknown)})")
        return
    named = set(rows["unit"])
    opened = {ancestor for unit in named for ancestor in _ancestors(tree, unit)}
    if both := sorted(named & opened):
        names = listed(tree.units["component"].iloc[both])
        assembly.faults.append(f"its cut sets name both a unit and a part of it ({names})")
        return

    by_name = defaultdict(list)
    for name, unit in zip(rows["cut_set"], rows["unit"], strict=True):
        by_name[name].append(unit)
    sets = minimal(by_name.values())
    known = {unit: block for unit in sorted(named) if (block := blocks[unit]) is not None}
    position = {unit: index for index, unit in enumerate(known)}
    usable = frozenset(frozenset(position[u] for u in s) for s in sets if s <= position.keys())
    assembly.has_redundancy |= any(len(cut_set) > 1 for cut_set in sets)
    assembly.remarks.append(f"Minimal cut sets given: {len(sets)}.")
    if len(usable) < len(sets):
        assembly.remarks.append("Sets with a member that has no model are left out.")

    reached = [*top, *(unit for parent in sorted(opened) for unit in inside[parent])]
    rest = [own[u] if u in opened else blocks[u] for u in reached if u not in named]
    if any(curves is not None for curves in rest):
        assembly.remarks.append("Components in no cut set are taken to be in series.")
    if usable:
        reliability, down_ratio = stacked(list(known.values()))
        result = cut_set_chance(
            np.concatenate([reliability, 1 / (1 + down_ratio)], axis=-1), usable
        )
        rest.append(from_chances(*np.split(result.works, [reliability.shape[-1]], axis=-1)))
        assembly.is_exact = result.is_exact
    assembly.curves = in_one_series(rest)


def _ancestors(tree: Hierarchy, unit: int) -> list[int]:
    found = []
    while (unit := int(tree.parent_index[unit])) != TOP:
        found.append(unit)
    return found
