"""Mean and variance of the failures of an ageing part and of the parts that replace it."""

from dataclasses import dataclass

import numpy as np

from wearline.transforms.forecast.hazard import AgePaths
from wearline.transforms.numerics.arrays import Floats, Ints

_TABLE_STEPS = 96
# After this many mean lives both moments are as good as straight lines.
_TABLE_MEAN_LIVES = 10


@dataclass(frozen=True)
class RenewalTable:
    """Moments of the count of failures from a new part on an even grid, a row for each life."""

    step_hours: Floats
    mean: Floats
    variance: Floats

    def at(self, row: Ints, hours: Floats) -> tuple[Floats, Floats]:
        """Both moments after `hours`; past the grid, along the slope of its second half."""
        position = hours / self.step_hours[row, None]
        beyond = (position - _TABLE_STEPS).clip(0)
        left = np.minimum(position, _TABLE_STEPS - 1).astype(np.int64)
        part = position - beyond - left
        cell = left + row[:, None] * (_TABLE_STEPS + 1)

        def read(table: Floats) -> Floats:
            half = _TABLE_STEPS // 2
            slope = ((table[:, -1] - table[:, half]) / half).clip(0)
            flat = table.ravel()
            return flat[cell] * (1 - part) + flat[cell + 1] * part + beyond * slope[row, None]

        return read(self.mean), read(self.variance)


def tabulate_renewals(new_parts: AgePaths, longest_hours: Floats) -> RenewalTable:
    """Solve M = F + M * dF for the mean count, and M2 = 2M - F + M2 * dF for its mean square."""
    mean_life_hours = new_parts.life.mean_hours
    step = np.minimum(longest_hours, _TABLE_MEAN_LIVES * mean_life_hours) / _TABLE_STEPS
    failed = -np.expm1(-new_parts.hazard(step[:, None] * np.arange(_TABLE_STEPS + 1)))
    mean = _solve_renewal_equation(failed, failed)
    square = _solve_renewal_equation(2 * mean - failed, failed)
    return RenewalTable(step, mean, (square - mean**2).clip(0))


def _solve_renewal_equation(source: Floats, failed: Floats) -> Floats:
    """X(t) = source(t) + integral of X(t - s) dF(s), by the trapezium rule in X."""
    # With a row for each time, every step works on whole rows.
    source, mass = np.ascontiguousarray(source.T), np.diff(np.ascontiguousarray(failed.T), axis=0)
    weight, kept = (mass[:-1] + mass[1:]) / 2, 1 - mass[0] / 2
    solution = np.zeros_like(source)
    for step in range(1, _TABLE_STEPS + 1):
        earlier = np.einsum("ij,ij->j", weight[: step - 1], solution[step - 1 : 0 : -1])
        solution[step] = (source[step] + earlier) / kept
    return np.ascontiguousarray(solution.T)
