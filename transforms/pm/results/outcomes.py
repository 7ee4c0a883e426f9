"""What a choice costs and saves, in the figures that the marts give."""

from dataclasses import replace

import numpy as np
import pandas as pd

from wearline.schemas.settings.pm import PmSettings
from wearline.transforms.numerics.arrays import Floats
from wearline.transforms.pm.components import Components, least_by, sum_by
from wearline.transforms.pm.inputs import build_fleet, column, steady_rate, within_evidence
from wearline.transforms.pm.optimise.choose import Decision
from wearline.transforms.pm.optimise.options import (
    Choice,
    Problem,
    arranged,
    best_option,
    pose,
    weights_at_bounds,
)
from wearline.transforms.pm.policies.rates import (
    AT_CALLS,
    NO_PM,
    OWN_TRIP,
    SHARED_VISIT,
    downtime_fraction,
    rates_under,
    unmaintained_failure_rate,
)


def policy_names(table: pd.DataFrame, choice: Choice) -> np.ndarray:
    """Timed work is age replacement where both PM and repair renew a part that wears out."""
    renews = table["wear_out"] & table["repair"].eq("replace") & table["improvement_factor"].eq(1)
    return np.select(
        [choice.arrangement == NO_PM, choice.arrangement == AT_CALLS, renews],
        ["run_to_failure", "first_call_after", "age_replacement"],
        "periodic",
    ).astype(object)


def outcome(
    table: pd.DataFrame, problem: Problem, choice: Choice, visit_share: Floats | float = 0.0
) -> pd.DataFrame:
    """Rates, cost, downtime and saving of one choice for every component.

    `weight` and `gain` are in the units of the objective, for one asset and one hour; `units` is
    the cost, in money only where costs are known.
    """
    fleet = problem.fleet
    rates = rates_under(fleet.life, choice.arrangement, choice.interval_hours)
    rated = fleet.wear_out | np.isfinite(steady_rate(table))
    failures = np.where(rated, rates.failures_per_hour, np.nan)
    idle = choice.arrangement == NO_PM
    trip = column(table, "visit_units") * (choice.arrangement == OWN_TRIP)
    pm_units = column(table, "planned_units") + trip
    units = rates.weigh(column(table, "failure_units"), pm_units) + visit_share
    cost = np.where(table["costs_assumed"] | ~rated, np.nan, units)
    down = failures * column(table, "failure_hours")
    down += np.where(idle, 0, rates.pms_per_hour * column(table, "planned_hours"))
    before = weights_at_bounds(fleet, arranged(NO_PM, np.full(len(fleet), np.nan)))
    after = weights_at_bounds(fleet, choice) + np.reshape(visit_share, (-1, 1))
    with np.errstate(divide="ignore", invalid="ignore"):
        pct = np.where(rated[:, None] & (before > 0), 100 * (1 - after / before), np.nan)
    pct[idle] = 0
    return pd.DataFrame(
        {
            "policy": policy_names(table, choice),
            "interval_hours": choice.interval_hours,
            "cost_per_hour": np.where(idle, failures * column(table, "failure_cost"), cost),
            "downtime_fraction": downtime_fraction(down),
            "failures_per_hour": failures,
            "pms_per_hour": rates.pms_per_hour,
            "interval_reliability": np.where(rated, rates.reliability, np.nan),
            "saving_pct": pct[:, 0],
            "saving_lower_pct": pct.min(axis=1),
            "units": units,
            "weight": after[:, 0],
        }
    )


def money_saved_at_bounds(table: pd.DataFrame, decision: Decision) -> Floats:
    """Money saved an hour against running to failure: the estimate, then each bound."""
    in_money = replace(
        within_evidence(table, decision.problem.fleet),
        failure_weight=column(table, "failure_units"),
        pm_weight=column(table, "planned_units"),
        trip_weight=column(table, "visit_units"),
    )
    before = weights_at_bounds(in_money, arranged(NO_PM, np.full(len(table), np.nan)))
    saved = before - weights_at_bounds(in_money, decision.choice) - decision.visit_share[:, None]
    unpriced = table["costs_assumed"].to_numpy() & (decision.choice.arrangement != NO_PM)
    return np.where(unpriced[:, None], np.nan, saved)


