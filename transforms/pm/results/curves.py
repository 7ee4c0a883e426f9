"""Cost against interval, and reliability with and without PM, for the groups that matter most."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from wearline.transforms.numerics.arrays import Floats
from wearline.transforms.pm.components import Rows
from wearline.transforms.pm.inputs import KEY, column
from wearline.transforms.pm.optimise.options import Choice, applies, arranged
from wearline.transforms.pm.plan import Workings, finite
from wearline.transforms.pm.policies.age_replacement import first_call_reliability
from wearline.transforms.pm.policies.imperfect_pm import imperfect_pm_reliability
from wearline.transforms.pm.policies.rates import (
    AT_CALLS,
    NO_PM,
    OWN_TRIP,
    SHARED_VISIT,
)
from wearline.transforms.pm.results.outcomes import long_run_figures

COLUMNS = [
    *(*KEY, "curve", "policy", "hours", "relative_cost", "cost_per_hour", "downtime_fraction"),
    *("reliability", "is_chosen"),
]
# Multiples of the best interval. Exactly 1 is among them, so the recommendation is on the curve.
COST_POINTS = np.concatenate([np.linspace(0.25, 1, 16), np.linspace(1.08, 3, 25)])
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


@np.errstate(over="ignore", invalid="ignore", divide="ignore")
def cost_points(workings: Workings, rows: Rows, arrangement: Rows, hours: Floats) -> pd.DataFrame:
    """The outcome of each of these components at an interval of its own; NaN stands for no PM."""
    groups, own = np.unique(rows, return_inverse=True)
    decision, fleet = workings.decision, workings.decision.problem.fleet.take(groups)
    table = workings.table.iloc[rows].reset_index()
    idle = arranged(NO_PM, np.full(groups.size, np.nan))
    timed = np.where(arrangement == NO_PM, OWN_TRIP, arrangement)
    tried = Choice(np.where(np.isnan(hours), NO_PM, timed), hours)
    rates = tried.rates(fleet.take(own))
    # On a shared visit, each PM carries the share of the visit that it carries in the plan.
    planned_pms = decision.choice.take(groups).rates(fleet).pms_per_hour[own]
    share = decision.visit_share[rows] * rates.pms_per_hour / planned_pms
    points = long_run_figures(
        table, tried, rates, np.where(tried.arrangement == SHARED_VISIT, share, 0)
    )
    idle_units = idle.rates(fleet).failures_per_hour[own] * column(table, "failure_units")
    return points.join(table[KEY]).assign(
        hours=hours,
        relative_cost=points["units"] / np.where(idle_units > 0, idle_units, np.nan),
        cost_per_hour=points["cost_per_hour"].mask(table["costs_assumed"]),
    )


def _cost_curves(workings: Workings, groups: Rows) -> Iterator[pd.DataFrame]:
    problem, choice = workings.decision.problem, workings.decision.choice
    is_idle = choice.arrangement == NO_PM
    centre = np.where(is_idle, problem.fleet.life.scale_hours, choice.interval_hours)
    timed = np.where(choice.arrangement == SHARED_VISIT, SHARED_VISIT, OWN_TRIP)
    called = groups[applies(problem, AT_CALLS)[groups]]
    for members, way in ((groups, NO_PM), (groups, timed), (called, AT_CALLS)):
        rows = np.repeat(members, COST_POINTS.size)
        arrangement = np.broadcast_to(way, timed.shape)[rows]
        multiple = np.tile(COST_POINTS, members.size)
        hours = centre[rows] * multiple
        tried_hours = np.where(arrangement == NO_PM, np.nan, hours)
        is_plan = (arrangement == choice.arrangement[rows]) & ~is_idle[rows] & (multiple == 1)
        points = cost_points(workings, rows, arrangement, tried_hours)
        yield points.assign(curve="cost", hours=hours, is_chosen=is_plan)


def _reliability_curves(workings: Workings, groups: Rows) -> list[pd.DataFrame]:
    life = workings.decision.problem.fleet.life
    rows = np.repeat(groups, _TIME_POINTS.size)
    policies = workings.plan.policies.iloc[rows]
    shape, scale = life.shape[rows], life.scale_hours[rows]
    time = np.tile(_TIME_POINTS, groups.size) * scale * np.maximum(2, 3 ** (1 / shape))
    interval, called = column(policies, "interval_hours"), policies["policy"].eq("first_call_after")
    planned = imperfect_pm_reliability(time, shape, scale, interval, life.improvement_factor[rows])
    lives, is_other = life.take(rows).distribution, ~life.distribution.is_weibull[rows]
    renewals, rest = np.divmod(time, interval)
    planned[is_other] = (lives.survival(interval) ** renewals * lives.survival(rest))[is_other]
    # That curve is worked out for a Weibull alone.
    is_drawn = np.isfinite(interval) & ~(called & is_other)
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
    without = line("run_to_failure", lives.survival(time))
    return [without, with_pm[is_drawn]]
