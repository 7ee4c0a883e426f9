"""Carries a change in the availability of an asset type up to the systems that its assets serve."""

import numpy as np
import pandas as pd

from wearline.transforms.numerics.arrays import Floats
from wearline.transforms.systems.hierarchy import numbers, texts
from wearline.transforms.systems.structures import Structure, structures_by_name

COLUMNS = ["change", "system", "system_availability_before", "system_availability_after"]


def system_gains(
    changes: pd.DataFrame, members: pd.DataFrame, systems: pd.DataFrame
) -> pd.DataFrame:
    """System availability before and after each change, for each system that it touches.

    `changes` has `asset_type`, `availability_before` and `availability_after`. `members` has a row
    for each asset: `system`, `asset_type`, `availability` and optionally `utilisation`. `systems`
    is the register; a system that is not in it is a series.

    Each asset's downtime over uptime is scaled as its type's is. In the result, `change` is the
    index label in `changes`. Figures are NaN where a member's availability is unknown or the
    structure does not fit the members.
    """
    structures = structures_by_name(systems, "system")
    before = _down_ratio(numbers(changes, "availability_before"))
    after = _down_ratio(numbers(changes, "availability_after"))
    changed_types = texts(changes, "asset_type")
    changes_of = changes.groupby("asset_type").indices
    member_types, availability = texts(members, "asset_type"), numbers(members, "availability")
    utilisation = np.nan_to_num(numbers(members, "utilisation"), nan=1.0)
    found = []
    for system, assets in sorted(members.groupby("system").indices.items()):
        touching = [changes_of[name] for name in set(member_types[assets]) if name in changes_of]
        if not touching:
            continue
        rows = np.sort(np.concatenate(touching))
        own = _down_ratio(availability[assets])[:, None]
        with np.errstate(divide="ignore", invalid="ignore"):
            scaled = np.where(before[rows] > 0, own * after[rows] / before[rows], own + after[rows])
        is_changed = member_types[assets][:, None] == changed_types[rows]
        ratios = np.hstack([own, np.where(is_changed, scaled, own)])
        up = _system_availability(structures.get(system, Structure()), ratios, utilisation[assets])
        found.append((rows, np.full(len(rows), system, object), np.full(len(rows), up[0]), up[1:]))
    if not found:
        return pd.DataFrame(columns=COLUMNS).astype(dict.fromkeys(COLUMNS[2:], float))
    positions, *columns = (np.concatenate(column) for column in zip(*found, strict=True))
    return pd.DataFrame(dict(zip(COLUMNS, [changes.index[positions], *columns], strict=True)))


def _down_ratio(availability: Floats) -> Floats:
    return 1 / np.maximum(availability, 1e-12) - 1


def _system_availability(structure: Structure, ratios: Floats, utilisation: Floats) -> Floats:
    if structure.fault(len(ratios)):
        return np.full(ratios.shape[1], np.nan)
    if structure.redundancy == "standby":
        # Members that take turns meet all their failures in their share of the running.
        ratios = ratios * (min(utilisation.sum(), 1.0) / utilisation)[:, None]
    return structure.availability(1 / (1 + ratios))
