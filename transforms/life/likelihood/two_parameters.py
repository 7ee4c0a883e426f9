"""Fits a Weibull or a lognormal to any rows, and traces each group's confidence region."""

from dataclasses import dataclass, replace

import numpy as np

from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.life.likelihood.rows import Law, LogAges
from wearline.transforms.life.likelihood.small_sample import bartlett_factor, lost_failures
from wearline.transforms.numerics.arrays import Flags, Floats, Ints, take
from wearline.transforms.numerics.newton import Summit, maximise
from wearline.transforms.numerics.roots import find_roots

# The edge of a region is found in this many directions, and is smooth between them.
_RAYS = 16
_OUTLINE_POINTS = 256
# An edge this many times as far out as the peak's curvature suggests is no edge.
_FARTHEST = 30.0
# Where the ages leave the slope free, a search may come to rest far out on a level ridge.
_MOST_SLOPE_ERROR = 10.0


@dataclass(frozen=True)
class Likelihood:
    """The log-likelihood of each group of a sample, at points (offset, slope)."""

    law: Law
    sample: LogAges
    lost: Floats
    """c of `small_sample`, for each group; 0 for the plain likelihood."""

    def __call__(self, point: Floats, groups: Ints) -> tuple[Floats, Floats, Floats]:
        offset, slope = point.T
        lost, sums = self.lost[groups], np.zeros((6, groups.size))
        for kind in self.sample.kinds:
            rows = kind.only(groups)
            terms = vars(rows.terms(self.law, offset, slope)).values()
            sums += [rows.segments.sum(rows.weight * each) for each in terms]
        value, o, s, oo, os, ss = sums
        hessian = np.stack([oo, os, os, ss + lost / slope**2], axis=1).reshape(-1, 2, 2)
        return value - lost * np.log(slope), np.stack([o, s - lost / slope], axis=1), hessian


