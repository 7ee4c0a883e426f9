import itertools

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from wearline import PmSettings, largest_comi, plan_pm

AGES = np.linspace(0, 30_000, 30_001)


def test_reference_comis():
    assert list(largest_comi([27, 25, 31, 11, 44], 10)) == [2, 2, 3, 1, 4]
    assert largest_comi(44, 10, useful_life_hours=35) == 3


def brute_force(parts, visit_cost):
    """The least cost over every base interval and every combination of CoMIs."""
    bases = np.unique(np.append(np.arange(100, 3000, 4.0), 720 / np.arange(1, 8)))
    choices, alone_total = [], 0
    for part in parts:
        alive = np.exp(-((AGES / part["weibull_scale_hours"]) ** part["weibull_shape"]))
        hours = np.maximum(cumulative_trapezoid(alive, AGES, initial=0), 1e-9)
        cost = (part["failure_cost"] * (1 - alive) + part["planned_cost"] * alive) / hours
        limit = part.get("mandated_interval_hours", np.inf)
        alone = (cost + visit_cost * alive / hours)[limit >= AGES].min()
        intervals = np.arange(1, 11)[:, None] * bases
        shared = np.where(
            intervals <= min(hours[-1], limit + 1e-9), np.interp(intervals, AGES, cost), np.inf
        )
        choices.append([np.full(bases.size, alone), *shared])
        alone_total += alone
    shared_total = min(
        (sum(pick) + visit_cost / bases).min() for pick in itertools.product(*choices)
    )
    return min(alone_total, shared_total)


@pytest.mark.parametrize("seed", range(12))
def test_the_optimiser_matches_brute_force(seed):
    random = np.random.default_rng(seed)
    visit_cost = float(random.choice([10, 60, 200, 500]))
    parts = [
        {
            "component": name,
            "weibull_shape": random.uniform(1.6, 4.5),
            "weibull_scale_hours": random.uniform(800, 3500),
            "planned_cost": random.uniform(30, 200),
            "failure_cost": random.uniform(300, 1500),
            "visit_cost": visit_cost,
        }
        for name in "abc"
    ]
    if seed % 3 == 0:
        parts[0]["mandated_interval_hours"] = 720
    found = plan_pm(parts, PmSettings(min_saving_pct=0)).policies.cost_per_hour.sum()
    assert found == pytest.approx(brute_force(parts, visit_cost), rel=5e-4)


def pair(visit_cost, scale=2100, previous=None):
    part = {"weibull_shape": 3, "planned_cost": 100, "failure_cost": 400, "visit_cost": visit_cost}
    rows = [part | {"component": "a", "weibull_scale_hours": 1000}]
    rows.append(part | {"component": "b", "weibull_scale_hours": scale})
    return plan_pm(rows, previous=previous)


def test_with_no_visit_cost_each_interval_is_its_own_optimum():
    assert list(pair(0).policies.interval_hours) == pytest.approx([554.15, 1163.72], abs=0.01)


def test_shared_visits_are_held_until_a_change_is_worth_it():
    first = pair(60).policies
    assert list(first.comi) == [1, 2]
    assert pair(60, 2250, first).changes.empty
    moved = pair(60, 3600, first)
    assert list(moved.policies.comi) == [1, 3]
    assert list(moved.changes.component) == ["b"]


def test_following_the_schedule_costs_about_what_the_plan_says():
    """The plan ignores that a failure puts a part out of step with the visits."""
    plan, random = pair(60).policies, np.random.default_rng(0)
    interval, scale = plan.interval_hours.to_numpy()[:, None], np.array([[1000], [2100]])
    age, cost, hours = np.zeros((2, 500)), 0, 0
    life = scale * random.weibull(3, age.shape)
    for _ in range(300):
        gap = (np.minimum(life, interval) - age).min(axis=0)
        failed = life - age <= gap
        age += gap
        visit = ~failed.any(axis=0)
        changed = visit & (age >= interval - plan.visit_interval_hours[0] / 2)
        cost += 400 * failed.sum() + 100 * changed.sum() + 60 * visit.sum()
        hours += gap.sum()
        age[failed | changed] = 0
        life = np.where(failed | changed, scale * random.weibull(3, age.shape), life)
    assert cost / hours == pytest.approx(plan.cost_per_hour.sum(), rel=0.02)
