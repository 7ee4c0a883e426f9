"""The parts count (Nggada): a component fails when any of its parts does."""

import numpy as np
from numpy.typing import ArrayLike

from wearline.schemas.errors import UsageError
from wearline.transforms.numerics.arrays import Floats

MILLION = 1e6


def part_rates(
    quantity: Floats, failures_per_million_hours: Floats, quality_factor: Floats
) -> Floats:
    """Failures an hour of each line of a parts list. A rate of 0 is unknown, and gives NaN."""
    rate = np.where(failures_per_million_hours > 0, failures_per_million_hours, np.nan)
    return quantity * rate * quality_factor / MILLION


def parts_count_mean_life(
    quantity: ArrayLike, failures_per_million_hours: ArrayLike, quality_factor: ArrayLike = 1.0
) -> float:
    """Mean life in hours: 1 over the sum of quantity x generic rate x quality factor."""
    try:
        given = (quantity, failures_per_million_hours, quality_factor)
        columns = np.broadcast_arrays(*(np.asarray(each, dtype=np.float64) for each in given))
    except (TypeError, ValueError):
        raise UsageError("Give one number, or one for each part, in each argument.") from None
    if columns[0].size == 0 or not all(np.all((each > 0) & (each < np.inf)) for each in columns):
        raise UsageError(
            "Every part needs a quantity, a rate and a quality factor above 0. A missing or zero "
            "rate does not mean that the part cannot fail; ask experts for its mean life."
        )
    return float(1 / part_rates(*columns).sum())
