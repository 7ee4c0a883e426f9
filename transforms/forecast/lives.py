"""Which part of each fitted life model a forecast relies on."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from wearline.schemas.settings.life import LifeSettings
from wearline.transforms.forecast.inputs import Lives
from wearline.transforms.life.models import prior_weight
from wearline.transforms.numerics.arrays import Flags, Floats


def lives_from_models(models: pd.DataFrame, settings: LifeSettings) -> Lives:
    """Age counts where a Weibull is shown or assumed, unless its wear-out is explained away.

    A shape below 1 is kept whatever its cause: it says that trouble follows trouble, and the
    factors learned from the record are measured against it.
    """

    def numbers(column: str) -> Floats:
        return models[column].to_numpy(dtype=float, na_value=np.nan)

    def flags(column: str) -> Flags:
        return models[column].to_numpy(dtype=bool, na_value=False)

    shape = numbers("weibull_shape")
    ages = (models.distribution == "weibull").to_numpy(dtype=bool, na_value=False) & (
        flags("wear_out") | (shape < 1)
    )
    # The upper bound is the one that always exists.
    error = (
        shape
        * np.log(numbers("weibull_shape_upper") / shape)
        / ndtri((1 + settings.confidence) / 2)
    )
    by_prior = ~models.basis.isin(["field", "none"]).to_numpy()
    failures = numbers("failures")
    return Lives(
        rate_per_hour=numbers("failure_rate_per_hour"),
        shape=np.where(ages, shape, np.nan),
        scale_hours=np.where(ages, numbers("weibull_scale_hours"), np.nan),
        shape_error=np.where(ages, np.nan_to_num(error), 0.0),
        is_minimal=flags("minimal"),
        improvement_factor=numbers("improvement_factor"),
        prior_evidence=np.where(by_prior, prior_weight(failures, settings) + failures, np.nan),
    )
