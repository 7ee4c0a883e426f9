"""Allocates every asset type's MTTR and sets it against the repair times observed."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wearline.schemas.settings.mttr import MttrSettings
from wearline.transforms.maintainability.methods import MethodResult, preferred_methods, run_methods
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.maintainability import (
    ScoresNameUnknown,
    TargetInfeasible,
    explain,
)
from wearline.transforms.numerics.arrays import Floats
from wearline.transforms.systems.hierarchy import (
    Hierarchy,
    find_units,
    numbers,
    own_failure_rates,
)

# A gap this small against the allocation is rounding, as where the observed MTTR is the target.
ROUNDING = 1e-9


@dataclass(frozen=True)
class FleetAllocation:
    """`table` has the columns of the `mttr_allocations` mart."""

    table: pd.DataFrame
    findings: tuple[Finding, ...]


def allocate_fleet(
    tree: Hierarchy, asset_types: pd.DataFrame, factor_scores: pd.DataFrame, params: MttrSettings
) -> FleetAllocation:
    """Run each method whose inputs exist, for each asset type.

    The units may have `failure_rate_per_hour`, `basis`, the components register's columns, and
    `mttr_hours`, `closed_repairs` and `failures_per_year` of the repairs logged against them.
    The other two tables are the asset_types and design_scores registers.
    """
    types = asset_types.set_index("asset_type").reindex(tree.asset_types)
    own_rates = own_failure_rates(tree)
    rates = tree.roll_up(own_rates)
    own_mttr = tree.numbers("mttr_hours")
    own_repairs = np.nan_to_num(tree.numbers("closed_repairs")) * ~np.isnan(own_mttr)
    own_hours = np.nan_to_num(own_repairs * own_mttr)
    repairs = tree.roll_up(own_repairs)
    observed = _mean(tree.roll_up(own_hours), repairs)

    stated = numbers(types, "mttr_target_hours")
    observed_mttr = _mean(tree.sum_by_type(own_hours), tree.sum_by_type(own_repairs))
    is_assumed = np.isnan(stated) & (observed_mttr > 0)
    targets = np.where(is_assumed, observed_mttr, stated)
    results = run_methods(
        tree,
        rates,
        targets,
        numbers(types, "common_hours"),
        factor_scores,
        params.fuzzy_composition,
    )
    preferred = preferred_methods(tree, results, params.preferred_method)[tree.type_index]

    target, assumed = targets[tree.type_index], is_assumed[tree.type_index]
    shared = tree.units[["asset_type", "component", "parent"]].assign(
        level=tree.level,
        has_children=tree.children > 0,
        failure_rate_per_hour=np.where(rates > 0, rates, np.nan),
        observed_hours=observed,
        observed_repairs=repairs.astype(np.int64),
        target_hours=target,
        target_assumed=assumed,
    )
    is_listed = (rates > 0) | ~tree.is_remainder
    tables = [
        shared.assign(
            is_preferred=preferred == result.method,
            reason=explain(tree, result, own_rates, target, assumed, repairs),
            **_method_columns(result),
            **_gap_columns(tree, result.allocation.hours, observed),
        )[result.has_inputs[tree.type_index] & is_listed]
        for result in results
    ]
    table = _ranked(pd.concat(tables).sort_index(kind="stable").reset_index(drop=True))
    return FleetAllocation(table, _findings(tree, table, factor_scores))


def _mean(total: Floats, count: Floats) -> Floats:
    return total / np.where(count > 0, count, np.nan)


def _method_columns(result: MethodResult) -> dict[str, object]:
    allocation = result.allocation
    has_hours = ~np.isnan(allocation.hours)
    is_split = has_hours & (result.method == "time_characteristic")
    is_infeasible = allocation.is_starved | allocation.is_overdrawn
    return {
        "method": result.method,
        "allocated_hours": allocation.hours,
        "allocated_lower_hours": np.nan if result.lower_hours is None else result.lower_hours,
        "allocated_upper_hours": np.nan if result.upper_hours is None else result.upper_hours,
        "common_hours": np.where(is_split, allocation.common_hours, np.nan),
        "individual_hours": np.where(is_split, allocation.individual_hours, np.nan),
        "is_feasible": pd.arrays.BooleanArray(~is_infeasible, mask=~has_hours & ~is_infeasible),
    }


def _gap_columns(tree: Hierarchy, allocated: Floats, observed: Floats) -> dict[str, Floats]:
    def gap(hours: Floats) -> Floats:
        return np.where(abs(hours - allocated) <= ROUNDING * allocated, 0, hours - allocated)

    overrun = np.maximum(gap(tree.numbers("mttr_hours")), 0)
    return {
        "gap_hours": gap(observed),
        "gap_hours_per_year": overrun * tree.numbers("failures_per_year"),
    }


def _ranked(table: pd.DataFrame) -> pd.DataFrame:
    cost = table["gap_hours_per_year"].where(table["is_preferred"])
    rank = cost.where(cost > 0).rank(method="first", ascending=False)
    return table.assign(gap_rank=rank.astype("Int64"))


def _findings(tree: Hierarchy, table: pd.DataFrame, scores: pd.DataFrame) -> tuple[Finding, ...]:
    findings: list[Finding] = []
    infeasible = table.loc[~table["is_feasible"].fillna(True), "asset_type"].unique()
    if len(infeasible):
        findings.append(TargetInfeasible(tuple(infeasible)))
    unknown = scores.loc[find_units(tree.units, scores) < 0, "component"].unique()
    if len(unknown):
        findings.append(ScoresNameUnknown(tuple(unknown)))
    return tuple(findings)
