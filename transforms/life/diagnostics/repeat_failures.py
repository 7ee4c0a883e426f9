"""Wear-out that is hidden by failures logged just after a repair."""

from dataclasses import dataclass, replace

import numpy as np

from wearline.schemas.settings.life import LifeSettings
from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.life.models import LifeModels
from wearline.transforms.life.weibull.fit import fit_weibull, likelihood_drop
from wearline.transforms.numerics.arrays import Flags, Floats

# A failure is early if it comes within this share of the mean time between failures.
EARLY_SHARE = 0.1
# Standard deviation over mean: 1 at a steady rate, and 0.68 at shape 1.5.
_MOST_VARIATION = 0.75


@dataclass(frozen=True)
class EarlyRepeats:
    """One value a group, NaN unless the lives that outlast the early period show wear-out."""

    early_hours: Floats
    early_failures: Floats
    later_shape: Floats


@np.errstate(all="ignore")
def find_early_repeats(
    table: LifeTable, models: LifeModels, minimal: Flags, settings: LifeSettings
) -> EarlyRepeats:
    """Refit on the ages past the early period, which every life then enters late.

    A second ticket for one fault is a very short life, and a few of them turn a shape of 3 into
    one under 1.
    """
    spread = table.segments.spread
    early_hours = EARLY_SHARE * models.exposure_hours / models.failures
    is_early = table.exit_hours <= spread(early_hours)
    early = table.segments.sum(table.count * (is_early & table.failed & table.shows_shape))
    later_failed = table.count * (~is_early & table.failed & table.shows_shape)
    past = table.exit_hours - spread(early_hours)
    count, total, squares = (table.segments.sum(later_failed * past**n) for n in range(3))
    # Most groups need no refit: lives that wear out vary less than exponential ones.
    suspect = (early > 0) & (count * squares / total**2 - 1 < _MOST_VARIATION**2)
    suspect &= count >= settings.min_failures
    suspect &= ~models.wear_out & ~models.shape_assumed & ~minimal
    shape = np.full(table.groups, np.nan)
    if suspect.any():
        entry = np.fmax(table.entry_hours, np.fmin(spread(early_hours), table.exit_hours))
        later = replace(table, entry_hours=entry).only(suspect)
        fits = fit_weibull(later, likelihood_drop(1 - settings.warning_significance))
        shape[suspect] = np.where(fits.shape_lower > 1, fits.shape, np.nan)
    hidden = np.where(np.isnan(shape), np.nan, 1.0)
    return EarlyRepeats(early_hours * hidden, early * hidden, shape)
