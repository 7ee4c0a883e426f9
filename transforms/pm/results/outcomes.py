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
    LEAST_GAIN,
    Choice,
    Problem,
    arranged,
    best_option,
    drawn_weights,
    idle_weights,
    pose,
)
from wearline.transforms.pm.policies.rates import (
    AT_CALLS,
    NO_PM,
    OWN_TRIP,
    SHARED_VISIT,
    Rates,
    downtime_fraction,
)
from wearline.transforms.pm.posterior.bounds import BOUND_SHARES
from wearline.transforms.pm.posterior.draws import COSTED, DRAWS


def policy_names(table: pd.DataFrame, choice: Choice) -> np.ndarray:
    """Timed work is age replacement where both PM and repair renew a part that wears out."""
    renews = table["wear_out"] & table["repair"].eq("replace") & table["improvement_factor"].eq(1)
    return np.select(
        [choice.arrangement == NO_PM, choice.arrangement == AT_CALLS, renews],
        ["run_to_failure", "first_call_after", "age_replacement"],
        "periodic",
    ).astype(object)


def long_run_figures(
    table: pd.DataFrame, choice: Choice, rates: Rates, visit_share: Floats | float = 0.0
) -> pd.DataFrame:
    """Rates, cost and downtime of one choice for one asset, as means over the likely lives.

    `units` is the cost an hour, which is money only where costs are known.
    """
    rated = table["wear_out"].to_numpy(dtype=bool) | np.isfinite(steady_rate(table))
    failures = np.where(rated, rates.failures_per_hour, np.nan)
    idle = choice.arrangement == NO_PM
    trip = column(table, "visit_units") * (choice.arrangement == OWN_TRIP)
    pm_units = column(table, "planned_units") + trip
    units = rates.weigh(column(table, "failure_units"), pm_units) + visit_share
    cost = np.where(table["costs_assumed"] | ~rated, np.nan, units)
    down = failures * column(table, "failure_hours")
    down += np.where(idle, 0, rates.pms_per_hour * column(table, "planned_hours"))
    return pd.DataFrame(
        {
            "policy": policy_names(table, choice),
            "interval_hours": choice.interval_hours,
            "cost_per_hour": np.where(idle, failures * column(table, "failure_cost"), cost),
            "downtime_fraction": downtime_fraction(down),
            "failures_per_hour": failures,
            "pms_per_hour": rates.pms_per_hour,
            "interval_reliability": np.where(rated, rates.reliability, np.nan),
            "units": units,
        }
    )


def outcome(
    table: pd.DataFrame, problem: Problem, choice: Choice, visit_share: Floats | float = 0.0
) -> pd.DataFrame:
    """The long-run figures, with the saving. `weight` is in the units of the objective."""
    fleet, idle = problem.fleet, choice.arrangement == NO_PM
    figures = long_run_figures(table, choice, choice.rates(fleet), visit_share)
    before = idle_weights(fleet)
    after = drawn_weights(fleet, choice) + np.reshape(visit_share, (-1, 1))
    with np.errstate(divide="ignore", invalid="ignore"):
        pct = with_bounds(100 * (1 - after / before), 100 * (1 - _mean(after) / _mean(before)))
    pct[figures["failures_per_hour"].isna()] = np.nan
    pct[idle] = 0
    return figures.assign(
        saving_pct=pct[:, 0],
        saving_lower_pct=pct[:, 1],
        chance_pm_pays=np.where(idle | ~fleet.wear_out, np.nan, _chance(before, after)),
        weight=_mean(after),
    )


def with_bounds(drawn: Floats, expected: Floats) -> Floats:
    """Three columns: the expected value, and bounds that hold it and 95% of the draws."""
    lower, upper = np.quantile(drawn, BOUND_SHARES, axis=1)
    return np.column_stack([expected, np.minimum(lower, expected), np.maximum(upper, expected)])


def _mean(drawn: Floats) -> Floats:
    return np.asarray(drawn[:, COSTED].mean(axis=1))


