"""Failures and PMs an hour under each policy. Cost and downtime are weighted sums of the two.

An interval is one value for each row of `Life`, or a matrix with several.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from wearline.transforms.numerics.arrays import Flags, Floats, as_index, columns_of, slices
from wearline.transforms.pm.components import Components, DrawnLives, Life, Rows
from wearline.transforms.pm.policies.age_replacement import (
    Cycle,
    age_replacement_cycle,
    any_life_cycle,
    any_life_first_call_cycle,
    first_call_cycle,
    imperfect_pm_cycle,
)
from wearline.transforms.pm.policies.imperfect_pm import (
    cumulative_hazard,
    minimal_repair_failures,
    pm_count,
    whole_interval_failures,
)

# How a component's work is arranged.
NO_PM, OWN_TRIP, SHARED_VISIT, AT_CALLS = range(4)
_VALUES_AT_ONCE = 16_384

_Figures = tuple[Floats, Floats, Floats]
"""The fields of `Rates`."""
_Formula = Callable[[Life, Floats], _Figures]


@dataclass(frozen=True)
class Rates:
    """Long-run rates for one asset, and the chance of lasting from one PM to the next."""

    failures_per_hour: Floats
    pms_per_hour: Floats
    reliability: Floats

    def weigh(self, failure_weight: Floats, pm_weight: Floats) -> Floats:
        """Weight an hour, given one weight of each kind a row."""
        return (self.failures_per_hour.T * failure_weight + self.pms_per_hour.T * pm_weight).T


def timed_rates(life: Life, interval_hours: Floats, smooth: bool = False) -> Rates:
    """Rates with PM at a set interval: age replacement, or periodic PM.

    A finite life holds a whole number of PMs, which puts steps in its cost curve. `smooth`
    joins the feet of the steps, for a search to follow.
    """
    interval = interval_hours if interval_hours.ndim == 2 else interval_hours[:, None]
    minimal, perfect = life.minimal_repair, life.improvement_factor == 1
    endless, weibull = np.isinf(life.costed_hours), life.distribution.is_weibull
    kinds = (
        (~weibull, _any_life_replaced),
        (~minimal & perfect & weibull, _replaced),
        (~minimal & ~perfect, _partly_restored),
        (minimal & endless, _repaired),
        (minimal & ~endless, partial(_over_life, smooth=smooth)),
    )
    return Rates(*_by_kind(life, interval, kinds).reshape(3, *interval_hours.shape))


def call_rates(life: Life, threshold_hours: Floats) -> Rates:
    """Rates under first call after."""
    threshold = threshold_hours if threshold_hours.ndim == 2 else threshold_hours[:, None]
    weibull = life.distribution.is_weibull
    kinds = (weibull, _called), (~weibull, _any_life_called)
    return Rates(*_by_kind(life, threshold, kinds).reshape(3, *threshold_hours.shape))


def _by_kind(life: Life, hours: Floats, kinds: Iterable[tuple[Flags, _Formula]]) -> Floats:
    """Each kind of row by its own formula, a cacheful of rows at a time."""
    result = np.empty((3, *hours.shape))
    for wanted, formula in kinds:
        rows = as_index(wanted)
        for some in slices(rows.size, max(_VALUES_AT_ONCE // hours.shape[1], 1)):
            own = rows[some]
            for column, values in zip(result, formula(life.take(own), hours[own]), strict=True):
                column[own] = values
    return result


def expected_rates(
    fleet: Components, rates_of: Callable[[Life, Floats], Rates], interval_hours: Floats
) -> Rates:
    """The mean of `timed_rates` or `call_rates` over each component's likely lives."""
    lives = fleet.costed_lives
    return _mean(lives, rates_of(lives.life, interval_hours[lives.owner]))


def expected_weights(
    fleet: Components,
    rates_of: Callable[[Life, Floats], Rates],
    interval_hours: Floats,
    pm_weight: Floats,
) -> Floats:
    """The weight an hour of those rates."""
    lives = fleet.costed_lives
    rates = rates_of(lives.life, interval_hours[lives.owner])
    return lives.mean(rates.weigh(fleet.failure_weight[lives.owner], pm_weight[lives.owner]))


