"""Settles which likely lives each component is planned on, and whether it may wear out."""

import numpy as np
import pandas as pd
from scipy.special import gamma

from wearline.transforms.life.distributions import Lives
from wearline.transforms.life.models import ENDS
from wearline.transforms.numerics.arrays import Floats
from wearline.transforms.pm.posterior.bounds import BOUND_SHARES, log_offsets
from wearline.transforms.pm.posterior.draws import (
    OTHER_SHARES,
    SCALE_SHARES,
    SHAPE_SHARES,
    as_column,
    from_column,
    shapes_of,
)


def with_planning_lives(table: pd.DataFrame, least_chance: float) -> pd.DataFrame:
    """Complete `likely_lives`, from the bounds of the fit where a row has none, and describe them.

    `wear_out` comes to mean that a rising failure rate is likely enough for PM to be weighed, and
    `wear_out_shown` that it is beyond doubt.
    """
    cells = as_column(_from_bounds(table))
    usable = table["basis"].eq("field")
    if "likely_lives" in table:
        usable &= table["likely_lives"].notna()
        cells = table["likely_lives"].astype(object).where(usable, cells)
    draws = from_column(cells)
    shapes = shapes_of(draws)
    usable |= table["shape_assumed"]
    usable &= np.isfinite(shapes + draws.scale_hours).all(axis=1)
    lower, middle, upper = np.quantile(shapes, [BOUND_SHARES[0], 0.5, BOUND_SHARES[1]], axis=1)
    seems_to_wear = usable & ((shapes > 1).mean(axis=1) >= least_chance)
    doubted = seems_to_wear & (_is_doubted(table) | table["is_mixed"].eq(True))
    wear_out = seems_to_wear & ~doubted
    means = np.median(draws.mean_hours, axis=1)
    return table.assign(
        likely_lives=cells,
        has_draws=usable,
        wear_out=wear_out,
        wear_out_shown=wear_out & (lower > 1),
        wear_out_doubted=doubted,
        is_weibull=draws.is_weibull.any(axis=1),
        is_one_kind=draws.is_weibull.all(axis=1) | ~draws.is_weibull.any(axis=1),
        planning_shape=np.where(usable, middle, np.nan),
        planning_shape_lower=np.where(usable, lower, np.nan),
        planning_shape_upper=np.where(usable, upper, np.nan),
        planning_scale_hours=np.where(usable, means / gamma(1 + 1 / middle), np.nan),
    )


def factor_draws(table: pd.DataFrame) -> Floats:
    """An improvement factor that was estimated from the log is uncertain too."""
    factor = _floats(table, "improvement_factor")
    estimated = table["improvement_basis"].eq("field").to_numpy() & (factor < 1)
    lower = np.where(estimated, np.maximum(_floats(table, "improvement_lower"), 0.01), np.nan)
    upper = np.minimum(2 * factor - lower, 1)
    offsets = log_offsets(factor, lower, upper, OTHER_SHARES)
    return np.asarray(np.minimum(factor[:, None] * np.exp(offsets), 1))


def _is_doubted(table: pd.DataFrame) -> pd.Series:
    """The fit shows wear-out, and the life model found that something else may explain it."""
    if "wear_out_doubted" in table:
        return table["wear_out_doubted"].eq(True) & ~table["pms_inferred"]
    shown = table["weibull_shape_lower"].fillna(table["weibull_shape"]) > 1
    return shown & ~table.get("wear_out", shown).astype("boolean").fillna(True).astype(bool)


def _from_bounds(table: pd.DataFrame) -> Lives:
    shape, scale = _floats(table, "weibull_shape"), _floats(table, "weibull_scale_hours")
    lower, upper = (_floats(table, f"weibull_shape_{end}") for end in ("lower", "upper"))
    # A fit that is bounded on one side alone is at least as loose on the other.
    lower, upper = (
        np.where(np.isfinite(one) & (one > 0), one, shape**2 / other)
        for one, other in ((lower, upper), (upper, lower))
    )
    at_lower, at_upper = (
        _floats(table, f"scale_at_shape_{end}_hours") for end in ("lower", "upper")
    )
    mean, least, most = (_floats(table, f"mean_life{end}_hours") for end in ENDS)
    offsets = log_offsets(scale, at_lower, at_upper, SHAPE_SHARES)
    offsets += log_offsets(mean, least, most, SCALE_SHARES)
    shapes = shape[:, None] * np.exp(log_offsets(shape, lower, upper, SHAPE_SHARES))
    return Lives.weibull(shapes, scale[:, None] * np.exp(offsets))


def _floats(table: pd.DataFrame, name: str) -> Floats:
    return table[name].to_numpy(dtype=float)
