"""Cost against interval, and reliability with and without PM, for the groups that matter most."""

import numpy as np
import pandas as pd

from wearline.transforms.numerics.arrays import Floats
from wearline.transforms.pm.components import Rows
from wearline.transforms.pm.inputs import KEY, column
from wearline.transforms.pm.optimise.options import Choice, applies
from wearline.transforms.pm.plan import Workings, finite
from wearline.transforms.pm.policies.age_replacement import first_call_reliability
from wearline.transforms.pm.policies.imperfect_pm import imperfect_pm_reliability
from wearline.transforms.pm.policies.rates import (
    AT_CALLS,
    NO_PM,
    OWN_TRIP,
    SHARED_VISIT,
    rates_under,
)
from wearline.transforms.pm.results.outcomes import outcome

COLUMNS = [
    *(*KEY, "curve", "policy", "hours", "relative_cost", "cost_per_hour", "downtime_fraction"),
    *("reliability", "is_chosen"),
]
# Multiples of the best interval. Exactly 1 is among them, so the recommendation is on the curve.
_COST_POINTS = np.concatenate([np.linspace(0.25, 1, 16), np.linspace(1.08, 3, 25)])
_TIME_POINTS = np.linspace(0, 1, 61)


@np.errstate(over="ignore", invalid="ignore", divide="ignore")
def curve_table(workings: Workings, most_groups: int) -> pd.DataFrame:
    """The rows of `pm_curves`, for the groups with wear-out that save most."""
    policies = workings.plan.policies[workings.table["wear_out"]]
    ranked = policies.sort_values(
        ["saving_per_year", "failures_avoided_per_year"], ascending=False, kind="stable"
    )
    # Money ranks those that have it, but must not crowd out those planned on an assumed ratio.
    turn = ranked.groupby("costs_assumed").cumcount().sort_values(kind="stable")
    rows = np.sort(turn.index.to_numpy()[:most_groups])
    curves = pd.concat([*_cost_curves(workings, rows), *_reliability_curves(workings, rows)])
    curves["is_chosen"] = curves["is_chosen"].eq(True)
    curves = curves[COLUMNS].sort_values([*KEY, "curve", "policy", "hours"], ignore_index=True)
    return finite(curves)


def _cost_curves(workings: Workings, groups: Rows) -> list[pd.DataFrame]:
    decision = workings.decision
    choice, life = decision.choice, decision.problem.fleet.life
    centre = np.where(choice.arrangement == NO_PM, life.scale_hours, choice.interval_hours)
    # On a shared visit, each PM carries the share of the visit that it carries in the plan.
    pms = rates_under(life, choice.arrangement, choice.interval_hours).pms_per_hour
    share_per_pm = decision.visit_share / np.where(pms > 0, pms, 1)
    timed = np.where(choice.arrangement == SHARED_VISIT, SHARED_VISIT, OWN_TRIP)
    called = groups[applies(decision.problem, AT_CALLS)[groups]]
    lines = [(groups, np.full(timed.size, NO_PM)), (groups, timed)]
    curves: list[pd.DataFrame] = []
    idle_units = np.full(timed.size, np.nan)
    for members, arrangement in [*lines, (called, np.full(timed.size, AT_CALLS))]:
        rows = np.repeat(members, _COST_POINTS.size)
        multiple = np.tile(_COST_POINTS, members.size)
        table, problem = workings.table.iloc[rows].reset_index(), decision.problem.take(rows)
        tried = Choice(arrangement[rows], centre[rows] * multiple)
        rates = rates_under(problem.fleet.life, tried.arrangement, tried.interval_hours)
        share = share_per_pm[rows] * rates.pms_per_hour * (tried.arrangement == SHARED_VISIT)
        points = outcome(table, problem, tried, share)
        if not curves:
            idle_units[rows] = points["units"].where(points["units"] > 0)
        is_plan = (tried.arrangement == choice.arrangement[rows]) & (tried.arrangement != NO_PM)
        curves.append(
            points.join(table[KEY]).assign(
                curve="cost",
                hours=tried.interval_hours,
                relative_cost=points["units"] / idle_units[rows],
                cost_per_hour=points["cost_per_hour"].mask(table["costs_assumed"]),
                is_chosen=is_plan & (multiple == 1),
            )
        )
    return curves


def _reliability_curves(workings: Workings, groups: Rows) -> list[pd.DataFrame]:
    life = workings.decision.problem.fleet.life
    rows = np.repeat(groups, _TIME_POINTS.size)
    policies = workings.plan.policies.iloc[rows]
    shape, scale = life.shape[rows], life.scale_hours[rows]
    time = np.tile(_TIME_POINTS, groups.size) * scale * np.maximum(2, 3 ** (1 / shape))
    interval, called = column(policies, "interval_hours"), policies["policy"].eq("first_call_after")
    planned = imperfect_pm_reliability(time, shape, scale, interval, life.improvement_factor[rows])
    if called.any():
        calls = life.call_interval_hours[rows]
        planned[called] = first_call_reliability(
            *(values[called] for values in (time, shape, scale, interval, calls))
        )

    def line(policy: str | pd.Series, reliability: Floats) -> pd.DataFrame:
        return policies[KEY].assign(
            curve="reliability", policy=policy, hours=time, reliability=reliability
        )

    with_pm = line(policies["policy"], planned)
    without = line("run_to_failure", imperfect_pm_reliability(time, shape, scale))
    return [without, with_pm[np.isfinite(interval)]]
