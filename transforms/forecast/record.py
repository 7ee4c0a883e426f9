"""What the record adds to the life models: each group's recent level, and each unit's share."""

from dataclasses import dataclass, replace

import numpy as np

from wearline.transforms.forecast.credibility import (
    ALIKE,
    Factors,
    Habits,
    candidates,
    choose_habits,
    discount,
    factors,
)
from wearline.transforms.forecast.inputs import Fleet, ratio, sum_by
from wearline.transforms.forecast.observed_expected import (
    ObservedExpected,
    period_edges,
    tally_units,
)
from wearline.transforms.numerics.arrays import Floats

# The candidates, simplest first. Half-lives are in lengths of the latest period.
_LEVEL_HALF_LIVES = np.array([np.inf, 16, 8, 4, 2, 1, 0.5])
_LEVEL_CLUSTERING = (1.0, 1.6, 3.0, 6.0, 15.0)
_LEVEL_STRENGTH = (0.5,)  # Jeffreys' half failure
_ASSET_HALF_LIVES = np.array([np.inf, 16, 4, 1])
_ASSET_CLUSTERING = (1.0, 1.4, 2.5)
_SHARE_STRENGTHS = (ALIKE, 16.0, 5.0, 1.6, 0.5)


@dataclass(frozen=True)
class Adjustment:
    """Factors on the life models' hazard over one horizon."""

    unit_factor: Floats
    """The product of the three below, which is what multiplies the hazard."""
    level: Factors
    asset: Factors
    unit: Factors


class Record:
    """Learns from the fleet's past once, and then gives the factors for any horizon."""

    def __init__(self, fleet: Fleet, span_hours: float) -> None:
        self._fleet = fleet
        self._edges = period_edges(span_hours)
        units = fleet.units
        # A prior has already been updated by the log; its failures must not count twice.
        self._is_field = np.isnan(fleet.lives.prior_evidence) & (fleet.lives.rate_per_hour > 0)
        tally = tally_units(fleet, self._edges)
        uncounted = np.flatnonzero(~self._is_field[units.group])
        tally.seen[uncounted] = tally.expected[uncounted] = 0
        groups = tally.by(units.group, fleet.group_count)
        self.level_habits = self._learn_levels(groups)
        self._level = discount(groups, self._edges, self.level_habits.decay_per_hour)
        decay = self.level_habits.decay_per_hour[units.group]
        self._unit_weight = discount(tally, self._edges, decay)[1]
        # Shares are judged against what the group really did in each period.
        shares = ObservedExpected(tally.seen, ratio(groups.seen, groups.expected)[units.group])
        shares.expected[:] *= tally.expected
        assets = shares.by(units.asset, fleet.asset_count)
        self.asset_habits = self._learn_assets(assets)
        self._asset = discount(assets, self._edges, self.asset_habits.decay_per_hour)
        self._unit = self._learn_units(shares, assets)

    def adjustment(self, horizon_hours: float) -> Adjustment:
        fleet, group = self._fleet, self._fleet.units.group
        learned = factors(*self._level, self.level_habits, horizon_hours)
        level = Factors(
            learned.mean, np.where(self._is_field, learned.shape, fleet.lives.prior_evidence)
        )
        asset = factors(*self._asset, self.asset_habits, horizon_hours)
        share = np.where(self._is_field[group], asset.mean[fleet.units.asset] * self._unit.mean, 1)
        # Shares only divide the level up: over the exposure that set it, they average 1.
        average = ratio(
            sum_by(group, share * self._unit_weight, fleet.group_count),
            sum_by(group, self._unit_weight, fleet.group_count),
            1.0,
        )
        return Adjustment(share * (level.mean / average)[group], level, asset, self._unit)

    def _half_lives(self, periods: Floats) -> Floats:
        return periods * (self._edges[-1] - self._edges[-2])

    def _learn_levels(self, groups: ObservedExpected) -> Habits:
        options = candidates(
            self._half_lives(_LEVEL_HALF_LIVES), _LEVEL_CLUSTERING, _LEVEL_STRENGTH
        )
        size = self._fleet.group_count
        habits = choose_habits(groups, self._edges, np.arange(size), size, options)
        return replace(
            habits,
            decay_per_hour=np.where(self._is_field, habits.decay_per_hour, 0),
            clustering=np.where(self._is_field, habits.clustering, 1),
        )

    def _learn_assets(self, assets: ObservedExpected) -> Habits:
        options = candidates(
            self._half_lives(_ASSET_HALF_LIVES), _ASSET_CLUSTERING, _SHARE_STRENGTHS
        )
        types, asset_type = np.unique(self._fleet.assets.asset_type, return_inverse=True)
        return choose_habits(assets, self._edges, asset_type, len(types), options).take(asset_type)

    def _learn_units(self, shares: ObservedExpected, assets: ObservedExpected) -> Factors:
        """A lasting factor for one component of one asset, over and above the asset's own."""
        units = self._fleet.units
        clustering = self.asset_habits.clustering[units.asset]
        weight = self.asset_habits.strength * self.asset_habits.clustering
        own = (assets.seen.sum(axis=1) + weight) / (assets.expected.sum(axis=1) + weight)
        alone = np.bincount(units.asset, self._is_field[units.group])[units.asset] <= 1
        seen = shares.seen.sum(axis=1) / clustering * ~alone
        expected = shares.expected.sum(axis=1) * own[units.asset] / clustering * ~alone
        habits = choose_habits(
            ObservedExpected(seen[:, None], expected[:, None]),
            self._edges[[0, -1]],
            units.group,
            self._fleet.group_count,
            candidates(np.array([np.inf]), (1.0,), _SHARE_STRENGTHS),
        )
        habits = habits.take(units.group)
        strength = np.where(alone | ~self._is_field[units.group], ALIKE, habits.strength)
        return factors(seen, expected, replace(habits, strength=strength), 0.0)
