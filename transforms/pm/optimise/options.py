"""Each component's best interval under each arrangement, within its limits and its evidence.

Every option is set against a fallback, which is what one would do without trusting the fit:
run to failure, or PM at the longest interval that a mandate or target allows.
"""

from dataclasses import dataclass, replace

import numpy as np

from wearline.schemas.settings.pm import PmSettings
from wearline.transforms.numerics.arrays import Flags, Floats
from wearline.transforms.numerics.search import boundary, minimise
from wearline.transforms.pm.components import Components, Life, RowArrays, Rows
from wearline.transforms.pm.policies.age_replacement import mean_life_hours
from wearline.transforms.pm.policies.imperfect_pm import cumulative_hazard
from wearline.transforms.pm.policies.rates import (
    AT_CALLS,
    NO_PM,
    OWN_TRIP,
    SHARED_VISIT,
    call_rates,
    rates_under,
    timed_rates,
)

TOLERANCE = 1e-9
# A new interval stays this far from the one where its saving stops holding at the bounds, so
# that the next night's slightly different fit does not overturn it.
_MARGIN = 1.08
# Hardly any part lives to this cumulative hazard, so a longer interval is no PM at all.
_LAST_HAZARD = 9.0
# With the same number of PMs, a slightly longer interval shortens the last and worst stretch.
_INTO_STEP = np.linspace(0, 0.95, 20)
# The rates of first call after leave out such trips, so they have to be rare.
_MANDATE_TRIP_CHANCE = 0.01
# A new part has to serve at least half an interval before the asset retires.
_LEAST_INTERVALS_A_LIFE = 1.5


@dataclass(frozen=True)
class Choice(RowArrays):
    """An arrangement and an interval (NaN for no PM) for each component."""

    arrangement: Rows
    interval_hours: Floats

    def unless(self, rows: Flags, other: "Choice") -> "Choice":
        """This choice, with `other` in the given rows."""
        return Choice(
            np.where(rows, other.arrangement, self.arrangement),
            np.where(rows, other.interval_hours, self.interval_hours),
        )


@dataclass(frozen=True)
class Problem(RowArrays):
    """A fleet with the limits that its mandates and targets set."""

    fleet: Components
    floor_hours: Floats
    # Infinite where PM is optional.
    limit_hours: Floats
    target_binds: Flags
    # Weight an hour of the fallback, at the estimate and at each bound.
    fallback_weights: Floats

    @property
    def fallback(self) -> Choice:
        return arranged(OWN_TRIP, np.where(np.isinf(self.limit_hours), np.nan, self.limit_hours))

    def weight(self, choice: Choice) -> Floats:
        """Weight an hour at the estimate. A shared visit's own cost is left out."""
        return weight_of(self.fleet, self.fleet.life, choice)

    def gains(self, choice: Choice) -> Floats:
        """Weight saved against the fallback, at the estimate and at each bound."""
        return self.fallback_weights - weights_at_bounds(self.fleet, choice)

    def holds(self, choice: Choice) -> Flags:
        """Whether the choice is no worse than the fallback at every bound of the fit."""
        return (self.gains(choice) + TOLERANCE * self.fallback_weights).min(axis=1) >= 0

    def longest_hours(self, arrangement: int) -> Floats:
        """The longest interval worth trying that limits and the CoMI rule allow."""
        longest = np.minimum(_no_pm_hours(self.fleet), self.fleet.useful_life_hours)
        longest = np.where(np.isfinite(self.limit_hours), self.limit_hours, longest)
        if arrangement != SHARED_VISIT:
            return longest
        life = self.fleet.life
        cap = np.fmin(mean_life_hours(life.shape, life.scale_hours), self.fleet.useful_life_hours)
        return np.where(self.fleet.wear_out, np.minimum(longest, cap), longest)


@dataclass(frozen=True)
class Option(RowArrays):
    """One arrangement at its best. Intervals are NaN where it does not apply."""

    # The best interval at the estimate alone; and the best, and the shortest, that hold at the
    # bounds too.
    optimum_hours: Floats
    interval_hours: Floats
    shortest_hours: Floats
    eligible: Flags


def arranged(arrangement: int, interval_hours: Floats) -> Choice:
    """One arrangement wherever there is an interval, and no PM elsewhere."""
    return Choice(np.where(np.isnan(interval_hours), NO_PM, arrangement), interval_hours)


def weight_of(fleet: Components, life: Life, choice: Choice) -> Floats:
    """Weight an hour of a choice, if the components live as `life` says."""
    rates = rates_under(life, choice.arrangement, choice.interval_hours)
    return rates.weigh(fleet.failure_weight, _pm_weight(fleet, choice.arrangement))


