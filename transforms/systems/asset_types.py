"""An asset type as a system of its components: a tree of structures, or minimal cut sets."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from wearline.transforms.messages import systems as say
from wearline.transforms.messages.finding import Finding
from wearline.transforms.systems.curves import (
    Curves,
    combined,
    from_chances,
    in_one_series,
    stacked,
)
from wearline.transforms.systems.cut_sets import cut_set_chance, minimal
from wearline.transforms.systems.hierarchy import TOP, Hierarchy, find_units
from wearline.transforms.systems.structures import Structure, stated_structures


@dataclass
class Assembly:
    """A system as it is put together. `faults` are mistakes in the registers."""

    structure: str
    curves: Curves | None = None
    has_redundancy: bool = False
    is_exact: bool = True
    remarks: list[Finding] = field(default_factory=list)
    faults: list[say.StructureFault] = field(default_factory=list)

    def join(
        self, name: str | None, structure: Structure, members: list[Curves | None]
    ) -> Curves | None:
        """One level of it, with what there is to say about that level."""
        if fault := structure.fault(len(members)):
            self.faults.append(say.FaultIn(name, fault))
            return None
        if not structure.is_redundant(len(members)):
            return in_one_series(members)
        self.has_redundancy = True
        self.remarks.append(structure.describe(name, len(members)))
        joined = combined(structure, members)
        if joined is None:
            self.remarks.append(say.RedundantMemberUnmodelled())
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
            assembly.faults.append(say.FaultIn(names[unit], say.RedundancyWithoutParts()))

    stated = cut_sets.assign(unit=find_units(tree.units, cut_sets))
    sets_of = dict(list(stated.groupby("asset_type")))
    is_catch_all = tree.is_catch_all
    for index, assembly in enumerate(assemblies):
        top = inside[len(names) + index]
        if (rows := sets_of.get(tree.asset_types[index])) is not None:
            _apply_cut_sets(assembly, rows, tree, top, inside, own, blocks)
            continue
        named = [blocks[unit] for unit in top if not is_catch_all[unit]]
        joined = assembly.join(None, top_structures[index], named)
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
        assembly.faults.append(say.CutSetsNameUnknown(tuple(unknown)))
        return
    named = set(rows["unit"])
    opened = {ancestor for unit in named for ancestor in _ancestors(tree, unit)}
    if both := sorted(named & opened):
        names = tuple(tree.units["component"].iloc[both])
        assembly.faults.append(say.CutSetsOverlap(names))
        return

    by_name = defaultdict(list)
    for name, unit in zip(rows["cut_set"], rows["unit"], strict=True):
        by_name[name].append(unit)
    sets = minimal(by_name.values())
    known = {unit: block for unit in sorted(named) if (block := blocks[unit]) is not None}
    position = {unit: index for index, unit in enumerate(known)}
    usable = frozenset(frozenset(position[u] for u in s) for s in sets if s <= position.keys())
    assembly.has_redundancy |= any(len(cut_set) > 1 for cut_set in sets)

    reached = [*top, *(unit for parent in sorted(opened) for unit in inside[parent])]
    rest = [own[u] if u in opened else blocks[u] for u in reached if u not in named]
    has_others = any(curves is not None for curves in rest)
    assembly.remarks.append(say.CutSetsUsed(len(sets), len(usable) < len(sets), has_others))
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
