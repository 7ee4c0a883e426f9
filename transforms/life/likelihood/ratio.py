"""The two sides of the likelihood-ratio rule, for one quantity."""

import numpy as np
from scipy.special import chdtri, erfc

from wearline.transforms.numerics.arrays import Floats


def likelihood_drop(confidence: float) -> float:
    """How far the log-likelihood falls at a two-sided bound on one quantity."""
    return float(chdtri(1, 1 - confidence)) / 2


def gain_p_value(gain: Floats) -> Floats:
    """The chi-square tail, with one degree of freedom, of twice a gain in log-likelihood."""
    return erfc(np.sqrt(np.maximum(gain, 0)))