@dataclass(frozen=True)
class Fit:
    """The peaks of the groups that have one."""

    likelihood: Likelihood
    groups: Ints
    peak: Summit
    stretch: Floats
    """The factor on the drop to a bound."""

    @property
    def slope(self) -> Floats:
        return self.peak.point[:, 1]

    @property
    def scale_hours(self) -> Floats:
        return self.scales(self.peak.point[:, :1], self.peak.point[:, 1:])[:, 0]

    @property
    def log_likelihood(self) -> Floats:
        return self.peak.value + self.likelihood.sample.constant[self.groups]

    def only(self, wanted: Flags) -> "Fit":
        return take(self, wanted, peak=take(self.peak, wanted))

    def scales(self, offset: Floats, slope: Floats) -> Floats:
        """The age at which z is 0, for a row of points in each group."""
        return np.exp(offset / slope + self.likelihood.sample.log_unit[self.groups, None])

    def corrected(self, table: LifeTable) -> "Fit":
        """For a small sample. `table` is the one that was fitted."""
        slope, scale = np.full((2, table.groups), np.nan)
        slope[self.groups], scale[self.groups] = self.slope, self.scale_hours
        spread = table.segments.spread
        z = spread(slope) * np.log((table.exit_hours - table.window_hours / 2) / spread(scale))
        lost = lost_failures(table, z, self.likelihood.law.pull(z))
        peak = _climb(replace(self.likelihood, lost=lost), self.groups, self.peak.point)
        # With coarse windows the adjusted likelihood may have no peak.
        lost[self.groups[~peak.found]] = 0
        adjusted = replace(self.likelihood, lost=lost)
        peak = _climb(
            adjusted, self.groups, np.where(peak.found[:, None], peak.point, self.peak.point)
        )
        return Fit(adjusted, self.groups, peak, bartlett_factor(table.failures, lost)[self.groups])

    def best_at_slope(self, slope: Floats) -> Summit:
        """The best offset of each group where its slope is given."""

        def surface(offset: Floats, searches: Ints) -> tuple[Floats, Floats, Floats]:
            point = np.column_stack([offset, slope[searches]])
            value, gradient, hessian = self.likelihood(point, self.groups[searches])
            return value, gradient[:, :1], hessian[:, :1, :1]

        return maximise(
            surface, self.peak.point[:, :1] * np.minimum(slope / self.slope, 1)[:, None]
        )

    def outline(self, drop: Floats) -> tuple[Floats, Floats]:
        """Slopes and scales around each group's region. A slope is 0 or inf where it is open."""
        radius = np.sqrt(2 * drop * self.stretch)
        to_point = self.peak.covariance_root * radius[:, None, None]

        def directions(count: int) -> Floats:
            angles = 2 * np.pi * np.arange(count) / count
            return to_point @ np.stack([np.cos(angles), np.sin(angles)])

        reach, reaches = np.ones(self.groups.size), []
        for direction in directions(_RAYS).transpose(2, 0, 1):
            reaches.append(reach := self._reach(direction, radius, np.minimum(reach, 2)))
        # The inverse of the distance stays small and smooth where the region is long.
        spectrum = np.fft.rfft(1 / np.column_stack(reaches))
        spectrum[:, -1] /= 2
        nearness = np.fft.irfft(spectrum, _OUTLINE_POINTS) * _OUTLINE_POINTS / _RAYS
        edge = directions(_OUTLINE_POINTS) / nearness.clip(1 / _FARTHEST)[:, None]
        offset, slope = (self.peak.point[:, :, None] + edge).transpose(1, 0, 2)
        is_open = (nearness < 1.1 / _FARTHEST) | (slope < 0.02 * self.slope[:, None])
        slope = np.where(is_open, np.where(edge[:, 1] > 0, np.inf, 0.0), slope)
        return slope, np.where(is_open, np.nan, self.scales(offset, slope))

    def _reach(self, direction: Floats, radius: Floats, start: Floats) -> Floats:
        def excess(distance: Floats, open_: Ints) -> tuple[Floats, Floats]:
            point = self.peak.point[open_] + distance[:, None] * direction[open_]
            value, gradient, _ = self.likelihood(point, self.groups[open_])
            # The root of the deviance is nearly straight along a ray.
            root = np.sqrt(2 * np.maximum(self.peak.value[open_] - value, 0))
            rise = -(gradient * direction[open_]).sum(axis=1) / root
            return np.nan_to_num(root - radius[open_], nan=1.0), rise

        to_slope_zero = np.where(direction[:, 1] < 0, -self.slope / direction[:, 1], np.inf)
        return find_roots(excess, start, 0.0, np.minimum(to_slope_zero, _FARTHEST), 3e-3)


def fit_law(law: Law, table: LifeTable) -> Fit:
    """Maximum likelihood, on rows that show the shape."""
    likelihood = Likelihood(law, LogAges.of(table), np.zeros(table.groups))
    groups = np.flatnonzero(table.failures > 0)
    # The first slope is from the spread of the failures, unless far older survivors would overflow.
    log_unit = likelihood.sample.log_unit
    longest = np.log(table.segments.max(table.exit_hours)) - log_unit
    slope = 1 / np.maximum(likelihood.sample.log_age_spread, longest / 3).clip(0.01)
    row_unit, row_slope = table.segments.spread(np.exp(log_unit)), table.segments.spread(slope)
    worn = ((table.exit_hours - table.window_hours / 2) / row_unit) ** row_slope
    worn -= (table.entry_hours / row_unit) ** row_slope
    offset = np.log(table.segments.sum(table.count * worn) / table.failures)
    peak = _climb(likelihood, groups, np.column_stack([offset, slope])[groups])
    return Fit(likelihood, groups, peak, np.ones(groups.size)).only(peak.found)


def _climb(likelihood: Likelihood, groups: Ints, start: Floats) -> Summit:
    peak = maximise(lambda point, searches: likelihood(point, groups[searches]), start)
    slope_error = peak.errors[:, 1] / peak.point[:, 1]
    return replace(peak, found=peak.found & (slope_error < _MOST_SLOPE_ERROR))
