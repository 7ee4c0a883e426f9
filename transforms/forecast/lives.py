"""Which part of each fitted life model a forecast relies on."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from wearline.schemas.settings.life import LifeSettings
from wearline.transforms.forecast.inputs import GroupModels
from wearline.transforms.life.distributions import EXPONENTIAL, WEIBULL, Lives
from wearline.transforms.life.models import prior_weight
from wearline.transforms.numerics.arrays import Flags, Floats

MODEL_COLUMNS = [
    *("basis", "distribution", "failures", "failure_rate_per_hour", "wear_out", "minimal"),
    *("improvement_factor", "weibull_shape", "weibull_shape_upper", "weibull_scale_hours"),
    *("lognormal_median_hours", "lognormal_sigma", "early_share", "early_mean_hours"),
    *("wear_out_shape", "wear_out_scale_hours"),
]
"""What a forecast reads of a life model."""


def lives_from_models(models: pd.DataFrame, settings: LifeSettings) -> GroupModels:
    """Age counts unless the model is exponential, or a Weibull's wear-out is explained away.

    A shape below 1 is kept whatever its cause: it says that trouble follows trouble, and the
    factors learned from the record are measured against it.
    """

    def numbers(column: str) -> Floats:
        return models[column].to_numpy(dtype=float, na_value=np.nan)

    def flags(column: str) -> Flags:
        return models[column].to_numpy(dtype=bool, na_value=False)

    shape = numbers("weibull_shape")
    ages = (models.distribution.notna() & ~models.distribution.isin([EXPONENTIAL])).to_numpy()
    ages &= ~models.distribution.isin([WEIBULL]).to_numpy() | flags("wear_out") | (shape < 1)
    no_life = Lives.weibull(*np.full((2, len(models)), np.nan))
    # The upper bound is the one that always exists.
    error = (
        shape
        * np.log(numbers("weibull_shape_upper") / shape)
        / ndtri((1 + settings.confidence) / 2)
    )
    by_prior = ~models.basis.isin(["field", "none"]).to_numpy()
    failures = numbers("failures")
    return GroupModels(
        rate_per_hour=numbers("failure_rate_per_hour"),
        shape=np.where(ages, shape, np.nan),
        life=Lives.of(models).where(ages, no_life),
        shape_error=np.where(ages, np.nan_to_num(error), 0.0),
        is_minimal=flags("minimal"),
        improvement_factor=numbers("improvement_factor"),
        prior_evidence=np.where(by_prior, prior_weight(failures, settings) + failures, np.nan),
    )
