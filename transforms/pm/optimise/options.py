"""Each component's interval of least expected cost under each arrangement, within its limits.

Every option is set against a fallback, which is what one would do without trusting the fit: run to
failure, or PM at the longest interval that a mandate, a target or an unrecorded PM allows.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from wearline.schemas.settings.pm import PmSettings
from wearline.transforms.numerics.arrays import Flags, Floats
from wearline.transforms.numerics.search import boundary, minimise
from wearline.transforms.pm.components import Components, RowArrays, Rows
from wearline.transforms.pm.policies.rates import (
    AT_CALLS,
    NO_PM,
    OWN_TRIP,
    SHARED_VISIT,
    Rates,
    call_rates,
    expected_rates,
    expected_rates_under,
    expected_weights,
    rates_under,
    timed_rates,
)
from wearline.transforms.pm.posterior.draws import COSTED

TOLERANCE = 1e-9
# A gain under this share of the cost is a tie, as with a PM at an age that no part reaches.
LEAST_GAIN = 1e-6
# Cost is flat near its least, so an uncertain life's interval is found only to about 1%.
_UNCERTAIN_STEPS = 8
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

    def rates(self, fleet: Components) -> Rates:
        return expected_rates_under(fleet, self.arrangement, self.interval_hours)


@dataclass(frozen=True)
class Problem(RowArrays):
    """A fleet with the limits that its mandates and targets set."""

    fleet: Components
    floor_hours: Floats
    # Infinite where PM is optional.
    limit_hours: Floats
    target_binds: Flags
    least_chance: Floats
    # Weight an hour of the fallback, for each likely life.
    fallback_weights: Floats

    @property
    def fallback(self) -> Choice:
        return arranged(OWN_TRIP, np.where(np.isinf(self.limit_hours), np.nan, self.limit_hours))

    @property
    def fallback_weight(self) -> Floats:
        return np.asarray(self.fallback_weights[:, COSTED].mean(axis=1))

    def weight(self, choice: Choice) -> Floats:
        """Expected weight an hour. A shared visit's own cost is left out."""
        rates = choice.rates(self.fleet)
        return rates.weigh(self.fleet.failure_weight, _pm_weight(self.fleet, choice.arrangement))

    def sure_gain(self, choice: Choice) -> Floats:
        """The weight that is saved against the fallback with at least the chance asked for."""
        gains = (1 - LEAST_GAIN) * self.fallback_weights - drawn_weights(self.fleet, choice)
        needed = np.ceil(self.least_chance * gains.shape[1] - TOLERANCE).astype(np.intp).clip(1)
        return np.asarray(np.sort(gains, axis=1)[np.arange(needed.size), -needed])

    def holds(self, choice: Choice) -> Flags:
        """Whether the choice is the fallback, or is likely enough to beat it."""
        fallback = self.fallback
        same = np.isclose(choice.interval_hours, fallback.interval_hours, 1e-9, equal_nan=True)
        holds = same & (choice.arrangement != AT_CALLS)
        if (rows := ~holds).any():
            holds[rows] = self.take(rows).sure_gain(choice.take(rows)) > 0
        return holds

    def longest_hours(self, arrangement: int) -> Floats:
        """The longest interval worth trying that limits and the CoMI rule allow."""
        longest = np.minimum(_no_pm_hours(self.fleet), self.fleet.useful_life_hours)
        longest = np.where(np.isfinite(self.limit_hours), self.limit_hours, longest)
        if arrangement != SHARED_VISIT:
            return longest
        cap = np.fmin(self.fleet.life.distribution.mean_hours, self.fleet.useful_life_hours)
        return np.where(self.fleet.wear_out, np.minimum(longest, cap), longest)


@dataclass(frozen=True)
class Option(RowArrays):
    """One arrangement at its best. Its figures are NaN where it does not apply."""

    interval_hours: Floats
    # On shared visits: the shortest interval that is likely enough to pay.
    shortest_hours: Floats
    weight: Floats
    eligible: Flags


def arranged(arrangement: int, interval_hours: Floats) -> Choice:
    """One arrangement wherever there is an interval, and no PM elsewhere."""
    return Choice(np.where(np.isnan(interval_hours), NO_PM, arrangement), interval_hours)