def _chance(before: Floats, after: Floats) -> Floats:
    share = (after <= (1 - LEAST_GAIN / 2) * before).mean(axis=1)
    # So few draws cannot show that a thing is certain.
    margin = np.where(np.ptp(before, axis=1) > 0, 0.5 / DRAWS, 0)
    return np.asarray(share.clip(margin, 1 - margin))


def chance_of_paying(table: pd.DataFrame, choice: Choice, visit_share: Floats) -> Floats:
    """The chance that a PM beats running to failure, however unlikely wear-out is; else NaN."""
    rows = table["has_draws"].to_numpy() & (choice.arrangement != NO_PM)
    chance = np.full(rows.size, np.nan)
    if rows.any():
        fleet = build_fleet(table[rows].assign(wear_out=True))
        after = drawn_weights(fleet, choice.take(rows)) + visit_share[rows, None]
        chance[rows] = _chance(idle_weights(fleet), after)
    return chance


def money_saved_at_bounds(table: pd.DataFrame, decision: Decision) -> Floats:
    """Money saved an hour against running to failure: the expected value, then its bounds."""
    in_money = replace(
        within_evidence(table, decision.problem.fleet),
        failure_weight=column(table, "failure_units"),
        pm_weight=column(table, "planned_units"),
        trip_weight=column(table, "visit_units"),
    )
    after = drawn_weights(in_money, decision.choice) + decision.visit_share[:, None]
    saved = idle_weights(in_money) - after
    unpriced = table["costs_assumed"].to_numpy() & (decision.choice.arrangement != NO_PM)
    return np.where(unpriced[:, None], np.nan, with_bounds(saved, _mean(saved)))


def failures_avoided(table: pd.DataFrame, decision: Decision) -> Floats:
    """Failures avoided an hour against running to failure."""
    fleet = within_evidence(table, decision.problem.fleet)
    idle = arranged(NO_PM, np.full(len(fleet), np.nan))
    return idle.rates(fleet).failures_per_hour - decision.choice.rates(fleet).failures_per_hour


def cost_beyond_evidence(table: pd.DataFrame, fleet: Components, choice: Choice) -> Floats:
    """The part of a choice's cost an hour that comes only from ages which the log has not seen."""
    seen, beyond = within_evidence(table, fleet), np.zeros(len(fleet))
    if (rows := seen.life.baseline_hours < fleet.life.baseline_hours).any():
        weights = column(table, "failure_units")[rows], column(table, "planned_units")[rows]
        whole, part = (choice.take(rows).rates(each.take(rows)) for each in (fleet, seen))
        beyond[rows] = whole.weigh(*weights) - part.weigh(*weights)
    return beyond


def current_outcome(table: pd.DataFrame, problem: Problem) -> pd.DataFrame:
    """The outcome of the intervals in use today; NaN where none is given.

    Today's PMs of one type are taken to share the visits of the most frequent one, so that the
    plan gets no credit for sharing that the plant may already do.
    """
    interval = column(table, "current_interval_hours")
    # No plan rests on a falling hazard, but a PM in use does bring its early failures back.
    early = table["distribution"].eq("weibull") & table["planning_shape"].lt(1)
    early &= table["repair"].eq("replace") & table["improvement_factor"].eq(1)
    early &= ~table["pm_unseen"] & np.isfinite(interval)
    fleet = build_fleet(table.assign(wear_out=table["wear_out"] | early))
    problem = replace(problem, fleet=fleet)
    choice = arranged(SHARED_VISIT, interval)
    frequency = np.nan_to_num(1 / interval)
    with np.errstate(invalid="ignore"):
        paid = 1 / least_by(fleet.type_code, interval) / sum_by(fleet.type_code, frequency)
    pms = choice.rates(fleet).pms_per_hour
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
    """Whether the PM pays anywhere within the bounds, or there is no fit to rule that out.

    A PM that works hides wear-out, so "no wear-out shown" is not enough to condemn one.
    """
    hidden = table["hidden_wear_out"].ne("") | table["renews_others"] | table["pm_unseen"]
    judged = table["basis"].eq("field") & ~hidden
    return ~(judged.to_numpy() & (chance_of_paying(table, choice, visit_share) < BOUND_SHARES[0]))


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
