"""Pools of experts' estimates of a mean life (Nggada)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wearline.schemas.errors import UsageError
from wearline.transforms.numerics.arrays import Flags, Floats, Segments


@dataclass(frozen=True)
class ExpertPool:
    """The `expert_pools` mart describes the fields."""

    experts: int
    linear_mean_life_hours: float
    logarithmic_mean_life_hours: float
    lowest_hours: float
    highest_hours: float
    spread_hours: float
    weights_assumed: bool


@np.errstate(all="ignore")
def pool_estimates(
    pools: Segments, mean_life_hours: Floats, quality_pct: Floats
) -> dict[str, Floats | Flags]:
    """The fields of `ExpertPool` for many pools. Weights are the qualities over their sum.

    A blank quality becomes the mean of the others'. A pool whose qualities are all 0 gives NaN.
    """
    stated = ~np.isnan(quality_pct)
    usual = pools.sum(np.nan_to_num(quality_pct)) / pools.sum(stated)
    quality = np.where(stated, quality_pct, pools.spread(np.where(usual > 0, usual, 1.0)))
    weight = quality / pools.spread(pools.sum(quality))
    linear = pools.sum(weight * mean_life_hours)
    heard = weight > 0
    some = np.where(pools.sum(heard) > 0, 1.0, np.nan)
    return {
        "experts": pools.sum(heard),
        "linear_mean_life_hours": linear,
        "logarithmic_mean_life_hours": np.exp(pools.sum(weight * np.log(mean_life_hours))),
        "lowest_hours": -pools.max(np.where(heard, -mean_life_hours, -np.inf)) * some,
        "highest_hours": pools.max(np.where(heard, mean_life_hours, -np.inf)) * some,
        "spread_hours": np.sqrt(pools.sum(weight * (mean_life_hours - pools.spread(linear)) ** 2)),
        "weights_assumed": pools.sum(~stated) > 0,
    }


def pool_experts(mean_life_hours: ArrayLike, quality_pct: ArrayLike | None = None) -> ExpertPool:
    """Pool estimates of one mean life, linearly and logarithmically, weighted by quality."""
    lives = np.atleast_1d(np.asarray(mean_life_hours, dtype=np.float64))
    quality = np.full(lives.size, np.nan)
    if quality_pct is not None:
        quality = np.atleast_1d(np.asarray(quality_pct, dtype=np.float64))
    if lives.ndim != 1 or lives.size == 0 or not np.all((lives > 0) & np.isfinite(lives)):
        raise UsageError("`mean_life_hours` must be a list of one or more numbers above 0.")
    if quality.shape != lives.shape or np.any((quality < 0) | (quality > 100)):
        raise UsageError("`quality_pct` must give each expert a number from 0 to 100.")
    if np.all(quality == 0):
        raise UsageError("Every `quality_pct` is 0; trust at least one expert.")
    columns = pool_estimates(Segments(np.array([lives.size])), lives, quality)
    values = {name: column[0].item() for name, column in columns.items()}
    values["experts"] = int(values["experts"])
    return ExpertPool(**values)