def drawn_weights(fleet: Components, choice: Choice) -> Floats:
    """Weight an hour of a choice, with a column for each likely life."""
    lives = fleet.all_lives
    rows = lives.owner
    rates = rates_under(lives.life, choice.arrangement[rows], choice.interval_hours[rows])
    pm_weight = _pm_weight(fleet, choice.arrangement)
    return lives.matrix(rates.weigh(fleet.failure_weight[rows], pm_weight[rows]))


def idle_weights(fleet: Components) -> Floats:
    """The same for running to failure."""
    return drawn_weights(fleet, arranged(NO_PM, np.full(len(fleet), np.nan)))


def _pm_weight(fleet: Components, arrangement: Rows | int) -> Floats:
    return fleet.pm_weight + fleet.trip_weight * (arrangement == OWN_TRIP)


def pose(fleet: Components, settings: PmSettings) -> Problem:
    """Turn mandates and reliability targets into longest intervals."""
    target = _target_hours(fleet, settings)
    stated = np.minimum(fleet.mandated_hours, fleet.unseen_pm_hours)
    floor = np.minimum(settings.shortest_interval_hours, fleet.life.scale_hours / 100)
    chance = np.full(len(fleet), settings.min_chance_pm_pays)
    problem = Problem(
        fleet, floor, np.minimum(stated, target), target < stated, chance, np.empty(0)
    )
    return replace(problem, fallback_weights=drawn_weights(fleet, problem.fallback))


def best_option(problem: Problem, arrangement: int, settings: PmSettings) -> Option:
    """The best interval of one arrangement for each component to which it applies."""
    applying = applies(problem, arrangement)
    interval, shortest, weight = np.full((3, applying.size), np.nan)
    eligible = np.zeros(applying.size, dtype=bool)
    for rows in (applying & problem.fleet.is_uncertain, applying & ~problem.fleet.is_uncertain):
        if not rows.any():
            continue
        some = problem.take(rows)
        longest = _longest_on_target(some, arrangement)
        interval[rows] = _optimum_hours(some, arrangement, some.floor_hours, longest)
        if arrangement == SHARED_VISIT:
            shortest[rows] = _shortest_that_holds(some, interval[rows])
        choice = arranged(arrangement, interval[rows])
        weight[rows] = some.weight(choice)
        enough = weight[rows] < worth_doing(some, settings)
        eligible[rows] = enough & allowed(some, choice.unless(~enough, some.fallback))
    return Option(interval, shortest, weight, eligible)


def worth_doing(problem: Problem, settings: PmSettings) -> Floats:
    """The weight an hour that an option must be under."""
    return problem.fallback_weight * (1 - max(settings.min_saving_pct / 100, LEAST_GAIN))


def applies(problem: Problem, arrangement: int) -> Flags:
    """The components for which an arrangement is worth weighing."""
    fleet, life = problem.fleet, problem.fleet.life
    if arrangement == AT_CALLS:
        renewed = ~life.minimal_repair & (life.improvement_factor == 1)
        return fleet.wear_out & renewed & np.isfinite(life.call_interval_hours)
    timed = fleet.wear_out | np.isfinite(problem.limit_hours)
    if arrangement == OWN_TRIP:
        return timed
    sharing = timed & (fleet.trip_weight > 0)
    return sharing & (np.bincount(fleet.type_code, weights=sharing)[fleet.type_code] > 1)


def allowed(problem: Problem, choice: Choice) -> Flags:
    """Whether a choice applies, keeps to its limits and is likely enough to pay."""
    fleet = problem.fleet
    optional = np.isinf(problem.limit_hours)
    valid = (choice.arrangement == NO_PM) & optional
    for arrangement in (OWN_TRIP, SHARED_VISIT, AT_CALLS):
        within = choice.interval_hours <= problem.longest_hours(arrangement)
        valid |= (choice.arrangement == arrangement) & applies(problem, arrangement) & within
    choice = choice.unless(~valid, problem.fallback)
    missed = problem.target_binds.copy()
    if missed.any():
        reliability = choice.take(missed).rates(fleet.take(missed)).reliability
        missed[problem.target_binds] = reliability < fleet.reliability_target[missed] - TOLERANCE
    unfit = missed | risks_mandate(problem, choice) | too_near_retirement(problem, choice)
    return valid & ~unfit & problem.holds(choice)


