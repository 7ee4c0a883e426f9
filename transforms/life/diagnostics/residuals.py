"""Score tests of a fitted Weibull: does one more term in the log hazard fit better?

With y = shape x ln(age / scale) the cumulative hazard is e^y, and the fit has already matched
the sums of 1 and y over failures to their integrals against it. A further term x is tested by
(sum of x over failures - integral of x dH), scaled by its variance given those two.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import erfc

from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.numerics.arrays import Floats, finite

# Under this the score is far from normal.
LEAST_FAILURES = 10


def two_sided_p(z: Floats) -> Floats:
    return erfc(np.abs(z) / np.sqrt(2))


@dataclass(frozen=True)
class Residuals:
    """Row for row with the table. Rows that do not show the shape hold zeros."""

    table: LifeTable
    observed: Floats
    expected: Floats
    """The hazard that the row accumulated: the failures expected of it."""
    expected_y: Floats
    expected_y_squared: Floats
    bend_z: Floats
    """One a group: the score of a bend, with the root of the cumulative hazard as the term.

    Above 0 the log hazard bends up with age, as in a bathtub; below 0 it levels off.
    """

    @property
    def fit_p_value(self) -> Floats:
        return two_sided_p(self.bend_z)

    def covariate_z(self, values: Floats) -> Floats:
        """For each group, the score of a value that is fixed when each row starts."""
        total = self.table.segments.sum
        return _score_z(
            score=total(values * (self.observed - self.expected)),
            variance=total(values**2 * self.expected),
            shared=(total(values * self.expected), total(values * self.expected_y)),
            fitted=(total(self.expected), total(self.expected_y), total(self.expected_y_squared)),
        )


@np.errstate(all="ignore")
def weibull_residuals(table: LifeTable, shape: Floats, scale_hours: Floats) -> Residuals:
    """`shape` and `scale_hours` must be the table's maximum-likelihood fit."""
    segments = table.segments
    weight = table.count * table.shows_shape
    row_shape, row_scale = segments.spread(shape), segments.spread(scale_hours)

    def integrals(hours: Floats) -> tuple[Floats, list[Floats]]:
        counted = (hours > 0) & (weight > 0)
        y = np.where(counted, row_shape * np.log(hours / row_scale), 0.0)
        root = np.exp(y / 2)
        hazard = root * root * weight * counted
        with_root = hazard * root / 1.5
        # The integrals against dH of: 1, y, y^2, x, x y, x^2.
        return root, [
            hazard,
            hazard * (y - 1),
            hazard * (y * (y - 2) + 2),
            with_root,
            with_root * (y - 1 / 1.5),
            hazard * root * root / 2,
        ]

    root, rows = integrals(table.exit_hours)
    if table.entry_hours.any():
        for row, before in zip(rows, integrals(table.entry_hours)[1], strict=True):
            row -= before
    observed = weight * table.failed
    one, y, y_squared, x, x_y, x_squared = (segments.sum(row) for row in rows)
    z = _score_z(segments.sum(observed * root) - x, x_squared, (x, x_y), (one, y, y_squared))
    z = np.where(segments.sum(observed) >= LEAST_FAILURES, z, np.nan)
    return Residuals(table, observed, rows[0], rows[1], rows[2], z)


@np.errstate(all="ignore")
def _score_z(
    score: Floats,
    variance: Floats,
    shared: tuple[Floats, Floats],
    fitted: tuple[Floats, Floats, Floats],
) -> Floats:
    (with_one, with_y), (one, y, y_squared) = shared, fitted
    explained = (with_one**2 * y_squared - 2 * with_one * with_y * y + with_y**2 * one) / (
        one * y_squared - y**2
    )
    left = variance - explained
    return finite(score / np.sqrt(np.where(left > 1e-9 * variance, left, np.nan)))
