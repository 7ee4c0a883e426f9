"""Plans where a span, a rule or a missing cost could lead the optimiser astray."""

import numpy as np
import pytest
from scipy.integrate import quad

from tests.transforms.pm.reference_part import chosen, plan_part
from wearline import PmSettings


@pytest.mark.parametrize("run_hours", [500, 17_500])
def test_a_regular_pm_does_not_make_running_to_failure_look_cheap(run_hours):
    log = {"oldest_age_hours": 500, "longest_run_hours": run_hours, "current_interval_hours": 500}
    row = chosen(repair="minimal", **log)
    assert (row.policy, row.current_verdict) == ("periodic", "about_right")
    assert (row.interval_hours, row.cost_per_hour) == pytest.approx((500, 0.3), rel=1e-4)


def test_a_mandate_that_is_hardly_ever_reached_leaves_first_call_after():
    calls = {"call_interval_hours": 250, "visit_cost": 300}
    row = chosen(mandated_interval_hours=8760, **calls)
    assert row.policy == "first_call_after"
    assert row.interval_hours == pytest.approx(384.1, abs=0.05)
    assert "8,760 h at the latest" in row.reason

    tight = plan_part(mandated_interval_hours=600, **calls)
    assert tight.policies.policy.item() == "age_replacement"
    assert "mandated" in tight.candidates.set_index("policy").verdict["first_call_after"]


def test_no_part_is_replaced_just_before_the_asset_retires():
    row = chosen(useful_life_hours=400)
    assert (row.policy, row.decided_by) == ("run_to_failure", "saving_too_small")
    assert "useful life" in row.reason
    assert chosen(useful_life_hours=3000).interval_hours == pytest.approx(554.15, abs=0.005)


def test_a_pm_in_use_brings_early_failures_back():
    def survival(hours):
        return np.exp(-((hours / 1000) ** 0.6))

    row = chosen(weibull_shape=0.6, current_interval_hours=200)
    by_renewal = (1 - survival(200)) / quad(survival, 0, 200)[0]
    assert row.failures_per_hour_current == pytest.approx(by_renewal)
    assert row.current_verdict == "not_earning"


def test_a_default_ratio_does_not_hide_a_known_loss_of_production():
    unpriced = {"planned_cost": None, "failure_cost": None, "downtime_cost_per_hour": 5000}
    unpriced["response_hours"] = 0
    assert "Do not adopt" in chosen(planned_hours=10, repair_hours=1, **unpriced).warning
    assert "Do not adopt" not in chosen(planned_hours=1, repair_hours=10, **unpriced).warning


def test_routine_pm_that_only_the_log_shows_is_not_condemned():
    unseen = {"basis": "none", "weibull_shape": None, "weibull_scale_hours": None}
    assert "keep it" in chosen(preventive_events=522, **unseen).reason
    assert "keep it" not in chosen(preventive_events=0, **unseen).reason


def test_a_change_names_the_input_that_moved():
    first = plan_part(visit_cost=0, response_hours=0).policies
    dearer = plan_part(previous=first, visit_cost=150, response_hours=0).changes
    assert dearer.cause.item() == "The cost of a visit went from 0 to 150."
    by_downtime = plan_part(
        PmSettings(objective="availability"), first, visit_cost=0, response_hours=0
    )
    assert "The objective went from cost to availability." in by_downtime.changes.cause.item()