def failures_avoided(table: pd.DataFrame, decision: Decision) -> Floats:
    """Failures avoided an hour against running to failure."""
    life, choice = within_evidence(table, decision.problem.fleet).life, decision.choice
    after = rates_under(life, choice.arrangement, choice.interval_hours).failures_per_hour
    return unmaintained_failure_rate(life) - after


def cost_beyond_evidence(table: pd.DataFrame, fleet: Components, choice: Choice) -> Floats:
    """The part of a choice's cost an hour that comes only from ages which the log has not seen."""
    weights = column(table, "failure_units"), column(table, "planned_units")
    whole, seen = (
        rates_under(life, choice.arrangement, choice.interval_hours).weigh(*weights)
        for life in (fleet.life, within_evidence(table, fleet).life)
    )
    return whole - seen


def current_outcome(table: pd.DataFrame, problem: Problem) -> pd.DataFrame:
    """The outcome of the intervals in use today; NaN where none is given.

    Today's PMs of one type are taken to share the visits of the most frequent one, so that the
    plan gets no credit for sharing that the plant may already do.
    """
    interval = column(table, "current_interval_hours")
    # No plan rests on a falling hazard, but a PM in use does bring its early failures back.
    early = table["distribution"].eq("weibull") & table["weibull_shape"].lt(1)
    early &= table["repair"].eq("replace") & table["improvement_factor"].eq(1)
    early &= table["weibull_scale_hours"].gt(0) & np.isfinite(interval)
    fleet = build_fleet(table.assign(wear_out=table["wear_out"] | early))
    problem = replace(problem, fleet=fleet)
    choice = arranged(SHARED_VISIT, interval)
    frequency = np.nan_to_num(1 / interval)
    with np.errstate(invalid="ignore"):
        paid = 1 / least_by(fleet.type_code, interval) / sum_by(fleet.type_code, frequency)
    pms = rates_under(fleet.life, choice.arrangement, interval).pms_per_hour
    trips = np.nan_to_num(paid) * pms
    result = outcome(table, problem, choice, trips * fleet.trip_weight)
    # Under the availability objective a trip weighs nothing, but it still costs money.
    unweighed = trips * (column(table, "visit_units") - fleet.trip_weight)
    result["units"] += unweighed
    result["cost_per_hour"] += unweighed
    result["may_pay"] = _may_pay(table, choice, trips * fleet.trip_weight)
    numbers = result.columns.drop(["policy", "may_pay"])
    result.loc[np.isnan(interval), numbers] = np.nan
    return result


def _may_pay(table: pd.DataFrame, choice: Choice, visit_share: Floats) -> np.ndarray:
    """Whether the PM pays at any bound of the fit, or there is no fit to rule that out.

    A PM that works hides wear-out, so "no wear-out shown" is not enough to condemn one.
    """
    shape, upper = table["weibull_shape"], table["weibull_shape_upper"]
    bounded = table["basis"].eq("field") & shape.notna()
    bounded &= table["hidden_wear_out"].eq("") & ~table["renews_others"]
    bounded &= upper.notna() | table["shape_assumed"] | table["wear_out"]
    fleet = build_fleet(table.assign(wear_out=bounded & (upper.fillna(shape) > 1)))
    before = weights_at_bounds(fleet, arranged(NO_PM, np.full(len(fleet), np.nan)))
    after = weights_at_bounds(fleet, choice) + visit_share[:, None]
    return ~bounded.to_numpy() | (after < before).any(axis=1)


def interval_at_ratio(
    table: pd.DataFrame, decision: Decision, times: float, settings: PmSettings
) -> Floats:
    """With assumed costs: the interval by the same rules if a failure cost `times` as much."""
    hours = np.full(len(table), np.nan)
    assumed = table["costs_assumed"] & table["wear_out"] & table["objective"].eq("cost")
    chosen, fleet = decision.choice.arrangement, decision.problem.fleet
    changed = replace(
        fleet,
        failure_weight=fleet.failure_weight * times,
        trip_weight=fleet.trip_weight * (chosen != SHARED_VISIT),
    )
    for arrangement, rows in ((AT_CALLS, chosen == AT_CALLS), (OWN_TRIP, chosen != AT_CALLS)):
        if (rows := rows & assumed.to_numpy()).any():
            problem = pose(changed.take(rows), settings)
            option = best_option(problem, arrangement, settings)
            otherwise = problem.fallback.interval_hours
            hours[rows] = np.where(option.eligible, option.interval_hours, otherwise)
    return hours
