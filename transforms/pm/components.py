"""The components to be planned, as arrays with one row each."""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from wearline.transforms.numerics.arrays import Flags, Floats

Rows = NDArray[np.intp]


@dataclass(frozen=True)
class RowArrays:
    """Arrays of equal length, which may be nested in further tables."""

    def take(self, rows: Rows | Flags) -> Self:
        """The same table for some rows."""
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
    improvement_factor: Floats
    minimal_repair: Flags
    # Under minimal repair: the spans over which periodic PM (it may be infinite) and running to
    # failure are costed.
    costed_hours: Floats
    baseline_hours: Floats
    call_interval_hours: Floats


@dataclass(frozen=True)
class Components(RowArrays):
    """Lives, limits and weights. The plan minimises weight an hour: money, or hours down."""

    type_code: Rows
    life: Life
    wear_out: Flags
    # One column for the estimate, then one for each bound of the fit.
    bound_shapes: Floats
    bound_scales_hours: Floats
    bound_factors: Floats
    failure_weight: Floats
    pm_weight: Floats
    trip_weight: Floats
    # Infinite where not given; the target is NaN.
    useful_life_hours: Floats
    mandated_hours: Floats
    reliability_target: Floats

    def __len__(self) -> int:
        return self.type_code.size


def sum_by(codes: Rows, values: Floats | Flags) -> Floats:
    """For each row, the sum over the rows with its code."""
    return np.bincount(codes, weights=values).astype(float)[codes]


def least_by(codes: Rows, values: Floats) -> Floats:
    """For each row, the least value among the rows with its code; NaN only if all are."""
    least = np.full(codes.max(initial=0) + 1, np.nan)
    np.fmin.at(least, codes, values)
    return least[codes]
