"""Reliability and downtime over time of anything from a part to a system, and how they combine."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wearline.transforms.numerics.arrays import Floats
from wearline.transforms.systems.structures import SMALLEST, Structure

STEPS = 120
# As shares of the horizon. Reliability falls early and availability settles late, so steps widen.
GRID = np.linspace(0, 1, STEPS + 1) ** 2
WIDTHS = np.diff(GRID)


@dataclass(frozen=True)
class Curves:
    """Each array has two rows: without the plan, and with it."""

    reliability: Floats
    """At each point of `GRID`."""
    down_ratio: Floats
    """Downtime over uptime in each step. NaN where repair times are unknown."""

    @cached_property
    def _totals(self) -> Floats:
        """Log reliability, then downtime in horizons, for both plans at each point."""
        totals = np.zeros((4, len(GRID)))
        totals[:2] = np.log(np.maximum(self.reliability, SMALLEST))
        totals[2:, 1:] = (self.down_ratio * WIDTHS).cumsum(axis=1)
        return totals

    def mean_availability(self) -> Floats:
        """From the start to each point of `GRID`."""
        down = self._totals[2:, 1:]
        at_start = np.where(np.isnan(down[:, :1]), np.nan, 1.0)
        return np.hstack([at_start, GRID[1:] / (GRID[1:] + down)])

    def over(self, share_of_horizon: float, utilisation: float) -> "Curves":
        """The first part of these curves on a grid of its own, for an asset used part-time."""
        points = GRID * share_of_horizon
        totals = np.array([np.interp(points, GRID, row) for row in self._totals])
        down = totals[2:, 1:] - totals[2:, :-1]
        return Curves(np.exp(totals[:2]), down / WIDTHS * (utilisation / share_of_horizon))


def in_one_series(members: Sequence[Curves | None]) -> Curves | None:
    """Parts of one asset: none ages while another is down, so their down ratios add.

    A member with no model is left out.
    """
    known = [member for member in members if member is not None]
    if len(known) < 2:
        return known[0] if known else None
    reliability, down_ratio = stacked(known)
    return Curves(reliability.prod(axis=0), down_ratio.sum(axis=0))


def combined(structure: Structure, members: Sequence[Curves | None]) -> Curves | None:
    """Members that fail and are repaired independently.

    A series leaves out a member with no model. Redundancy cannot: it would be taken for a member
    that never fails, and so would hide the others. The whole then has no model.
    """
    known = [member for member in members if member is not None]
    if not structure.is_redundant(len(members)):
        structure = Structure()
    elif len(known) < len(members):
        return None
    if not known:
        return None
    reliability, down_ratio = stacked(known)
    return from_chances(
        structure.reliability(reliability, GRID), structure.availability(1 / (1 + down_ratio))
    )


def from_chances(reliability: Floats, availability: Floats) -> Curves:
    down_ratio = 1 / np.clip(availability, SMALLEST, 1) - 1
    return Curves(np.clip(reliability, 0, 1), down_ratio)


def stacked(members: Sequence[Curves]) -> tuple[Floats, Floats]:
    return np.stack([m.reliability for m in members]), np.stack([m.down_ratio for m in members])