def risks_mandate(problem: Problem, choice: Choice) -> Flags:
    """Whether waiting for a call would often end in a trip at the mandated age after all."""
    life, mandated = problem.fleet.life, problem.fleet.mandated_hours
    waiting = (mandated - choice.interval_hours) / life.call_interval_hours
    hazard = life.distribution.cumulative_hazard(mandated)
    reaches = np.exp(-np.maximum(waiting, 0) - hazard)
    return (choice.arrangement == AT_CALLS) & (reaches > _MANDATE_TRIP_CHANCE)


def too_near_retirement(problem: Problem, choice: Choice) -> Flags:
    """Long-run rates credit a new part with a whole interval, which the asset must live to use."""
    fleet = problem.fleet
    optional = np.isinf(problem.limit_hours) & ~fleet.life.minimal_repair
    return optional & (choice.interval_hours * _LEAST_INTERVALS_A_LIFE > fleet.useful_life_hours)


def _optimum_hours(problem: Problem, arrangement: int, low: Floats, high: Floats) -> Floats:
    """The interval of least expected weight."""
    fleet = problem.fleet.for_search
    pm_weight = _pm_weight(fleet, arrangement)
    rates_of = call_rates if arrangement == AT_CALLS else partial(timed_rates, smooth=True)

    def weight(hours: Floats) -> Floats:
        return expected_weights(fleet, rates_of, hours, pm_weight)

    is_uncertain = problem.fleet.is_uncertain.all()
    search = partial(minimise, steps=_UNCERTAIN_STEPS) if is_uncertain else minimise
    found = np.where(fleet.wear_out, search(weight, low, high), high)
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
    weights = expected_weights(fleet, timed_rates, tried, pm_weight)
    fitted = hours.copy()
    fitted[rows] = tried[np.arange(span.size), weights.argmin(axis=1)]
    return fitted


def _shortest_that_holds(problem: Problem, optimum: Floats) -> Floats:
    """A shared visit may bring work well forward of its optimum, while it is still likely to pay.

    Infinite where not even the optimum is.
    """
    holds = problem.holds(arranged(SHARED_VISIT, optimum))
    shortest = np.full(optimum.size, np.inf)
    if holds.any():
        some = problem.take(holds)
        shortest[holds] = boundary(
            lambda hours: some.sure_gain(arranged(SHARED_VISIT, hours)) > 0,
            optimum[holds],
            optimum[holds] / 8,
            6,
        )
    return shortest


def _longest_on_target(problem: Problem, arrangement: int) -> Floats:
    """Waiting for a call adds risk, so a threshold must be shorter than a timed interval."""
    longest = problem.longest_hours(arrangement)
    rows = problem.target_binds
    if arrangement == AT_CALLS and rows.any():
        fleet = problem.fleet.take(rows)
        longest[rows] = boundary(
            lambda hours: (
                expected_rates(fleet, call_rates, hours).reliability >= fleet.reliability_target
            ),
            np.minimum(problem.floor_hours[rows], longest[rows]),
            longest[rows],
            24,
        )
    return longest


def _no_pm_hours(fleet: Components) -> Floats:
    life = fleet.life
    worn_out = life.distribution.age_at(-np.expm1(-_LAST_HAZARD))
    return np.where(life.minimal_repair, life.baseline_hours, worn_out)


def _target_hours(fleet: Components, settings: PmSettings) -> Floats:
    """The longest interval that meets the target; infinite if it needs no PM, or PM cannot."""
    hours = np.full(len(fleet), np.inf)
    rows = fleet.wear_out & np.isfinite(fleet.reliability_target)
    if rows.any():
        some = fleet.take(rows)

        def meets(interval: Floats) -> Flags:
            return (
                expected_rates(some, timed_rates, interval).reliability >= some.reliability_target
            )

        shortest = np.full(len(some), settings.shortest_interval_hours)
        longest = np.minimum(some.useful_life_hours, some.life.scale_hours * 1e3)
        found = boundary(meets, shortest, longest, 30)
        hours[rows] = np.where(meets(shortest) & (found < longest), found, np.inf)
    return hours
