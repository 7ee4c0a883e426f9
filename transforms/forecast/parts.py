"""The forecast for a set of like parts whose life is taken as known."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from wearline.schemas.errors import UsageError
from wearline.transforms.forecast.counts import CountForecasts
from wearline.transforms.forecast.current_pm import Practice
from wearline.transforms.forecast.inputs import Assets, Fleet, GroupModels, Pieces, Units
from wearline.transforms.forecast.outlook import Projector
from wearline.transforms.life.distributions import Lives
from wearline.transforms.numerics.arrays import Floats


@dataclass(frozen=True)
class PartsForecast:
    failure_chance: Floats
    """For each part, the chance of at least one failure."""
    expected_failures: float
    """Over all the parts and those that replace them."""
    failures_lower: int
    failures_upper: int
    """The 90% prediction interval. It has chance in it, but no doubt about the life."""


def forecast_parts(
    age_hours: ArrayLike,
    horizon_hours: float,
    shape: float,
    scale_hours: float,
    *,
    repair: Literal["replace", "minimal"] = "replace",
    replace_at_hours: float | None = None,
) -> PartsForecast:
    """Failures of parts with a Weibull life over the next `horizon_hours` of operation.

    A part of age a fails with chance 1 - R(a + horizon) / R(a). Shape 1 is the exponential. With
    `replace_at_hours`, PM renews a part at that age, and at once if it is older.
    """
    ages = _checked("age_hours", age_hours, may_be_zero=True)
    _checked("horizon_hours, shape and scale_hours", [horizon_hours, shape, scale_hours])
    if repair not in ("replace", "minimal"):
        raise UsageError(f'repair is "{repair}"; use "replace" or "minimal".')
    interval = np.inf
    if replace_at_hours is not None:
        (interval,) = _checked("replace_at_hours", replace_at_hours)
        ages = np.where(ages >= interval, 0.0, ages)
    # At shape 1 a renewal changes nothing, and minimal repair has the exact formula.
    fleet = _fleet_of(ages, shape, scale_hours, repair == "minimal" or shape == 1)
    projector = Projector(fleet, Practice(np.array([interval]), ages), horizon_hours)
    outlook = projector.outlook(np.ones(len(ages)), horizon_hours)
    total = CountForecasts(outlook.mean.sum(keepdims=True), outlook.variance.sum(keepdims=True))
    (lower,), (upper,) = total.interval()
    return PartsForecast(-np.expm1(-outlook.hazard), float(total.mean[0]), int(lower), int(upper))


def _checked(name: str, values: ArrayLike, may_be_zero: bool = False) -> Floats:
    try:
        numbers = np.asarray(values, dtype=float).ravel()
    except (TypeError, ValueError):
        numbers = np.array([np.nan])
    if not (np.isfinite(numbers) & (numbers >= 0 if may_be_zero else numbers > 0)).all():
        raise UsageError(f"{name} must be finite and {'0 or more' if may_be_zero else 'above 0'}.")
    return numbers


def _fleet_of(ages: Floats, shape: float, scale_hours: float, is_minimal: bool) -> Fleet:
    first, every = np.zeros(len(ages), dtype=np.int64), np.ones(len(ages), dtype=bool)
    none, never = ages[:0], np.full(len(ages), np.inf)
    return Fleet(
        Assets(first, every, usage=np.ones(len(ages)), discovered_at=-never, left_at=never),
        GroupModels(
            rate_per_hour=np.zeros(1),
            shape=np.array([shape], dtype=float),
            life=Lives.weibull(*np.array([[shape], [scale_hours]], dtype=float)),
            shape_error=np.zeros(1),
            is_minimal=np.array([is_minimal]),
            improvement_factor=np.ones(1),
            prior_evidence=np.array([np.nan]),
        ),
        Units(np.arange(len(ages)), first, ages, every),
        Pieces(first[:0], none, none, none, none, every[:0], every[:0], every[:0]),
    )
