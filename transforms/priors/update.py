"""A prior meets the field data."""

import numpy as np
from scipy.special import betainc

from wearline.transforms.numerics.arrays import Flags, Floats


@np.errstate(all="ignore")
def prior_conflict(
    failures: Floats,
    exposure_hours: Floats,
    prior_mean_life_hours: Floats,
    strength: float,
    significance: float,
) -> Flags:
    """Is the count of failures in either tail of what the prior predicts?

    A gamma prior worth `strength` failures makes that count negative binomial.
    """
    share = exposure_hours / (exposure_hours + strength * prior_mean_life_hours)
    at_most = betainc(strength, failures + 1, 1 - share)
    at_least = np.where(failures > 0, betainc(failures, strength, share), 1.0)
    return (exposure_hours > 0) & (np.minimum(at_most, at_least) < significance / 2)
