"""Draws for a life that is known only by an estimate and its bounds."""

import numpy as np
from scipy.special import ndtri

from wearline.transforms.numerics.arrays import Floats

BOUND_SHARES = (0.025, 0.975)


@np.errstate(all="ignore")
def log_offsets(estimate: Floats, lower: Floats, upper: Floats, shares: Floats) -> Floats:
    """The log of each draw over the estimate, normal on each side out to the bound there.

    A side with no bound has no spread.
    """
    score = ndtri(shares) / ndtri(BOUND_SHARES[1])
    below, above = (np.log(bound / estimate)[:, None] for bound in (lower, upper))
    return np.nan_to_num(np.where(score < 0, -score * below, score * above), posinf=0, neginf=0)