def weights_at_bounds(fleet: Components, choice: Choice) -> Floats:
    """Weight an hour of a choice: a column for the estimate, then one for each bound."""
    size, columns = fleet.bound_shapes.shape
    rows = np.repeat(np.arange(size), columns)
    lives = replace(
        fleet.life.take(rows),
        shape=fleet.bound_shapes.ravel(),
        scale_hours=fleet.bound_scales_hours.ravel(),
        improvement_factor=fleet.bound_factors.ravel(),
    )
    rates = rates_under(lives, choice.arrangement[rows], choice.interval_hours[rows])
    weights = rates.weigh(fleet.failure_weight[rows], _pm_weight(fleet, choice.arrangement)[rows])
    return weights.reshape(size, columns)


def _pm_weight(fleet: Components, arrangement: Rows | int) -> Floats:
    return fleet.pm_weight + fleet.trip_weight * (arrangement == OWN_TRIP)


def pose(fleet: Components, settings: PmSettings) -> Problem:
    """Turn mandates and reliability targets into longest intervals."""
    target = _target_hours(fleet, settings)
    limit = np.minimum(fleet.mandated_hours, target)
    floor = np.minimum(settings.shortest_interval_hours, fleet.life.scale_hours / 100)
    problem = Problem(fleet, floor, limit, target < fleet.mandated_hours, np.empty(0))
    return replace(problem, fallback_weights=weights_at_bounds(fleet, problem.fallback))


def best_option(problem: Problem, arrangement: int, settings: PmSettings) -> Option:
    """The best interval of one arrangement for each component to which it applies."""
    rows = applies(problem, arrangement)
    optimum, interval, shortest = np.full((3, rows.size), np.nan)
    eligible = np.zeros(rows.size, dtype=bool)
    if rows.any():
        some = problem.take(rows)
        longest = _longest_on_target(some, arrangement)
        optimum[rows] = optimum_hours(some, arrangement, some.floor_hours, longest)
        shortest[rows] = _shortest_that_holds(some, arrangement, optimum[rows], longest)
        raised = np.maximum(optimum[rows], shortest[rows])
        interval[rows] = _fit_to_life(some, arrangement, raised, shortest[rows], longest)
        choice = arranged(arrangement, interval[rows])
        enough = some.weight(choice) < worth_doing(some, settings)
        eligible[rows] = enough & allowed(some, choice)
    return Option(optimum, interval, shortest, eligible)


def worth_doing(problem: Problem, settings: PmSettings) -> Floats:
    """The weight an hour that an option must be under."""
    return problem.fallback_weights[:, 0] * (1 - max(settings.min_saving_pct / 100, 1e-6))


def applies(problem: Problem, arrangement: int) -> Flags:
    """The components for which an arrangement is worth weighing."""
    fleet, life = problem.fleet, problem.fleet.life
    mandated = np.isfinite(fleet.mandated_hours)
    if arrangement == AT_CALLS:
        renewed = ~life.minimal_repair & (life.improvement_factor == 1)
        return fleet.wear_out & renewed & np.isfinite(life.call_interval_hours)
    timed = fleet.wear_out | mandated
    if arrangement == OWN_TRIP:
        return timed
    sharing = timed & (fleet.trip_weight > 0)
    return sharing & (np.bincount(fleet.type_code, weights=sharing)[fleet.type_code] > 1)


def allowed(problem: Problem, choice: Choice) -> Flags:
    """Whether a choice applies, keeps to its limits and holds at the bounds of the fit."""
    fleet = problem.fleet
    optional = np.isinf(problem.limit_hours)
    valid = (choice.arrangement == NO_PM) & optional
    for arrangement in (OWN_TRIP, SHARED_VISIT, AT_CALLS):
        within = choice.interval_hours <= problem.longest_hours(arrangement)
        valid |= (choice.arrangement == arrangement) & applies(problem, arrangement) & within
    choice = choice.unless(~valid, problem.fallback)
    reliability = rates_under(fleet.life, choice.arrangement, choice.interval_hours).reliability
    missed = problem.target_binds & (reliability < fleet.reliability_target - TOLERANCE)
    unfit = missed | risks_mandate(problem, choice) | too_near_retirement(problem, choice)
    return valid & ~unfit & problem.holds(choice)


