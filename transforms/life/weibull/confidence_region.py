"""Likelihood-ratio bounds on a life (scale, mean, B10) from the joint confidence region.

At shape b, write the scale as ((S/r) exp(-z))^(1/b). The log-likelihood then lies r (e^z - 1 - z)
under the profile, so the region's edge is known for each b between the shape's bounds, and a bound
on a life is a search along that edge in one dimension.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import digamma, gammaln

from wearline.transforms.life.weibull.profile import Point, ShapeProfile
from wearline.transforms.numerics.arrays import Floats, Ints, finite
from wearline.transforms.numerics.roots import find_roots

# A life is flat at its extreme, so its error is about the square of this.
ANGLE_TOLERANCE = 2e-3

Life = Callable[[Floats], tuple[Floats | float, Floats | float]]
"""ln(life / scale) as a function of 1/shape, and its slope."""


def scale_life(inverse_shape: Floats) -> tuple[float, float]:
    return 0.0, 0.0


def mean_life(inverse_shape: Floats) -> tuple[Floats, Floats]:
    return gammaln(1 + inverse_shape), digamma(1 + inverse_shape)


def b10_life(inverse_shape: Floats) -> tuple[Floats, float]:
    log_hazard = np.log(-np.log(0.9))
    return log_hazard * inverse_shape, log_hazard


LIVES: dict[str, Life] = {"scale": scale_life, "mean_life": mean_life, "b10": b10_life}


def lives_at(shape: Floats, scale_hours: Floats) -> dict[str, Floats]:
    """Scale, mean life and B10 of given Weibulls, under their names in `WeibullFits`."""
    return {
        f"{name}_hours": finite(scale_hours * np.exp(life(1 / shape)[0]))
        for name, life in LIVES.items()
    }


def edge_offset(room: Floats, side: int) -> Floats:
    """The z with e^z - 1 - z = room: negative for the long-life side (+1), else positive."""
    root = -side * np.sqrt(2 * room)
    z = root * (1 + root * (-1 / 6 + root * (1 / 36 + root * (-1 / 270 + root / 4320))))
    far = np.flatnonzero(room > 0.02)
    if far.size:
        left = room[far]
        guess = np.where(left < 2, z[far], -1 - left if side > 0 else np.log1p(left) + 0.5)
        for _ in range(3):
            slope = np.expm1(guess)
            guess -= (slope - guess - left) / slope
        z[far] = guess
    return z


@dataclass(frozen=True)
class Region:
    """The confidence regions of some groups of a profile, each with both bounds on its shape."""

    profile: ShapeProfile
    groups: Ints
    peak: Point
    drop: Floats
    """How far the edge lies under the peak, per failure."""
    log_shape_lower: Floats
    log_shape_upper: Floats

    def bound(self, life: Life, side: int) -> Floats:
        """The longest (+1) or shortest (-1) life in each region."""
        best = np.full(self.groups.size, -np.inf)
        width = np.sqrt(2 * self.drop)
        pull = width * self.peak.shape * np.sqrt(self.peak.information)

        def descent(angle: Floats, open_: Ints) -> tuple[Floats, Floats]:
            point, z = self._edge(angle, open_, side)
            offset, offset_slope = life(1 / point.shape)
            reached = side * ((point.log_sum - z) / point.shape + offset)
            best[open_] = np.fmax(best[open_], reached)
            lean = point.shape * point.log_sum_slope - point.log_sum + z - offset_slope
            # The life's slope in b, times b^2 (e^z - 1) so that it stays finite where z is 0.
            value = np.expm1(z) * lean - point.shape * point.score
            return value, np.hypot(pull[open_], width[open_] * lean)

        # Start where the extreme would be if the region were an ellipse.
        peak = self.peak
        lean = peak.shape * peak.log_sum_slope - peak.log_sum - life(1 / peak.shape)[1]
        start = np.arctan2(pull, -side * width * lean)
        find_roots(descent, start, 0.0, np.pi, ANGLE_TOLERANCE, secant=True)
        return finite(np.exp(side * best + self.profile.log_longest[self.groups]))

    def outline(self, points: int) -> tuple[Floats, Floats]:
        """Shapes and scales around the edge, with a column for each group."""
        everyone = np.arange(self.groups.size)
        shapes, scales = [], []
        for angle in np.linspace(0, np.pi, points // 2):
            for side in (-1, 1):
                point, z = self._edge(np.full(everyone.size, angle), everyone, side)
                shapes.append(point.shape)
                scales.append(self.profile.scale(point, self.groups) * np.exp(-z / point.shape))
        return np.array(shapes), np.array(scales)

    def _edge(self, angle: Floats, which: Ints, side: int) -> tuple[Point, Floats]:
        lower, upper = self.log_shape_lower[which], self.log_shape_upper[which]
        shape = np.exp(lower + (upper - lower) * (1 - np.cos(angle)) / 2)
        point = self.profile.at(shape, self.groups[which])
        room = self.drop[which] - (self.peak.likelihood[which] - point.likelihood)
        return point, edge_offset(np.maximum(room, 0), side)
