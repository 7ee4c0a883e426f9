"""Cumulative hazard of a life, from a known or unknown age, with or without PM."""

from dataclasses import dataclass

import numpy as np

from wearline.transforms.forecast.inputs import Columns
from wearline.transforms.life.distributions import Lives
from wearline.transforms.numerics.arrays import Flags, Floats
from wearline.transforms.numerics.special import gamma_above

# Past this cumulative hazard the survival underflows, and the unknown part of an age is nothing.
_UNDERFLOW_HAZARD = 500.0
# Under this, a share of the mean life that is found by subtraction has lost its digits.
_LEAST_SHARE_LEFT = 1e-12


def hazard_to(age_hours: Floats, life: Lives, age_known: Flags) -> Floats:
    """A function of age whose differences are cumulative hazards. Ages may be a matrix.

    For a known age it is H = -ln R(age). Otherwise `age_hours` is the time survived since
    observation began, and the part is taken to have been found at a random point of a long
    series of renewals. Its survival is then the share of the mean life that lies past that time,
    which for a Weibull is Q(1 / shape, H), the regularised upper gamma function.
    """
    hazard = life.cumulative_hazard(age_hours)
    if age_known.all():
        return hazard
    if (rows := ~age_known & life.is_weibull).any():
        plain = hazard[rows].T
        capped = np.minimum(plain, _UNDERFLOW_HAZARD)
        hazard[rows] = (plain - capped - np.log(gamma_above(1 / life.shape[rows], capped))).T
    if (rows := ~age_known & ~life.is_weibull).any():
        left = 1 - (life[rows].hours_run(age_hours[rows]).T / life[rows].mean_hours).T
        beyond = np.maximum(hazard[rows], -np.log(_LEAST_SHARE_LEFT))
        hazard[rows] = np.where(left > _LEAST_SHARE_LEFT, -np.log(left.clip(1e-300)), beyond)
    return hazard


@dataclass(frozen=True)
class AgePaths(Columns):
    """How the age of each part will move, in operating hours, for as long as it is not replaced."""

    life: Lives
    age_hours: Floats
    age_known: Flags
    first_pm_hours: Floats
    """Hours to the next PM; inf if there is none."""
    age_after_pm_hours: Floats
    pm_interval_hours: Floats
    improvement_factor: Floats

    def hazard(self, hours: Floats) -> Floats:
        """Cumulative hazard over the next `hours`, which has a row for each part."""
        model = self.life, self.age_known
        age, first_pm = self.age_hours[:, None], self.first_pm_hours[:, None]
        total = hazard_to(age + np.minimum(hours, first_pm), *model) - hazard_to(age, *model)
        rows = np.flatnonzero((hours > first_pm).any(axis=1))
        total[rows] += self.take(rows)._hazard_after_pm((hours[rows] - first_pm[rows]).clip(0))
        return total.clip(0)

    def age(self, hours: Floats) -> Floats:
        """The age after `hours`."""
        age = self.age_hours[:, None] + hours
        rows = np.flatnonzero(np.isfinite(self.first_pm_hours))
        served = self.take(rows)
        since = hours[rows] - served.first_pm_hours[:, None]
        whole, rest = np.divmod(since.clip(0), served.pm_interval_hours[:, None])
        age[rows] = np.where(since > 0, served._age_at_start(whole) + rest, age[rows])
        return age

    def _age_at_start(self, interval: Floats) -> Floats:
        kept_hours = (1 - self.improvement_factor) * self.pm_interval_hours
        return self.age_after_pm_hours[:, None] + interval * kept_hours[:, None]

    def _hazard_after_pm(self, hours: Floats) -> Floats:
        length = self.pm_interval_hours[:, None]

        def over(interval: Floats, span: Floats) -> Floats:
            start = self._age_at_start(interval)
            return self.life.cumulative_hazard(start + span) - self.life.cumulative_hazard(start)

        # The sum over n whole intervals, by the two-point Gauss rule for 0..n-1. It is exact for
        # perfect PM, for n <= 2 and for whole shapes up to 4, and costs the same for any n.
        whole, rest = np.divmod(hours, length)
        middle = (whole - 1).clip(0) / 2
        offset = np.sqrt((whole**2 - 1).clip(0) / 12)
        sampled = over(middle - offset, length) + over(middle + offset, length)
        return whole * sampled / 2 + over(whole, rest)
