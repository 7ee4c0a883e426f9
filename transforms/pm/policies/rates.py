"""Failures and PMs an hour under each policy. Cost and downtime are weighted sums of the two.

An interval is one value for each row of `Life`, or a matrix with several.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wearline.transforms.numerics.arrays import Floats, columns_of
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


@dataclass(frozen=True)
class Rates:
    """Long-run rates for one asset, and the chance of lasting from one PM to the next."""

    failures_per_hour: Floats
    pms_per_hour: Floats
    reliability: Floats

    def weigh(self, failure_weight: Floats, pm_weight: Floats) -> Floats:
        """Weight an hour, given one weight of each kind a row."""
        return (self.failures_per_hour.T * failure_weight + self.pms_per_hour.T * pm_weight).T


def unmaintained_failure_rate(life: Life) -> Floats:
    """Failures an hour with no PM: 1 / mean life, or H(span) / span under minimal repair."""
    hazard = cumulative_hazard(life.baseline_hours, life.shape, life.scale_hours)
    renewed = 1 / life.distribution.mean_hours
    return np.where(life.minimal_repair, hazard / life.baseline_hours, renewed)


def timed_rates(life: Life, interval_hours: Floats, smooth: bool = False) -> Rates:
    """Rates with PM at a set interval: age replacement, or periodic PM.

    A finite life holds a whole number of PMs, which puts steps in its cost curve. `smooth`
    joins the feet of the steps, for a search to follow.
    """
    interval = interval_hours if interval_hours.ndim == 2 else interval_hours[:, None]
    result = np.empty((3, *interval.shape))
    minimal, perfect = life.minimal_repair, life.improvement_factor == 1
    endless = np.isinf(life.costed_hours)
    shape, scale = life.shape[:, None], life.scale_hours[:, None]
    weibull = life.distribution.is_weibull
    if (rows := ~weibull).any():
        result[:, rows] = _per_hour(any_life_cycle(life.take(rows).distribution, interval[rows]))
    if (rows := ~minimal & perfect & weibull).any():
        result[:, rows] = _per_hour(age_replacement_cycle(shape[rows], scale[rows], interval[rows]))
    if (rows := ~minimal & ~perfect).any():
        factor = life.improvement_factor[rows, None]
        cycle = imperfect_pm_cycle(shape[rows], scale[rows], interval[rows], factor)
        result[:, rows] = _per_hour(cycle)
    if (rows := minimal & endless).any():
        hazard = cumulative_hazard(interval[rows], shape[rows], scale[rows])
        result[:, rows] = hazard / interval[rows], 1 / interval[rows], np.exp(-hazard)
    if (rows := minimal & ~endless).any():
        result[:, rows] = _over_life(life.take(rows), interval[rows], smooth)
    return Rates(*result.reshape(3, *interval_hours.shape))


def call_rates(life: Life, threshold_hours: Floats) -> Rates:
    """Rates under first call after."""
    result = np.empty((3, *threshold_hours.shape))
    weibull = life.distribution.is_weibull
    if weibull.any():
        some = life.take(weibull)
        cycle = first_call_cycle(
            some.shape, some.scale_hours, threshold_hours[weibull].T, some.call_interval_hours
        )
        result[:, weibull] = [array.T for array in _per_hour(cycle)]
    if not weibull.all():
        some = life.take(~weibull)
        cycle = any_life_first_call_cycle(
            some.distribution, threshold_hours[~weibull], some.call_interval_hours
        )
        result[:, ~weibull] = _per_hour(cycle)
    return Rates(*result)


def expected_rates(
    fleet: Components, rates_of: Callable[[Life, Floats], Rates], interval_hours: Floats
) -> Rates:
    """The mean of `timed_rates` or `call_rates` over each component's likely lives."""
    lives = fleet.costed_lives
    return _mean(lives, rates_of(lives.life, interval_hours[lives.owner]))


def expected_rates_under(fleet: Components, arrangement: Rows, interval_hours: Floats) -> Rates:
    """The same, where each row has its own arrangement."""
    lives = fleet.costed_lives
    return _mean(
        lives, rates_under(lives.life, arrangement[lives.owner], interval_hours[lives.owner])
    )


def _mean(lives: DrawnLives, rates: Rates) -> Rates:
    return Rates(**{name: lives.mean(values) for name, values in columns_of(rates).items()})


def rates_under(life: Life, arrangement: Rows, interval_hours: Floats) -> Rates:
    """Rates where each row has its own arrangement and interval."""
    failures = unmaintained_failure_rate(life)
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


def _per_hour(cycle: Cycle) -> tuple[Floats, Floats, Floats]:
    survived = cycle.pms / (cycle.pms + cycle.failures)
    return cycle.failures / cycle.hours, cycle.pms / cycle.hours, survived


def _over_life(life: Life, interval: Floats, smooth: bool) -> tuple[Floats, Floats, Floats]:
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
