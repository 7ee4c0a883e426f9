"""The tree of components that the `parent` column describes, for all asset types at once."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wearline.schemas.terms import DEFAULT_COMPONENT
from wearline.transforms.messages import systems as say
from wearline.transforms.messages.finding import Finding
from wearline.transforms.numerics.arrays import Flags, Floats

Indices = NDArray[np.intp]

TOP = -1


@dataclass(frozen=True)
class Hierarchy:
    """`units` is sorted by asset type and component; the arrays run along its rows."""

    units: pd.DataFrame
    asset_types: pd.Index
    type_index: Indices
    parent_index: Indices
    """`TOP` for a unit with no parent."""
    level: Indices
    added_parents: tuple[str, ...]
    """Parents that had no row of their own."""
    looped: tuple[str, ...]
    """Units that were their own ancestors, and were moved to the top."""

    @property
    def depth(self) -> int:
        return int(self.level.max(initial=0))

    @property
    def children(self) -> Indices:
        return np.bincount(self.parent_index[self.parent_index != TOP], minlength=len(self.level))

    @property
    def is_catch_all(self) -> Flags:
        """The group of failures that name no component."""
        named_so = (self.units["component"] == DEFAULT_COMPONENT).to_numpy()
        return named_so & (self.level == 1) & (self.children == 0)

    @property
    def is_remainder(self) -> Flags:
        """A catch-all beside named components. With no failures, it is no unit at all."""
        return self.is_catch_all & (self.sum_by_type(~self.is_catch_all)[self.type_index] > 0)

    @property
    def family(self) -> Indices:
        """Equal for siblings: the parent's row, or at the top the type's, after all the units."""
        return np.where(self.level == 1, len(self.level) + self.type_index, self.parent_index)

    def sum_over_siblings(self, values: Floats | Flags) -> Floats:
        family = self.family
        return np.bincount(family, weights=values)[family].astype(float)

    def sum_by_type(self, values: Floats | Flags) -> Floats:
        totals = np.bincount(self.type_index, weights=values, minlength=len(self.asset_types))
        return totals.astype(float)

    def roll_up(self, values: Floats | Flags) -> Floats:
        """Each unit's value plus those of all the units inside it."""
        totals = values.astype(float)
        for level in range(self.depth, 1, -1):
            rows = self.level == level
            np.add.at(totals, self.parent_index[rows], totals[rows])
        return totals

    def hand_down(self, values: Floats | Flags) -> Floats:
        """Each unit's value plus those of all the units that it is inside."""
        totals = values.astype(float)
        for level in range(2, self.depth + 1):
            rows = self.level == level
            totals[rows] += totals[self.parent_index[rows]]
        return totals

    def numbers(self, column: str) -> Floats:
        return numbers(self.units, column)

    def findings(self) -> list[Finding]:
        looped = [say.ComponentsInALoop(self.looped)] if self.looped else []
        unlisted = [say.ParentsNotListed(self.added_parents)] if self.added_parents else []
        return [*looped, *unlisted]


def link_units(units: pd.DataFrame) -> Hierarchy:
    """Resolve `parent` names within each asset type, whatever their case.

    A parent with no row gets an empty one, and a loop is cut, so the result is always a tree.
    """
    units = units.assign(parent=texts(units, "parent"))
    is_orphan = units["parent"].notna().to_numpy() & (_parent_rows(units) == TOP)
    added = units.loc[is_orphan, ["asset_type", "parent"]].rename(columns={"parent": "component"})
    added = added[~_folded(added, "component").duplicated()]
    if len(added):
        units = pd.concat([units, added])
    units = units.sort_values(["asset_type", "component"], ignore_index=True)

    parent_index = _parent_rows(units)
    is_looped = _in_a_loop(parent_index)
    parent_index[is_looped] = TOP
    level, above = np.ones(len(units), dtype=np.intp), parent_index
    while (above != TOP).any():
        level += above != TOP
        above = np.where(above != TOP, parent_index[above], TOP)
    names = units["component"].to_numpy(dtype=object)
    units["parent"] = np.where(parent_index == TOP, np.array(None), names[parent_index])
    type_index, asset_types = pd.factorize(units["asset_type"])
    looped = _full_names(units[is_looped])
    return Hierarchy(
        units, asset_types, type_index, parent_index, level, _full_names(added), looped
    )


def own_failure_rates(tree: Hierarchy) -> Floats:
    """Failures an hour logged against, or predicted for, each unit itself. 0 stands for none known.

    Experts who judge an assembly judge its parts too, so their figure gives way to the parts'.
    """
    rates = np.nan_to_num(tree.numbers("failure_rate_per_hour"))
    parts_have_rates = tree.roll_up(rates > 0) > (rates > 0)
    return np.where(parts_have_rates & (texts(tree.units, "basis") == "expert_pool"), 0, rates)


def numbers(table: pd.DataFrame, column: str) -> Floats:
    """An optional numeric column, with NaN for whatever is missing."""
    if column not in table:
        return np.full(len(table), np.nan)
    return pd.to_numeric(table[column]).to_numpy(dtype=float, na_value=np.nan)


def texts(table: pd.DataFrame, column: str) -> NDArray[np.object_]:
    """An optional text column, with None for whatever is missing."""
    if column not in table:
        return np.full(len(table), None)
    return table[column].astype(object).to_numpy(na_value=None)


def find_units(units: pd.DataFrame, wanted: pd.DataFrame, column: str = "component") -> Indices:
    """The row of `units` that each row of `wanted` names, or -1. Case counts only in a tie."""
    exact = pd.MultiIndex.from_arrays([units["asset_type"], units["component"]])
    rows = exact.get_indexer(pd.MultiIndex.from_arrays([wanted["asset_type"], wanted[column]]))
    retry = (rows < 0) & wanted[column].notna().to_numpy()
    if retry.any():
        folded = _folded(units, "component")
        first = np.flatnonzero(~folded.duplicated())
        found = folded[first].get_indexer(_folded(wanted[retry], column))
        rows[retry] = np.append(first, -1)[found]
    return rows


def _parent_rows(units: pd.DataFrame) -> Indices:
    return find_units(units, units, "parent")


def _folded(table: pd.DataFrame, column: str) -> pd.MultiIndex:
    names = table[column].astype(str).str.strip().str.casefold()
    return pd.MultiIndex.from_arrays([table["asset_type"], names])


def _in_a_loop(parent_index: Indices) -> Flags:
    # After more steps up than there are units, a walk has either left the top or is in a loop.
    reached = np.append(parent_index, TOP)
    for _ in range(len(parent_index).bit_length()):
        reached = reached[reached]
    return np.isin(np.arange(len(parent_index)), reached)


def _full_names(units: pd.DataFrame) -> tuple[str, ...]:
    pairs = zip(units["asset_type"], units["component"], strict=True)
    return tuple(f"{component} ({asset_type})" for asset_type, component in pairs)