def expected_rates_under(fleet: Components, arrangement: Rows, interval_hours: Floats) -> Rates:
    """`expected_rates`, where each row has its own arrangement."""
    lives = fleet.costed_lives
    return _mean(
        lives, rates_under(lives.life, arrangement[lives.owner], interval_hours[lives.owner])
    )


def _mean(lives: DrawnLives, rates: Rates) -> Rates:
    return Rates(**{name: lives.mean(values) for name, values in columns_of(rates).items()})


def rates_under(life: Life, arrangement: Rows, interval_hours: Floats) -> Rates:
    """Rates where each row has its own arrangement and interval."""
    is_idle = arrangement == NO_PM
    failures = life.idle_failures_per_hour.copy() if is_idle.any() else np.empty(is_idle.size)
    pms, reliability = np.zeros(failures.size), np.full(failures.size, np.nan)
    timed = (arrangement == OWN_TRIP) | (arrangement == SHARED_VISIT)
    for rows, rates_of in ((timed, timed_rates), (arrangement == AT_CALLS, call_rates)):
        if rows.any():
            rates = rates_of(life.take(rows), interval_hours[rows])
            failures[rows], pms[rows] = rates.failures_per_hour, rates.pms_per_hour
            reliability[rows] = rates.reliability
    return Rates(failures, pms, reliability)


def downtime_fraction(down_hours_per_hour: Floats) -> Floats:
    """D / (D + L), from D / L."""
    return down_hours_per_hour / (1 + down_hours_per_hour)


def _replaced(life: Life, age: Floats) -> _Figures:
    return _per_hour(age_replacement_cycle(life.shape[:, None], life.scale_hours[:, None], age))


def _any_life_replaced(life: Life, age: Floats) -> _Figures:
    return _per_hour(any_life_cycle(life.distribution, age))


def _called(life: Life, threshold: Floats) -> _Figures:
    shape, scale = life.shape[:, None], life.scale_hours[:, None]
    return _per_hour(first_call_cycle(shape, scale, threshold, life.call_interval_hours[:, None]))


def _any_life_called(life: Life, threshold: Floats) -> _Figures:
    lives, calls = life.distribution, life.call_interval_hours
    return _per_hour(any_life_first_call_cycle(lives, threshold, calls))


def _partly_restored(life: Life, interval: Floats) -> _Figures:
    shape, scale = life.shape[:, None], life.scale_hours[:, None]
    return _per_hour(imperfect_pm_cycle(shape, scale, interval, life.improvement_factor[:, None]))


def _repaired(life: Life, interval: Floats) -> _Figures:
    hazard = cumulative_hazard(interval, life.shape[:, None], life.scale_hours[:, None])
    return hazard / interval, 1 / interval, np.exp(-hazard)


def _per_hour(cycle: Cycle) -> _Figures:
    survived = cycle.pms / (cycle.pms + cycle.failures)
    return cycle.failures / cycle.hours, cycle.pms / cycle.hours, survived


def _over_life(life: Life, interval: Floats, smooth: bool) -> _Figures:
    shape, scale = life.shape[:, None], life.scale_hours[:, None]
    factor, span = life.improvement_factor[:, None], life.costed_hours[:, None]
    interval = np.minimum(interval, span)
    if smooth:
        count, step = span / interval, interval / scale
        whole, kept = np.floor(count), (1 - factor) * step
        last = (whole * kept + step) ** shape - (whole * kept) ** shape
        failures = whole_interval_failures(whole, shape, step, kept) + (count - whole) * last
        pms = count - 1
    else:
        failures = minimal_repair_failures(span, shape, scale, interval, factor)
        pms = pm_count(span, interval)
    # The last interval of the life is the worst.
    oldest = (1 - factor) * (span - interval)
    hazard = cumulative_hazard(oldest + interval, shape, scale)
    hazard -= cumulative_hazard(oldest, shape, scale)
    return failures / span, pms / span, np.exp(-hazard)