def risks_mandate(problem: Problem, choice: Choice) -> Flags:
    """Whether waiting for a call would often end in a trip at the mandated age after all."""
    life, mandated = problem.fleet.life, problem.fleet.mandated_hours
    waiting = (mandated - choice.interval_hours) / life.call_interval_hours
    hazard = cumulative_hazard(mandated, life.shape, life.scale_hours)
    reaches = np.exp(-np.maximum(waiting, 0) - hazard)
    return (choice.arrangement == AT_CALLS) & (reaches > _MANDATE_TRIP_CHANCE)


def too_near_retirement(problem: Problem, choice: Choice) -> Flags:
    """Long-run rates credit a new part with a whole interval, which the asset must live to use."""
    fleet = problem.fleet
    optional = np.isinf(problem.limit_hours) & ~fleet.life.minimal_repair
    return optional & (choice.interval_hours * _LEAST_INTERVALS_A_LIFE > fleet.useful_life_hours)


def optimum_hours(problem: Problem, arrangement: int, low: Floats, high: Floats) -> Floats:
    """The interval of least weight at the estimate."""
    fleet = problem.fleet
    pm_weight = _pm_weight(fleet, arrangement)

    def weight(hours: Floats) -> Floats:
        if arrangement == AT_CALLS:
            return call_rates(fleet.life, hours).weigh(fleet.failure_weight, pm_weight)
        return timed_rates(fleet.life, hours, smooth=True).weigh(fleet.failure_weight, pm_weight)

    found = np.where(fleet.wear_out, minimise(weight, low, high), high)
    return _fit_to_life(problem, arrangement, found, low, high)


def _fit_to_life(
    problem: Problem, arrangement: int, hours: Floats, low: Floats, high: Floats
) -> Floats:
    """Move an interval to the best point of the two nearest steps of a finite life's cost."""
    life = problem.fleet.life
    rows = life.minimal_repair & np.isfinite(life.costed_hours)
    if not rows.any():
        return hours
    fleet, span = problem.fleet.take(rows), life.costed_hours[rows, None]
    count = np.floor(span / hours[rows, None])
    counts = np.maximum(np.hstack([count - _INTO_STEP, count + 1 - _INTO_STEP]), 1)
    tried = np.minimum(np.maximum(span / counts, low[rows, None]), high[rows, None])
    pm_weight = _pm_weight(fleet, arrangement)
    weights = timed_rates(fleet.life, tried).weigh(fleet.failure_weight, pm_weight)
    fitted = hours.copy()
    fitted[rows] = tried[np.arange(span.size), weights.argmin(axis=1)]
    return fitted


def _shortest_that_holds(
    problem: Problem, arrangement: int, optimum: Floats, longest: Floats
) -> Floats:
    """A lower shape favours a longer interval, so the saving holds from some interval upward."""
    # A shared visit may bring work well forward of its optimum.
    shortest = optimum / (8 if arrangement == SHARED_VISIT else _MARGIN)
    rows = ~problem.holds(arranged(arrangement, shortest))
    if rows.any():
        some = problem.take(rows)
        edge = boundary(
            lambda hours: some.holds(arranged(arrangement, hours)), longest[rows], shortest[rows], 9
        )
        shortest[rows] = np.minimum(edge * _MARGIN, longest[rows])
    return shortest


def _longest_on_target(problem: Problem, arrangement: int) -> Floats:
    """Waiting for a call adds risk, so a threshold must be shorter than a timed interval."""
    longest = problem.longest_hours(arrangement)
    rows = problem.target_binds
    if arrangement == AT_CALLS and rows.any():
        fleet = problem.fleet.take(rows)
        longest[rows] = boundary(
            lambda hours: call_rates(fleet.life, hours).reliability >= fleet.reliability_target,
            np.minimum(problem.floor_hours[rows], longest[rows]),
            longest[rows],
            24,
        )
    return longest


def _no_pm_hours(fleet: Components) -> Floats:
    life = fleet.life
    worn_out = life.scale_hours * _LAST_HAZARD ** (1 / life.shape)
    return np.where(life.minimal_repair, life.baseline_hours, worn_out)


def _target_hours(fleet: Components, settings: PmSettings) -> Floats:
    """The longest interval that meets the target; infinite if it needs no PM, or PM cannot."""
    hours = np.full(len(fleet), np.inf)
    rows = fleet.wear_out & np.isfinite(fleet.reliability_target)
    if rows.any():
        some = fleet.take(rows)

        def meets(interval: Floats) -> Flags:
            return timed_rates(some.life, interval).reliability >= some.reliability_target

        shortest = np.full(len(some), settings.shortest_interval_hours)
        longest = np.minimum(some.useful_life_hours, some.life.scale_hours * 1e3)
        found = boundary(meets, shortest, longest, 30)
        hours[rows] = np.where(meets(shortest) & (found < longest), found, np.inf)
    return hours
