"""The Weibull likelihood of many groups, with the scale profiled out.

With r failures and S(b) = sum of count x (exit^b - entry^b), the best scale at shape b is
(S/r)^(1/b), and the log-likelihood there is

    r (ln b - ln(S/r) - 1) + (b - 1) x sum of ln(failure age).

S/b is the integral of exp(b u) over the log ages u at risk, so its logarithm is convex in b. The
profile is therefore concave, with late entry too: it has one maximum or none.

Ages are divided by the group's longest, so nothing overflows and the unit does not matter.
`small_sample` explains the adjusted profile, which has (r - c) ln b in place of r ln b.
"""

from copy import copy
from dataclasses import dataclass

import numpy as np

from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.numerics.arrays import Floats, Ints, Segments


@dataclass(frozen=True)
class PowerSums:
    """Terms count x age^b, to be summed by group."""

    segments: Segments
    log_age: Floats
    count: Floats | None

    def only(self, groups: Ints) -> "PowerSums":
        picked, rows = self.segments.pick(groups)
        count = None if self.count is None else self.count[rows]
        return PowerSums(picked, self.log_age[rows], count)

    def at(self, shape: Floats, derivatives: int) -> list[Floats]:
        """The sums, then their derivatives in b."""
        terms = self.segments.spread(shape)
        terms *= self.log_age
        np.exp(terms, out=terms)
        if self.count is not None:
            terms *= self.count
        sums = [self.segments.sum(terms)]
        for _ in range(derivatives):
            terms *= self.log_age
            sums.append(self.segments.sum(terms))
        return sums


@dataclass(frozen=True)
class Point:
    """The profile at one shape a group. The likelihood is per failure, less a constant."""

    shape: Floats
    log_sum: Floats
    """ln(S/r): the shape times the log of the best scale, in units of the longest age."""
    log_sum_slope: Floats
    likelihood: Floats
    score: Floats
    information: Floats
    """Minus the second derivative; NaN unless asked for."""


class ShapeProfile:
    """Built from rows that show the shape. Groups with no failure give NaN."""

    def __init__(self, table: LifeTable) -> None:
        segments = table.segments
        count = None if np.all(table.count == 1) else table.count
        log_exit = np.log(table.exit_hours)
        self.log_longest = segments.max(log_exit)
        log_exit -= segments.spread(self.log_longest)
        self.failures = table.failures
        weighted = log_exit * table.failed * table.count
        self.mean_log_age = segments.sum(weighted) / self.failures
        self.log_age_variance = (
            segments.sum(weighted * log_exit) / self.failures - self.mean_log_age**2
        )
        self._exits = PowerSums(segments, log_exit, count)
        late = np.flatnonzero(table.entry_hours > 0)
        entering = Segments.of(table.group[late], table.groups)
        self._entries = PowerSums(
            entering,
            np.log(table.entry_hours[late]) - entering.spread(self.log_longest),
            None if count is None else count[late],
        )
        self.all_enter_late = self._entries.segments.sizes == segments.sizes
        self._kept_share = np.ones(table.groups)

    def adjusted(self, lost_failures: Floats) -> "ShapeProfile":
        adjusted = copy(self)
        adjusted._kept_share = 1 - lost_failures / self.failures
        return adjusted

    def at(self, shape: Floats, groups: Ints, curvature: bool = False) -> Point:
        """Evaluate some groups, given in rising order, each at its own shape."""
        sums = self._sums(shape, groups, 2 if curvature else 1)
        mean_log_age, kept = self.mean_log_age[groups], self._kept_share[groups]
        log_sum = np.log(sums[0] / self.failures[groups])
        slope = sums[1] / sums[0]
        bend = sums[2] / sums[0] - slope**2 + kept / shape**2 if curvature else slope * np.nan
        return Point(
            shape=shape,
            log_sum=log_sum,
            log_sum_slope=slope,
            likelihood=kept * np.log(shape) - log_sum + shape * mean_log_age,
            score=kept / shape - slope + mean_log_age,
            information=bend,
        )

    def log_likelihood(self, point: Point, groups: Ints) -> Floats:
        """The whole log-likelihood, with ages in the table's own unit."""
        constant = 1 + self.mean_log_age[groups] + self.log_longest[groups]
        return self.failures[groups] * (point.likelihood - constant)

    def scale(self, point: Point, groups: Ints) -> Floats:
        return np.exp(point.log_sum / point.shape + self.log_longest[groups])

    def _sums(self, shape: Floats, groups: Ints, derivatives: int) -> list[Floats]:
        total = self.failures.size
        parts = [part for part in (self._exits, self._entries) if part.log_age.size]
        if not parts:
            return [np.zeros(groups.size)] * (derivatives + 1)
        # Picking rows out costs more than summing a few that are not needed.
        if groups.size > total // 2:
            shapes = np.ones(total)
            shapes[groups] = shape
            sums = [[each[groups] for each in part.at(shapes, derivatives)] for part in parts]
        else:
            sums = [part.only(groups).at(shape, derivatives) for part in parts]
        if len(sums) == 1:
            return sums[0]
        return [exits - entries for exits, entries in zip(*sums, strict=True)]
