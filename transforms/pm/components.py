"""The components to be planned, as arrays with one row each."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from wearline.transforms.life.distributions import Lives
from wearline.transforms.numerics.arrays import Flags, Floats, as_index, columns_of
from wearline.transforms.pm.policies.imperfect_pm import cumulative_hazard
from wearline.transforms.pm.posterior.draws import COSTED, DRAWS

Rows = NDArray[np.intp]


@dataclass(frozen=True)
class RowArrays:
    """Arrays of equal length, which may be nested in further tables."""

    def take(self, rows: Rows | Flags) -> Self:
        """The same table for some rows."""
        if rows.dtype == bool and rows.all():
            return self
        rows = as_index(rows)
        taken: dict[str, Any] = {}
        for field in fields(self):
            value = getattr(self, field.name)
            taken[field.name] = value.take(rows) if isinstance(value, RowArrays) else value[rows]
        return replace(self, **taken)


@dataclass(frozen=True)
class Life(RowArrays):
    """How a component fails. One without wear-out has shape 1 and minimal repair."""

    shape: Floats
    scale_hours: Floats
    log_sigma: Floats
    early_share: Floats
    early_mean_hours: Floats
    improvement_factor: Floats
    minimal_repair: Flags
    # Under minimal repair: the spans over which periodic PM (it may be infinite) and running to
    # failure are costed.
    costed_hours: Floats
    baseline_hours: Floats
    call_interval_hours: Floats

    @cached_property
    def idle_failures_per_hour(self) -> Floats:
        """With no PM: 1 / mean life, or H(span) / span under minimal repair."""
        hazard = cumulative_hazard(self.baseline_hours, self.shape, self.scale_hours)
        renewed = 1 / self.distribution.mean_hours
        return np.where(self.minimal_repair, hazard / self.baseline_hours, renewed)

    @property
    def distribution(self) -> Lives:
        return Lives(
            self.shape, self.scale_hours, self.log_sigma, self.early_share, self.early_mean_hours
        )


@dataclass(frozen=True)
class Draws(RowArrays):
    """The fields of `Life` that are uncertain, with a column for each of `DRAWS` likely lives."""

    shape: Floats
    scale_hours: Floats
    log_sigma: Floats
    early_share: Floats
    early_mean_hours: Floats
    improvement_factor: Floats


@dataclass(frozen=True)
class DrawnLives:
    """Components laid out with a row for each draw. One whose life is certain has a single row."""

    life: Life
    owner: Rows
    counts: Rows

    @cached_property
    def _firsts(self) -> Rows:
        return np.cumsum(self.counts) - self.counts

    def mean(self, values: Floats) -> Floats:
        return np.asarray((np.add.reduceat(values, self._firsts).T / self.counts).T)

    def matrix(self, values: Floats) -> Floats:
        """A row for each component and a column for each draw."""
        return values[self._firsts[:, None] + np.arange(DRAWS) * (self.counts > 1)[:, None]]


@dataclass(frozen=True)
class Components(RowArrays):
    """Lives, limits and weights. The plan minimises weight an hour: money, or hours down."""

    type_code: Rows
    # The middle one of the likely lives.
    life: Life
    wear_out: Flags
    draws: Draws
    is_uncertain: Flags
    # The likely lives are so alike that the middle one has almost the same best interval.
    is_well_known: Flags
    failure_weight: Floats
    pm_weight: Floats
    trip_weight: Floats
    # Infinite where not given; the target is NaN.
    useful_life_hours: Floats
    mandated_hours: Floats
    reliability_target: Floats
    # The interval of a PM in use that the log does not record; else infinite.
    unseen_pm_hours: Floats

    def __len__(self) -> int:
        return self.type_code.size

    @cached_property
    def for_search(self) -> "Components":
        """The same, with a single life wherever that will do for finding an interval."""
        return replace(self, is_uncertain=self.is_uncertain & ~self.is_well_known)

    @cached_property
    def costed_lives(self) -> DrawnLives:
        return self._drawn(COSTED)

    @cached_property
    def all_lives(self) -> DrawnLives:
        return self._drawn(slice(None))

    def _drawn(self, columns: slice) -> DrawnLives:
        counts = np.where(self.is_uncertain, len(range(DRAWS)[columns]), 1)
        owner = np.repeat(np.arange(len(self)), counts)
        life = {name: np.repeat(values, counts) for name, values in columns_of(self.life).items()}
        is_drawn = np.repeat(self.is_uncertain, counts)
        for name, values in columns_of(self.draws).items():
            life[name][is_drawn] = values[self.is_uncertain, columns].ravel()
        return DrawnLives(Life(**life), owner, counts)


def sum_by(codes: Rows, values: Floats | Flags) -> Floats:
    """For each row, the sum over the rows with its code."""
    return np.bincount(codes, weights=values).astype(float)[codes]


def least_by(codes: Rows, values: Floats) -> Floats:
    """For each row, the least value among the rows with its code; NaN only if all are."""
    least = np.full(codes.max(initial=0) + 1, np.nan)
    np.fmin.at(least, codes, values)
    return least[codes]
