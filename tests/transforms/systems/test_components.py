"""A component's curves against a plain simulation of each policy."""

import numpy as np
import pandas as pd
import pytest

from wearline.transforms.systems.components import component_curves
from wearline.transforms.systems.curves import GRID

SCALE = 1000.0
RUNS = 20_000


def simulate(horizon, shape, repair, policy, interval, factor, calls):
    """Each run's failure times are pooled; the first of each run is also kept apart."""
    random = np.random.default_rng(5)

    def next_pm(count):
        return interval + (random.exponential(calls, count) if calls else np.zeros(count))

    now, age, kept, first = np.zeros(RUNS), np.zeros(RUNS), np.zeros(RUNS), np.full(RUNS, np.inf)
    until_pm, failures = next_pm(RUNS), []
    while (now < horizon).any():
        left = SCALE * ((age / SCALE) ** shape + random.exponential(size=RUNS)) ** (1 / shape) - age
        fails, ran = left < until_pm, np.minimum(left, until_pm)
        now, age, until_pm = now + ran, age + ran, until_pm - ran
        failures.append(now[fails])
        first = np.where(fails, np.minimum(first, now), first)
        kept = np.where(fails, kept, kept + (1 - factor) * (age - kept))
        restarts = ~fails | (repair == "replace")
        kept = np.where(fails & restarts, 0, kept)
        age, until_pm = np.where(restarts, kept, age), np.where(restarts, next_pm(RUNS), until_pm)
    return np.sort(first), np.sort(np.concatenate(failures))


@pytest.mark.parametrize(
    ("horizon", "shape", "repair", "policy", "interval", "factor", "calls"),
    [
        (20_000, 3.0, "replace", "run_to_failure", np.inf, 1, None),
        (40_000, 0.6, "replace", "run_to_failure", np.inf, 1, None),
        (3_000, 2.0, "minimal", "run_to_failure", np.inf, 1, None),
        (60_000, 3.0, "replace", "age_replacement", 550, 1, None),
        (20_000, 3.0, "replace", "first_call_after", 380, 1, 250),
        (10_000, 2.5, "minimal", "periodic", 400, 0.8, None),
        (30_000, 2.5, "replace", "periodic", 400, 0.7, None),
    ],
)
def test_curves_match_simulation(horizon, shape, repair, policy, interval, factor, calls):
    row = {
        "shape": shape,
        "scale_hours": SCALE,
        "repair": repair,
        "down_hours": 1.0,
        "policy": policy,
        "interval_hours": interval,
        "improvement_factor": factor,
        "call_interval_hours": calls,
        "pm_down_ratio": 0.0,
    }
    [curves] = component_curves(pd.DataFrame([row]), np.array([horizon], dtype=float))
    first, failures = simulate(horizon, shape, repair, policy, interval, factor, calls)
    hours = horizon * GRID
    assert curves.reliability[1] == pytest.approx(
        1 - np.searchsorted(first, hours) / RUNS, abs=0.012
    )
    counted = (curves.down_ratio[1] * np.diff(hours)).cumsum()
    simulated = np.searchsorted(failures, hours[1:]) / RUNS
    assert counted == pytest.approx(simulated, rel=0.02, abs=0.03)


def test_availability_settles_at_king_and_thompsons_downtime_fraction():
    row = {"shape": 3.0, "scale_hours": SCALE, "down_hours": 5.0}
    [curves] = component_curves(pd.DataFrame([row]), np.array([1e7]))
    assert 1 - curves.mean_availability()[0, -1] == pytest.approx(0.00556806, rel=1e-3)
