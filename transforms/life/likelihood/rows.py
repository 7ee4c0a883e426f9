"""Each row's log-likelihood under a Weibull or a lognormal life, with its derivatives.

Both are laws of the standardised log age z = slope x u - offset, where u = ln(age / unit). For a
Weibull the slope is the shape; for a lognormal it is 1/sigma. Without late entry the
log-likelihood is concave in (offset, slope).

A failure at a known age counts f(t), a suspension R(t), and a failure between two ages
R(a) - R(b). Late entry divides by R(entry), so it is a suspension with a negative weight.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import erfcx, log_ndtr

from wearline.transforms.life.distributions import LOG_ROOT_TWO_PI
from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.numerics.arrays import Floats, Ints, Segments


@dataclass(frozen=True)
class Law:
    """Functions of z."""

    log_survival: Callable[[Floats], Floats]
    log_density: Callable[[Floats], Floats]
    pull: Callable[[Floats], Floats]
    """Minus the slope of the log density."""
    bend: Callable[[Floats], Floats]
    """Minus its second derivative."""
    hazard: Callable[[Floats], tuple[Floats, Floats]]
    """With its slope."""


def _normal_hazard(z: Floats) -> tuple[Floats, Floats]:
    hazard = np.sqrt(2 / np.pi) / erfcx(z / np.sqrt(2))
    return hazard, hazard * (hazard - z)


EXTREME_VALUE = Law(
    log_survival=lambda z: -np.exp(z),
    log_density=lambda z: z - np.exp(z),
    pull=np.expm1,
    bend=np.exp,
    hazard=lambda z: (hazard := np.exp(z), hazard),
)
"""The law of z for a Weibull life."""
NORMAL = Law(
    log_survival=lambda z: log_ndtr(-z),
    log_density=lambda z: -z * z / 2 - LOG_ROOT_TWO_PI,
    pull=lambda z: z,
    bend=np.ones_like,
    hazard=_normal_hazard,
)
# Stands for z at age 0, where nothing has failed under either law.
_FAR_BELOW = -700.0
# Nothing survives to this z, and the squares of its terms are still finite.
_FAR_ABOVE = 200.0
# A window this small beside its age would only lose digits, and is as good as an exact age.
_NARROWEST = 1e-5


@dataclass(frozen=True)
class Terms:
    """Log-likelihoods of rows, then derivatives in o (the offset) and s (the slope)."""

    value: Floats
    o: Floats
    s: Floats
    oo: Floats
    os: Floats
    ss: Floats


@dataclass(frozen=True)
class Ages:
    """Rows of one kind, sorted by group. The subclasses give their `Terms`."""

    segments: Segments
    weight: Floats
    log_age: Floats
    log_age_before: Floats
    """The start of a failure's window, which may be -inf. Not used by the other kinds."""

    def only(self, groups: Ints) -> "Ages":
        """The rows of these groups, in the order given. A group may come more than once."""
        picked, rows = self.segments.pick(groups)
        return type(self)(picked, self.weight[rows], self.log_age[rows], self.log_age_before[rows])

    def terms(self, law: Law, offset: Floats, slope: Floats) -> Terms:
        raise NotImplementedError

    def _chain(self, value: Floats, first: Floats, second: Floats) -> Terms:
        """From derivatives in z."""
        u = self.log_age
        mixed = second * u
        return Terms(value, -first, first * u, second, -mixed, mixed * u)

    def _scores(self, log_age: Floats, offset: Floats, slope: Floats) -> Floats:
        z = self.segments.spread(slope) * log_age - self.segments.spread(offset)
        return z.clip(_FAR_BELOW, _FAR_ABOVE)


class Failures(Ages):
    def terms(self, law: Law, offset: Floats, slope: Floats) -> Terms:
        z = self._scores(self.log_age, offset, slope)
        value = law.log_density(z) + self.segments.spread(np.log(slope))
        terms = self._chain(value, -law.pull(z), -law.bend(z))
        terms.s[:] += self.segments.spread(1 / slope)
        terms.ss[:] -= self.segments.spread(1 / slope**2)
        return terms


class Suspensions(Ages):
    def terms(self, law: Law, offset: Floats, slope: Floats) -> Terms:
        z = self._scores(self.log_age, offset, slope)
        value = law.log_survival(z)
        hazard, hazard_slope = law.hazard(z)
        return self._chain(value, -hazard, -hazard_slope)


class Windows(Ages):
    def terms(self, law: Law, offset: Floats, slope: Floats) -> Terms:
        late = self._scores(self.log_age, offset, slope)
        early = self._scores(self.log_age_before, offset, slope)
        reached = law.log_survival(early)
        fall = law.log_survival(late) - reached
        share = np.where(early < _FAR_ABOVE, -np.expm1(fall), 1.0).clip(1e-300)
        u, v = self.log_age, np.nan_to_num(self.log_age_before, neginf=0.0)
        # The densities at both ends, over the window's chance.
        at_u = law.hazard(late)[0] * np.exp(fall) / share
        at_v = law.hazard(early)[0] / share
        turn_u, turn_v = -at_u * law.pull(late), -at_v * law.pull(early)
        o, s = at_v - at_u, at_u * u - at_v * v
        return Terms(
            reached + np.log(share),
            o,
            s,
            oo=turn_u - turn_v - o * o,
            os=turn_v * v - turn_u * u - o * s,
            ss=turn_u * u * u - turn_v * v * v - s * s,
        )


@dataclass(frozen=True)
class LogAges:
    """Groups that each have a failure, from rows that show the shape."""

    kinds: tuple[Ages, ...]
    log_unit: Floats
    """The mean log age of each group's failures. Ages are counted from it."""
    log_age_spread: Floats
    constant: Floats
    """What turns a sum of terms into the log-likelihood of ages in the table's own unit."""

    @classmethod
    def of(cls, table: LifeTable) -> "LogAges":
        total, spread = table.segments.sum, table.segments.spread
        in_window = table.failed & (table.window_hours > _NARROWEST * table.exit_hours)
        middle = np.log(table.exit_hours - table.window_hours / 2)
        weight = table.count * table.failed
        log_unit = total(weight * middle) / table.failures
        unit = spread(log_unit)
        variance = total(weight * (middle - unit) ** 2) / table.failures
        before = np.log(table.exit_hours - table.window_hours) - unit
        exit_ = np.log(table.exit_hours) - unit
        exact = table.failed & ~in_window
        # Each row's suspension, if it has one, and then its late entry.
        left = np.flatnonzero(np.column_stack([~table.failed, table.entry_hours > 0]))
        owner, is_entry = left >> 1, left & 1 == 1
        left_age = np.where(is_entry, np.log(table.entry_hours[owner]) - unit[owner], exit_[owner])
        kinds = [
            kind(Segments.of(table.group[rows], table.groups), weight, age, before[rows])
            for kind, rows, weight, age in (
                (Failures, exact, table.count[exact], exit_[exact]),
                (Windows, in_window, table.count[in_window], exit_[in_window]),
                (Suspensions, owner, table.count[owner] * (1 - 2 * is_entry), left_age),
            )
            if weight.size
        ]
        constant = -total(table.count * exact * (exit_ + unit))
        return cls(tuple(kinds), log_unit, np.sqrt(variance), constant)
