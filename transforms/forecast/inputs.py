"""What a forecast is made from: arrays that name assets and groups by position.

A group is a component of an asset type; a unit is that component on one asset.
"""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from wearline.transforms.life.distributions import Lives
from wearline.transforms.numerics.arrays import Flags, Floats, Ints, as_index


@dataclass(frozen=True)
class Columns:
    """Arrays of one length."""

    def take(self, rows: Ints | Flags | slice) -> Self:
        rows = as_index(rows)
        return replace(self, **{f.name: getattr(self, f.name)[rows] for f in fields(self)})


@dataclass(frozen=True)
class Assets(Columns):
    """Times are calendar hours from the forecast's origin, so the past is negative."""

    asset_type: Ints
    is_active: Flags
    usage: Floats
    """Operating hours a calendar hour."""
    discovered_at: Floats
    """Time of the first event of an asset known only from the log; -inf if it is registered."""
    left_at: Floats
    """When such an asset seems to have left; else inf."""

    @property
    def is_running(self) -> Flags:
        return self.is_active & np.isinf(self.left_at)


@dataclass(frozen=True)
class GroupModels(Columns):
    """The life model of each group."""

    rate_per_hour: Floats
    """Long-run failure rate; NaN where there is no evidence."""
    life: Lives
    """NaN where age is not taken to matter."""
    shape: Floats
    """The shape of the nearest Weibull, which says how steeply the hazard follows age."""
    shape_error: Floats
    """Standard error of the shape; 0 where it is assumed."""
    is_minimal: Flags
    """A repair leaves the age as it was."""
    improvement_factor: Floats
    prior_evidence: Floats
    """Where the model is a prior: its strength plus the failures since. NaN for a field model."""


@dataclass(frozen=True)
class Units(Columns):
    """The present state of each unit."""

    asset: Ints
    group: Ints
    age_hours: Floats
    age_known: Flags


@dataclass(frozen=True)
class Pieces(Columns):
    """Lifetimes, sorted by unit and then by time. A unit's pieces do not overlap."""

    unit: Ints
    started_at: Floats
    ended_at: Floats
    entry_hours: Floats
    exit_hours: Floats
    age_known: Flags
    failed: Flags
    ended_by_pm: Flags


@dataclass(frozen=True)
class Fleet:
    """All that is known at the forecast's origin."""

    assets: Assets
    lives: GroupModels
    units: Units
    pieces: Pieces

    @property
    def asset_count(self) -> int:
        return len(self.assets.usage)

    @property
    def group_count(self) -> int:
        return len(self.lives.shape)

    def only(self, assets: Flags, groups: Flags) -> "Fleet":
        """The fleet of some assets and their groups, numbered afresh."""
        kept = assets[self.units.asset]
        units, pieces = self.units.take(kept), self.pieces.take(kept[self.pieces.unit])
        return Fleet(
            self.assets.take(assets),
            self.lives.take(groups),
            replace(
                units,
                asset=(np.cumsum(assets) - 1)[units.asset],
                group=(np.cumsum(groups) - 1)[units.group],
            ),
            replace(pieces, unit=(np.cumsum(kept) - 1)[pieces.unit]),
        )


def sum_by(owner: Ints, values: Floats | Flags, size: int) -> Floats:
    """Sum the rows of `values` that share an owner, in row order."""
    if values.ndim == 1:
        return np.bincount(owner, values, size).astype(float, copy=False)
    columns = values.shape[1]
    cell = owner[:, None] * columns + np.arange(columns)
    return sum_by(cell.ravel(), values.ravel(), size * columns).reshape(size, columns)


def ratio(above: Floats, below: Floats, otherwise: float = 0.0) -> Floats:
    """above / below, and `otherwise` where `below` is not positive."""
    result = np.full(np.broadcast(above, below).shape, otherwise, dtype=float)
    return np.divide(above, below, out=result, where=below > 0)
