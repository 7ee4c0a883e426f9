"""Confidence bounds on hours of downtime, from a count of outages and two sums of their lengths.

The count is Poisson (Garwood's bounds). The mean length has gamma bounds with the spread that the
outages show, but never less than the exponential's: a log that has yet to meet a long outage
understates both mean and spread. The two are combined by adding their distances from the estimate
in quadrature (the method of variance estimates recovery).
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv


@dataclass(frozen=True)
class Estimate:
    """Values with their bounds."""

    value: np.ndarray
    lower: np.ndarray
    upper: np.ndarray

    @classmethod
    def exact(cls, value: np.ndarray) -> "Estimate":
        return cls(value, value, value)

    def times(self, factor: np.ndarray | float) -> "Estimate":
        ends = self.lower * factor, self.upper * factor
        return Estimate(self.value * factor, np.minimum(*ends), np.maximum(*ends))

    def minus(self, other: "Estimate") -> "Estimate":
        value = self.value - other.value
        return Estimate(
            value,
            value - np.hypot(self.value - self.lower, other.upper - other.value),
            value + np.hypot(self.upper - self.value, other.value - other.lower),
        )

    def at_least_zero(self) -> "Estimate":
        return Estimate(*(np.maximum(x, 0.0) for x in (self.value, self.lower, self.upper)))


@dataclass(frozen=True)
class Sample:
    """For each group: its outages (at least one), and their sums of hours and hours squared."""

    count: np.ndarray
    hours: np.ndarray
    squares: np.ndarray

    def gamma_shape(self) -> np.ndarray:
        """Shape of the gamma distribution that the mean length follows: count / CV^2."""
        mean_squared = np.maximum((self.hours / self.count) ** 2, 1e-18)
        cv_squared = (self.squares / mean_squared - self.count) / np.maximum(self.count - 1, 1)
        return self.count / np.maximum(cv_squared, 1.0)

    def mean(self, confidence: float) -> Estimate:
        low, high = self._mean_factors(confidence)
        mean = self.hours / self.count
        return Estimate(mean, mean * low, mean * high)

    def total(self, confidence: float) -> Estimate:
        """The hours to be expected in another period like the one observed."""
        low, high = np.hypot(
            np.log(self._mean_factors(confidence)), np.log(self._count_factors(confidence))
        )
        return Estimate(self.hours, self.hours * np.exp(-low), self.hours * np.exp(high))

    def excess(self, reference: Estimate, confidence: float) -> Estimate:
        """The hours by which the outages overrun a mean length; negative if they are shorter."""
        each = self.mean(confidence).minus(reference)
        by_count = each.value * (self._count_factors(confidence) - 1)
        return Estimate(
            each.value,
            each.value - np.hypot(each.value - each.lower, by_count.min(axis=0)),
            each.value + np.hypot(each.upper - each.value, by_count.max(axis=0)),
        ).times(self.count)

    def _mean_factors(self, confidence: float) -> np.ndarray:
        shape, tail = self.gamma_shape(), (1 - confidence) / 2
        return shape / np.array([gammaincinv(shape, 1 - tail), gammaincinv(shape, tail)])

    def _count_factors(self, confidence: float) -> np.ndarray:
        tail = (1 - confidence) / 2
        ends = [gammaincinv(self.count, tail), gammaincinv(self.count + 1, 1 - tail)]
        return np.array(ends) / self.count
