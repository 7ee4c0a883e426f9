"""Corrects likelihood-ratio bounds for a small number of failures, r.

Plain bounds are too narrow and sit too high on the shape b, because fitting the scale uses up
some of the failures, as the mean uses up one degree of freedom of a variance. Two steps:

1. The adjusted profile likelihood (Cox and Reid) takes c ln b off the log-likelihood. c is how
   far the mean log age of the failures moves when the log scale moves by 1. It is 1 for a sample
   in which everything fails. It falls to 0 where the ages watched are fixed beforehand, as with
   heavy censoring or minimal repair: there the count alone sets the scale.
2. Bartlett's factor scales the drop to a bound. It is 1 + 1/(6r) for a gamma-distributed total,
   which is the case c = 0, and 1 + 1/(2(r - 1)) for Student's t, which is the case c = 1.
"""

import numpy as np

from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.numerics.arrays import Floats


def lost_failures(table: LifeTable, score: Floats, pull: Floats) -> Floats:
    """c for each group: the covariance, over its failures, of two values that each row has.

    `score` is the standardised log age, and `pull` the slope of its log density in the log scale.
    """
    total, failures = table.segments.sum, table.failures
    # A stretch that enters late has its ages set by the entry, and not by the scale.
    counted = table.failed & (table.entry_hours == 0)
    weight = table.count * counted
    score, pull = np.where(counted, score, 0.0), np.where(counted, pull, 0.0)
    centre = total(weight * score) * total(weight * pull) / total(weight)
    lost = np.nan_to_num((total(weight * score * pull) - centre) / failures).clip(0, 1)
    # A test that was stopped at a failure has no age fixed beforehand.
    last = table.segments.spread(table.segments.max(table.exit_hours * table.failed))
    fixed = (~table.failed & (table.exit_hours != last)) | (table.entry_hours > 0)
    stopped = (total(fixed) == 0) & ~table.has_windows
    return np.minimum(np.where(stopped, 1.0, lost), failures / 2)


def bartlett_factor(failures: Floats, lost: Floats) -> Floats:
    return 1 + (1 / 6 + lost / 3) / np.maximum(failures - lost, 1)
