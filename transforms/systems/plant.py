"""Reliability and availability over time of every asset type and every system of assets."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wearline.schemas.terms import HOURS_PER_YEAR
from wearline.transforms.messages import systems as say
from wearline.transforms.messages.finding import Finding
from wearline.transforms.numerics.arrays import Flags
from wearline.transforms.systems.asset_types import Assembly, assemble_types
from wearline.transforms.systems.components import component_curves, is_planned
from wearline.transforms.systems.curves import Curves, combined
from wearline.transforms.systems.hierarchy import (
    Hierarchy,
    numbers,
    own_failure_rates,
    texts,
)
from wearline.transforms.systems.structures import Structure, stated_structures, structures_by_name
from wearline.transforms.systems.tables import SystemModel, curve_table, model_table

DEFAULT_HORIZON_HOURS = 5 * HOURS_PER_YEAR


@dataclass(frozen=True)
class PlantModel:
    """The `system_models` and `system_curves` marts."""

    models: pd.DataFrame
    curves: pd.DataFrame
    findings: tuple[Finding, ...]


def model_plant(
    tree: Hierarchy,
    asset_types: pd.DataFrame,
    cut_sets: pd.DataFrame,
    assets: pd.DataFrame,
    systems: pd.DataFrame,
) -> PlantModel:
    """The units have `failure_rate_per_hour` and the columns that `component_curves` reads.

    `assets` has `system`, `asset_id`, `asset_type` and `utilisation` for each active asset that is
    in a system. The other tables are the registers of those names.
    """
    types = _model_types(tree, asset_types, cut_sets)
    models = [*types.values(), *_model_systems(types, assets, systems)]
    faults = tuple(say.FaultIn(m.name, fault) for m in models for fault in m.assembly.faults)
    findings = (say.StructuresUnusable(faults),) if faults else ()
    return PlantModel(model_table(models), curve_table(models), findings)


def _model_types(
    tree: Hierarchy, asset_types: pd.DataFrame, cut_sets: pd.DataFrame
) -> dict[str, SystemModel]:
    register = asset_types.set_index("asset_type").reindex(tree.asset_types)
    horizons = np.nan_to_num(numbers(register, "useful_life_hours"), nan=DEFAULT_HORIZON_HOURS)
    has_model = own_failure_rates(tree) > 0
    curves = iter(component_curves(tree.units[has_model], horizons[tree.type_index[has_model]]))
    own = [next(curves) if modelled else None for modelled in has_model]
    assemblies = assemble_types(tree, own, stated_structures(register), cut_sets)

    # A parent, or the group of failures that name no component, need not fail in its own right.
    is_member = has_model | ((tree.children == 0) & ~tree.is_remainder)
    planned = has_model & is_planned(tree.units)
    remarks: dict[Callable[[tuple[str, ...]], Finding], Flags] = {
        say.ComponentsUnmodelled: is_member & ~has_model,
        say.ConstantRateUsed: has_model & (tree.numbers("shape_set_aside") == 1),
        say.RepairTimeMissing: has_model & np.isnan(tree.numbers("down_hours")),
        say.RepairTimeAssumed: has_model & (tree.numbers("down_hours_assumed") == 1),
        say.PmTimeMissing: planned & np.isnan(tree.numbers("pm_down_ratio")),
    }
    names = texts(tree.units, "component")
    for remark, applies in remarks.items():
        rows = np.flatnonzero(applies)
        for index, positions in pd.Series(rows).groupby(tree.type_index[rows]).indices.items():
            assemblies[index].remarks.append(remark(tuple(names[rows[positions]])))

    counts = [tree.sum_by_type(flags) for flags in (is_member, is_member & ~has_model, planned)]
    models = {}
    for index, (name, assembly) in enumerate(zip(tree.asset_types, assemblies, strict=True)):
        if assembly.structure == "series" and not assembly.has_redundancy:
            assembly.remarks.insert(0, say.AllInSeries())
        members, missing, changed = (int(count[index]) for count in counts)
        models[name] = SystemModel(
            "asset_type", name, assembly, horizons[index], members, missing, changed
        )
    return models


def _model_systems(
    types: dict[str, SystemModel], assets: pd.DataFrame, systems: pd.DataFrame
) -> list[SystemModel]:
    structures = structures_by_name(systems, "system")
    assets = assets.sort_values(["system", "asset_id"])
    kinds, shares = (
        texts(assets, "asset_type"),
        np.nan_to_num(numbers(assets, "utilisation"), nan=1),
    )
    rows_of = assets.groupby("system").indices
    # Fleets repeat one arrangement many times.
    solved: dict[tuple[Structure, tuple[tuple[str, float], ...]], SystemModel] = {}
    models = []
    for name in sorted(structures.keys() | rows_of.keys()):
        rows = rows_of.get(name, [])
        key = structures.get(name, Structure()), tuple(zip(kinds[rows], shares[rows], strict=True))
        if key not in solved:
            solved[key] = _model_system(types, *key)
        models.append(solved[key].named(name))
    return models


def _model_system(
    types: dict[str, SystemModel], structure: Structure, assets: tuple[tuple[str, float], ...]
) -> SystemModel:
    assembly = Assembly(structure.redundancy, has_redundancy=structure.is_redundant(len(assets)))
    if structure.redundancy == "standby":
        # They take turns, so whichever is on duty does all of their running.
        duty = min(sum(share for _, share in assets), 1.0)
        assets = tuple((kind, duty) for kind, _ in assets)
    members = [(types.get(kind), share) for kind, share in assets]
    horizon = min(
        (model.horizon_hours / share for model, share in members if model),
        default=DEFAULT_HORIZON_HOURS,
    )
    curves: list[Curves | None] = [
        model.assembly.curves.over(horizon * share / model.horizon_hours, share)
        if model and model.assembly.curves
        else None
        for model, share in members
    ]
    if not assets:
        assembly.faults.append(say.SystemWithoutAssets())
    elif fault := structure.fault(len(assets)):
        assembly.faults.append(fault)
    else:
        assembly.curves = combined(structure, curves)
        assembly.remarks.append(structure.describe(None, len(assets)))

    lacking = [
        kind
        for (kind, _), (model, _), curve in zip(assets, members, curves, strict=True)
        if model is None or curve is None or model.members_without_model
    ]
    if lacking:
        assembly.remarks.append(say.AssetTypesUnmodelled(tuple(sorted(set(lacking)))))
    if assembly.curves and np.isnan(assembly.curves.down_ratio).any():
        assembly.remarks.append(say.AssetTypeTimesMissing())
    assembly.is_exact = all(model.assembly.is_exact for model, _ in members if model)
    planned = sum(bool(model and model.planned_members) for model, _ in members)
    return SystemModel("system", "", assembly, horizon, len(assets), len(lacking), planned)
