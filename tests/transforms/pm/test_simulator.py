import numpy as np
import pytest

from wearline import LinkedPart, UsageError, policy_rates, simulate_linked

COSTS = {"planned_cost": 100, "failure_cost": 400, "planned_hours": 1, "failure_hours": 5}


@pytest.mark.parametrize(
    ("policy", "calls", "cost", "downtime"),
    [
        ({}, np.inf, 0.447939, 0.00556806),
        ({"replace_at_hours": 554.15}, np.inf, 0.276377, None),
        ({"threshold_hours": 384.1}, 250, 0.307646, None),
        ({"threshold_hours": 227.9}, 1000, None, 0.00458648),
    ],
)
def test_one_part_matches_the_closed_forms(policy, calls, cost, downtime):
    found = simulate_linked([LinkedPart(3, 1000, **COSTS, **policy)], np.inf, calls, assets=1000)
    assert found.cost_error_per_hour < 0.003 * found.cost_per_hour
    if cost:
        assert found.cost_per_hour == pytest.approx(cost, abs=4 * found.cost_error_per_hour)
    if downtime:
        expected = downtime / (1 - downtime)
        assert found.downtime_per_hour == pytest.approx(
            expected, abs=4 * found.downtime_error_per_hour
        )


def test_parts_always_changed_together_act_as_one_weibull():
    part = LinkedPart(3, 1000, **COSTS, replace_at_hours=500, visit_cost=80)
    found = simulate_linked([part] * 4, link_share=0, assets=1000)
    whole = {"weibull_shape": 3, "weibull_scale_hours": 1000 / 4 ** (1 / 3), "visit_cost": 80}
    exact = policy_rates(whole | {"planned_cost": 400, "failure_cost": 700}, "age_replacement", 500)
    assert found.cost_per_hour == pytest.approx(exact.cost_per_hour, rel=0.005)
    assert found.failures_per_hour == pytest.approx(exact.failures_per_hour, rel=0.01)


def test_unlinked_parts_add_up():
    parts = [LinkedPart(3, 1000, **COSTS), LinkedPart(3, 2000, **COSTS, replace_at_hours=1108.3)]
    found = simulate_linked(parts, assets=1000)
    assert found.cost_per_hour == pytest.approx(0.447939 + 0.276377 / 2, rel=0.005)


def test_twenty_fixed_lives_give_nearly_exponential_gaps():
    lives = np.random.default_rng(0).uniform(500, 2000, 20)
    found = simulate_linked([LinkedPart(np.inf, life) for life in lives], assets=2, stops=4000)
    assert found.mean_gap_hours == pytest.approx(1 / (1 / lives).sum(), rel=0.01)
    assert found.gap_variation == pytest.approx(1, abs=0.1)
    assert found.median_gap_hours / found.mean_gap_hours == pytest.approx(np.log(2), abs=0.06)


def test_the_seed_fixes_the_result():
    results = [simulate_linked([LinkedPart(2, 100, 1, 5)], seed=seed) for seed in (1, 1, 2)]
    assert results[0] == results[1] != results[2]


@pytest.mark.parametrize("parts", [[], [LinkedPart(0, 100)], [LinkedPart(2, np.inf)]])
def test_wrong_parts_are_refused(parts):
    with pytest.raises(UsageError, match="Cannot simulate"):
        simulate_linked(parts)
