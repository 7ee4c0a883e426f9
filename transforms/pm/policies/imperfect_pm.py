"""Reliability and cost under imperfect periodic PM, by Nggada's proportional age reduction.

After the j-th PM at interval Tp the age is W_j = (1 - f) j Tp. With f = 1 a PM is as good as
new, and with f = 0 it does nothing. Times are operating hours. Arguments broadcast.
"""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wearline.schemas.errors import UsageError
from wearline.transforms.numerics.arrays import Floats

Form = Literal["conditional", "paper"]

# Intervals added one by one before the closed-form tail takes over.
_EXACT_TERMS = 8
# Past this many intervals, reliability uses that closed form too.
_MOST_TERMS = 300


def cumulative_hazard(
    age_hours: ArrayLike, shape: ArrayLike, scale_hours: ArrayLike, location_hours: ArrayLike = 0.0
) -> Floats:
    """The Weibull H(t) = ((t - location) / scale) ** shape, which is 0 before the location."""
    aged = np.maximum(np.subtract(age_hours, location_hours), 0.0)
    with np.errstate(over="ignore"):
        return np.power(np.divide(aged, scale_hours), shape)


def imperfect_pm_reliability(
    hours: ArrayLike,
    shape: ArrayLike,
    scale_hours: ArrayLike,
    interval_hours: ArrayLike = np.inf,
    improvement_factor: ArrayLike = 1.0,
    *,
    location_hours: ArrayLike = 0.0,
    form: Form = "conditional",
) -> Floats:
    """The chance that a new component reaches `hours` with no failure.

    It is the product, over the whole intervals and the remainder, of surviving from age x to
    age y. `conditional` takes R(y) / R(x). `paper` takes Nggada's 1 - R(x) + R(y), which is not
    conditioned on reaching x and so overstates. An infinite or NaN interval means no PM.
    """
    if form not in ("conditional", "paper"):
        raise UsageError(f'form is "{form}"; use "conditional" or "paper".')
    given = (hours, shape, scale_hours, interval_hours, improvement_factor, location_hours)
    arrays = np.broadcast_arrays(*(np.asarray(value, dtype=float) for value in given))
    time, shape, scale, interval, factor, location = (array.ravel() for array in arrays)
    _check(time, shape, scale, interval, factor)
    interval = np.where(np.isfinite(interval), interval, 2 * time + 1)
    whole = np.floor(time / interval)
    kept = (1 - factor) * interval

    def log_survival(rows: NDArray[np.intp], start: Floats, length: Floats) -> Floats:
        before = cumulative_hazard(start, shape[rows], scale[rows], location[rows])
        after = cumulative_hazard(start + length, shape[rows], scale[rows], location[rows])
        with np.errstate(divide="ignore", invalid="ignore"):
            if form == "paper":
                return np.log(np.exp(-after) - np.expm1(-before))
            return np.where(np.isinf(after), -np.inf, before - after)

    rows = np.arange(time.size)
    total = log_survival(rows, whole * kept, time - whole * interval)
    alike = rows[(kept == 0) & (whole > 0)]
    total[alike] += whole[alike] * log_survival(alike, kept[alike], interval[alike])
    many = (kept > 0) & (whole > _MOST_TERMS) & (location == 0) & (form == "conditional")
    step = interval[many] / scale[many]
    with np.errstate(over="ignore", invalid="ignore"):
        hazard = whole_interval_failures(whole[many], shape[many], step, (1 - factor[many]) * step)
    total[many] -= np.nan_to_num(hazard, nan=np.inf, posinf=np.inf)
    rows, done = rows[(kept > 0) & ~many], 0
    # A row whose survival has underflowed needs no more terms.
    while (rows := rows[(whole[rows] > done) & (total[rows] > -750)]).size:
        total[rows] += log_survival(rows, done * kept[rows], interval[rows])
        done += 1
    return np.exp(total).reshape(arrays[0].shape)


def minimal_repair_failures(
    hours: ArrayLike,
    shape: ArrayLike,
    scale_hours: ArrayLike,
    interval_hours: ArrayLike,
    improvement_factor: ArrayLike = 1.0,
) -> Floats:
    """Expected failures up to `hours` when repairs keep the age: the sum of H(y) - H(x)."""
    step = np.divide(interval_hours, scale_hours)
    intervals = np.divide(hours, interval_hours)
    whole = np.floor(intervals)
    kept = (1 - np.asarray(improvement_factor, dtype=float)) * step
    start = whole * kept
    remainder = (start + (intervals - whole) * step) ** shape - start**shape
    return whole_interval_failures(whole, np.asarray(shape, dtype=float), step, kept) + remainder


def whole_interval_failures(count: Floats, shape: Floats, step: Floats, kept: Floats) -> Floats:
    """The sum over j < count of (j kept + step) ** shape - (j kept) ** shape.

    Lengths are in units of the scale. The tail is the Euler-Maclaurin midpoint formula, so the
    work does not grow with the count; it is within 1e-5 of the plain sum.
    """

    def gain(index: Floats | float, power: Floats) -> Floats:
        return (index * kept + step) ** power - (index * kept) ** power

    head = sum(np.where(count > j, gain(j, shape), 0.0) for j in range(_EXACT_TERMS))
    first, last = _EXACT_TERMS - 0.5, np.maximum(count, _EXACT_TERMS) - 0.5
    with np.errstate(divide="ignore", invalid="ignore"):
        integral = (gain(last, shape + 1) - gain(first, shape + 1)) / ((shape + 1) * kept)
        slopes = shape * kept * (gain(last, shape - 1) - gain(first, shape - 1))
    # With almost no age kept the integral cancels badly, and the terms are all but equal.
    level = (last - first) * gain((first + last) / 2, shape)
    return head + np.where(kept * last > 1e-5 * step, integral - slopes / 24, level)


def pm_count(hours: ArrayLike, interval_hours: ArrayLike) -> Floats:
    """PMs done in a life of `hours`. One that falls on the day of retirement is not done."""
    return np.maximum(np.ceil(np.divide(hours, interval_hours) * (1 - 1e-8)) - 1, 0.0)


def _check(time: Floats, shape: Floats, scale: Floats, interval: Floats, factor: Floats) -> None:
    rules = {
        "hours must be finite, and 0 or more": np.isfinite(time) & (time >= 0),
        "shape and scale_hours must be above 0": (shape > 0) & (scale > 0),
        "interval_hours must be above 0": ~(interval <= 0),
        "improvement_factor must be from 0 to 1": (factor >= 0) & (factor <= 1),
    }
    for rule, holds in rules.items():
        if not holds.all():
            raise UsageError(f"{rule}.")
