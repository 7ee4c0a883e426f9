"""Lognormal repair times."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from wearline.transforms.life.weibull.engines import library_call
from wearline.transforms.numerics.arrays import Flags, Floats


@dataclass(frozen=True)
class RepairTimes:
    """The logarithm of a repair's hours is normal, with this mean and standard deviation."""

    log_mean: float
    log_sigma: float

    @property
    def median_hours(self) -> float:
        return float(np.exp(self.log_mean))

    @property
    def mean_hours(self) -> float:
        return float(np.exp(self.log_mean + self.log_sigma**2 / 2))

    def hours_for(self, share: float) -> float:
        """The time within which this share of repairs is done."""
        return float(np.exp(self.log_mean + ndtri(share) * self.log_sigma))


def fit_lognormal(hours: Floats, finished: Flags) -> RepairTimes:
    """Maximum likelihood: in closed form, or by lifelines where some repairs are still open."""
    logs = np.log(hours[finished])
    closed = RepairTimes(float(logs.mean()), float(logs.std()))
    if finished.all() or np.ptp(logs) == 0:
        return closed
    with library_call():
        from lifelines import LogNormalFitter

        fit = LogNormalFitter().fit(
            hours / closed.median_hours,
            finished,
            timeline=[1.0],
            initial_point=np.array([0.0, closed.log_sigma]),
        )
        return RepairTimes(closed.log_mean + float(fit.mu_), float(fit.sigma_))
