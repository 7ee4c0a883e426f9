"""The life of a part as a function of its age, for many parts at once.

Every model in `life_models` is one `Lives` row:

    R(t) = (1 - early_share) x main(t) + early_share x exp(-t / early_mean_hours)

where main(t) is exp(-(t/scale)^shape), or with `log_sigma` a lognormal whose median is the scale.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import gammaln, log_ndtr, ndtr, ndtri

from wearline.transforms.numerics.arrays import Flags, Floats, columns_of, take
from wearline.transforms.numerics.special import gamma_below, log_add_exp

EXPONENTIAL = "exponential"
WEIBULL = "weibull"
LOGNORMAL = "lognormal"
EARLY_AND_WEAR_OUT = "early_and_wear_out"
LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)
_BISECTIONS = 32


@dataclass(frozen=True)
class Lives:
    """One life a row. Each method takes one age a row, or a matrix with a row of ages for each."""

    shape: Floats
    """NaN for a lognormal."""
    scale_hours: Floats
    log_sigma: Floats
    """NaN unless the life is lognormal."""
    early_share: Floats
    """0 unless some new parts fail early."""
    early_mean_hours: Floats

    @classmethod
    def weibull(cls, shape: Floats, scale_hours: Floats) -> "Lives":
        none = np.full(np.shape(shape), np.nan)
        return cls(shape, scale_hours, none, np.zeros(none.shape), none)

    @classmethod
    def lognormal(cls, log_sigma: Floats, median_hours: Floats) -> "Lives":
        none = np.full(np.shape(log_sigma), np.nan)
        return cls(none, median_hours, log_sigma, np.zeros(none.shape), none)

    @classmethod
    def of(cls, models: pd.DataFrame) -> "Lives":
        """From rows of `life_models`. A row with no model gives NaN."""

        def column(name: str) -> Floats:
            if name not in models:
                return np.full(len(models), np.nan)
            return models[name].to_numpy(dtype=float, na_value=np.nan)

        kind = models["distribution"].to_numpy(dtype=object, na_value="")
        kinds = [kind == name for name in (EXPONENTIAL, WEIBULL, EARLY_AND_WEAR_OUT, LOGNORMAL)]
        shapes = [np.ones(kind.size), column("weibull_shape"), column("wear_out_shape")]
        scales = ("mean_life", "weibull_scale", "wear_out_scale", "lognormal_median")
        return cls(
            shape=np.select(kinds[:-1], shapes, np.nan),
            scale_hours=np.select(kinds, [column(f"{name}_hours") for name in scales], np.nan),
            log_sigma=np.where(kind == LOGNORMAL, column("lognormal_sigma"), np.nan),
            early_share=np.where(kind == EARLY_AND_WEAR_OUT, column("early_share"), 0.0),
            early_mean_hours=column("early_mean_hours"),
        )

    def __getitem__(self, rows: Any) -> "Lives":
        return take(self, rows)

    def where(self, wanted: Flags, other: "Lives") -> "Lives":
        """These lives in the wanted rows, and the other's in the rest."""
        theirs = columns_of(other)
        return Lives(**{n: np.where(wanted, v, theirs[n]) for n, v in columns_of(self).items()})

    @property
    def is_weibull(self) -> Flags:
        return np.isnan(self.log_sigma) & (self.early_share == 0)

    @property
    @np.errstate(all="ignore")
    def mean_hours(self) -> Floats:
        main = self._main_mean()
        early = self.early_share * (self.early_mean_hours - main)
        return main + np.where(self.early_share > 0, early, 0.0)

    def survival(self, hours: Floats) -> Floats:
        """R(t): the share of new parts that reach this age."""
        return np.exp(-self.cumulative_hazard(hours))

    @np.errstate(all="ignore")
    def cumulative_hazard(self, hours: Floats) -> Floats:
        """-ln R(t), which stays finite far past the age at which R(t) rounds to 0."""
        life = self._beside(hours)
        hazard = (hours / life.scale_hours) ** life.shape
        if (rows := self.log_sigma > 0).any():
            hazard[rows] = -log_ndtr(-life._standard_score(hours, rows))
        if (rows := self.early_share > 0).any():
            share, early = life.early_share[rows], hours[rows] / life.early_mean_hours[rows]
            mixed = -log_add_exp(np.log1p(-share) - hazard[rows], np.log(share) - early)
            hazard[rows] = np.maximum(mixed, 0.0)
        return hazard

    @np.errstate(all="ignore")
    def density(self, hours: Floats) -> Floats:
        """f(t), per hour."""
        life = self._beside(hours)
        ratio = hours / life.scale_hours
        log_density = (life.shape - 1) * np.log(np.maximum(ratio, 1e-300)) - ratio**life.shape
        density = life.shape / life.scale_hours * np.exp(log_density)
        if (rows := self.log_sigma > 0).any():
            bell = np.exp(-(life._standard_score(hours, rows) ** 2) / 2 - LOG_ROOT_TWO_PI)
            density[rows] = np.where(bell > 0, bell / (hours[rows] * life.log_sigma[rows]), 0.0)
        if (rows := self.early_share > 0).any():
            mean = life.early_mean_hours[rows]
            early = np.exp(-hours[rows] / mean) / mean
            density[rows] += life.early_share[rows] * (early - density[rows])
        return density

    @np.errstate(all="ignore")
    def hours_run(self, hours: Floats) -> Floats:
        """The integral of R from 0 to t: the mean running time of a part that is changed at t."""
        life = self._beside(hours)
        mean = life._main_mean()
        run = mean * gamma_below(1 / life.shape, (hours / life.scale_hours) ** life.shape)
        if (rows := self.log_sigma > 0).any():
            score = life._standard_score(hours, rows)
            survivors = np.where(score < np.inf, hours[rows] * ndtr(-score), 0.0)
            run[rows] = mean[rows] * ndtr(score - life.log_sigma[rows]) + survivors
        if (rows := self.early_share > 0).any():
            early_mean = life.early_mean_hours[rows]
            early = -early_mean * np.expm1(-hours[rows] / early_mean)
            run[rows] += life.early_share[rows] * (early - run[rows])
        return run

    @np.errstate(all="ignore")
    def age_at(self, failed_share: Floats | float) -> Floats:
        """The age by which this share of new parts has failed: 0.1 gives B10."""
        share = np.asarray(failed_share, dtype=float)
        share = share if share.ndim else np.full(self.scale_hours.shape, share)
        life, hazard = self._beside(share), -np.log1p(-share)
        spread = np.exp(life.log_sigma * ndtri(share))
        age = life.scale_hours * np.where(life.log_sigma > 0, spread, hazard ** (1 / life.shape))
        if (rows := self.early_share > 0).any():
            # A mixture's quantile lies between those of its two parts.
            mixed = self[rows]
            ends = age[rows], life.early_mean_hours[rows] * hazard[rows]
            low, high = np.minimum(*ends), np.maximum(*ends)
            for _ in range(_BISECTIONS):
                middle = np.sqrt(low * high)
                short = mixed.cumulative_hazard(middle) < hazard[rows]
                low, high = np.where(short, middle, low), np.where(short, high, middle)
            age[rows] = high
        return age

    def _beside(self, hours: Any) -> "Lives":
        """With the columns shaped to go with these ages."""
        return self if np.ndim(hours) == 1 else self[:, None]

    def _main_mean(self) -> Floats:
        offset = np.where(self.log_sigma > 0, self.log_sigma**2 / 2, gammaln(1 + 1 / self.shape))
        return self.scale_hours * np.exp(offset)

    def _standard_score(self, hours: Floats, rows: Flags) -> Floats:
        return np.log(hours[rows] / self.scale_hours[rows]) / self.log_sigma[rows]
