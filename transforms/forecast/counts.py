"""The distribution of a count with a given mean and variance, and its 90% interval.

Negative binomial where the variance exceeds the mean, Poisson where they are equal, and binomial
where it is smaller, as it is for parts that wear out.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, gammaincc

from wearline.transforms.forecast.inputs import Columns, ratio
from wearline.transforms.numerics.arrays import Floats

TAIL = 0.05
_POISSON_TOLERANCE = 1e-6


@dataclass(frozen=True)
class CountForecasts(Columns):
    """Forecast counts. A NaN mean is no forecast, and gives NaN throughout."""

    mean: Floats
    variance: Floats

    def cdf(self, count: Floats) -> Floats:
        """The chance of `count` or fewer."""
        mean, spread = self.mean, ratio(self.variance, self.mean, 1.0)
        result = np.where(np.isnan(mean), np.nan, (count >= 0).astype(float))
        open_ = (count >= 0) & (mean > 0)
        over = open_ & (spread > 1 + _POISSON_TOLERANCE)
        under = open_ & (spread < 1 - _POISSON_TOLERANCE)
        even = open_ & ~over & ~under
        result[even] = gammaincc(count[even] + 1, mean[even])
        result[over] = betainc(mean[over] / (spread[over] - 1), count[over] + 1, 1 / spread[over])
        # Binomial trials are whole, so the last one is rounded up to keep the mean reachable.
        trials = np.ceil(mean[under] / (1 - spread[under]) - 1e-9).clip(1)
        spare = trials - count[under]
        miss = (1 - mean[under] / trials).clip(0, 1)
        result[under] = np.where(spare > 0, betainc(spare.clip(1), count[under] + 1, miss), 1.0)
        return result

    def quantile(self, chance: float) -> Floats:
        """The least count whose cdf reaches `chance`, by bisection inside Cantelli's bounds."""
        deviation = np.sqrt(np.maximum(self.variance, self.mean))
        low = np.floor(self.mean - deviation * np.sqrt((1 - chance) / chance)).clip(0)
        high = np.ceil(self.mean + deviation * np.sqrt(chance / (1 - chance)))
        while (rows := np.flatnonzero(low < high)).size:
            middle = np.floor((low[rows] + high[rows]) / 2)
            reached = self.take(rows).cdf(middle) >= chance
            high[rows[reached]] = middle[reached]
            low[rows[~reached]] = middle[~reached] + 1
        return low

    def interval(self) -> tuple[Floats, Floats]:
        """The central 90% prediction interval, ends included."""
        return self.quantile(TAIL), self.quantile(1 - TAIL)

    def coverage_credit(self, actual: Floats) -> Floats:
        """The share of the actual count's step in the cdf that lies between 5% and 95%.

        This is the non-randomised probability integral transform of Czado, Gneiting and Held
        (2009). Under a right model its mean is 0.90 however small the counts are.
        """
        below, upto = self.cdf(actual - 1), self.cdf(actual)
        inside = (np.minimum(upto, 1 - TAIL) - np.maximum(below, TAIL)).clip(0)
        return ratio(inside, upto - below)
