import itertools

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

from tests.transforms.pm.reference_part import PART, chosen
from wearline import PmSettings, UsageError, plan_pm, policy_rates
from wearline.transforms.pm.plan import make_plan
from wearline.transforms.pm.results.curves import curve_table

UNPRICED = {"planned_cost": None, "failure_cost": None}
RANDOM = {"weibull_shape": 1, "weibull_shape_lower": 0.85, "weibull_shape_upper": 1.15}


def test_reference_run_to_failure_and_age_replacement():
    idle = policy_rates(PART, "run_to_failure")
    assert idle.cost_per_hour == pytest.approx(0.447939, abs=5e-7)
    assert idle.downtime_fraction == pytest.approx(0.00556806, abs=5e-9)
    row = chosen(fleet_hours_per_year=3 * 8760)
    assert (row.policy, row.comi) == ("age_replacement", 1)
    assert row.interval_hours == pytest.approx(554.15, abs=0.005)
    assert row.cost_per_hour == pytest.approx(0.276377, abs=5e-7)
    assert row.saving_per_year == pytest.approx((0.447939 - 0.276377) * 3 * 8760, rel=1e-5)


@pytest.mark.parametrize(
    ("calls", "cheapest", "cost", "most_available", "downtime"),
    [
        (1000, 281.0, 0.381356, 227.9, 0.00458648),
        (250, 384.1, 0.307646, 329.6, 0.00347959),
        (50, 506.7, 0.278305, 454.8, 0.00304911),
    ],
)
def test_reference_first_call_after(calls, cheapest, cost, most_available, downtime):
    def candidate(objective):
        plan = plan_pm([PART | {"call_interval_hours": calls}], PmSettings(objective=objective))
        return plan.candidates.set_index("policy").loc["first_call_after"]

    by_cost, by_downtime = candidate("cost"), candidate("availability")
    assert by_cost.interval_hours == pytest.approx(cheapest, abs=0.05)
    assert by_cost.cost_per_hour == pytest.approx(cost, abs=5e-7)
    assert by_downtime.interval_hours == pytest.approx(most_available, abs=0.05)
    assert by_downtime.downtime_fraction == pytest.approx(downtime, abs=5e-9)


def test_reference_no_wear_out_runs_to_failure():
    row = chosen(weibull_shape=0.8, planned_cost=1, failure_cost=5)
    assert (row.policy, row.saving_per_year) == ("run_to_failure", 0)
    assert row.cost_per_hour == pytest.approx(0.00441305, abs=5e-9)


def test_reference_periodic_pm_under_minimal_repair():
    row = chosen(repair="minimal")
    assert row.policy == "periodic"
    assert row.interval_hours == pytest.approx(500, abs=0.005)
    assert "useful_life_hours" in row.warning


@pytest.mark.parametrize("factor", [0.3, 0.7, 1])
def test_periodic_pm_over_a_life_matches_a_plain_search(factor):
    def cost(interval):
        edges = np.append(np.arange(0, 4000 - 1e-6, interval), 4000)
        start = (1 - factor) * edges[:-1]
        failures = (((start + np.diff(edges)) / 1000) ** 3 - (start / 1000) ** 3).sum()
        return (100 * (edges.size - 2) + 400 * failures) / 4000

    row = chosen(repair="minimal", improvement_factor=factor, useful_life_hours=4000)
    assert row.cost_per_hour == pytest.approx(cost(row.interval_hours))
    assert row.cost_per_hour <= min(map(cost, np.arange(50, 4000, 2.5))) * (1 + 1e-4)


def test_a_dear_trip_makes_first_call_after_win():
    row = chosen(visit_cost=150, call_interval_hours=250)
    assert row.policy == "first_call_after"
    assert row.interval_hours == pytest.approx(384.1, abs=0.05)


def test_parts_do_not_count_on_calls_that_the_plan_prevents():
    waiting = PART | {"visit_cost": 150, "call_interval_hours": 100, "failure_rate_per_hour": 1e-3}
    other = waiting | {"component": "tip", "weibull_scale_hours": 125, "failure_cost": 9000}
    other |= {"failure_rate_per_hour": 0.009, "call_interval_hours": None}
    part, tip = plan_pm([waiting, other]).policies.itertuples()
    assert part.logged_call_interval_hours == 100
    left = 1 / 100 - 0.009 + tip.failures_per_hour_after
    assert part.call_interval_hours == pytest.approx(1 / left, rel=0.01)


def test_a_lone_component_pays_its_own_trip():
    with_trip, dearer = chosen(visit_cost=50), chosen(planned_cost=150)
    assert with_trip.interval_hours == pytest.approx(dearer.interval_hours)
    assert with_trip.cost_per_hour == pytest.approx(dearer.cost_per_hour)


@pytest.mark.parametrize(
    "changes", [{"planned_cost": 400}, {"failure_cost": 0}, {"improvement_factor": 0}]
)
def test_wear_out_alone_does_not_justify_pm(changes):
    row = chosen(**changes)
    assert (row.policy, row.decided_by, row.saving_per_year) == (
        "run_to_failure",
        "saving_too_small",
        0,
    )


def test_the_interval_has_the_least_cost_averaged_over_the_likely_shapes():
    shapes = 3 * np.exp(np.log(2) / 1.96 * norm.ppf((np.arange(400) + 0.5) / 400))[:, None]
    ages = np.arange(1.0, 1500)
    survival = np.exp(-((ages / 1000) ** shapes))
    costs = (400 - 300 * survival) / np.cumsum(np.exp(-(((ages - 0.5) / 1000) ** shapes)), axis=1)
    row = chosen(weibull_shape_lower=1.5, weibull_shape_upper=6)
    assert row.interval_hours == pytest.approx(ages[costs.mean(axis=0).argmin()], rel=0.015)
    assert row.cost_per_hour == pytest.approx(costs.mean(axis=0).min(), rel=0.005)
    assert row.saving_lower_per_year < row.saving_per_year < row.saving_upper_per_year


def test_pm_is_advised_only_with_the_chance_that_is_asked_for():
    vague = {"weibull_shape": 2, "weibull_shape_lower": 0.8, "weibull_shape_upper": 5}
    row = chosen(**vague)
    assert row.decided_by == "saving"

    def gain(shape):
        life = PART | {"weibull_shape": shape}
        with_pm = policy_rates(life, "age_replacement", row.interval_hours)
        return policy_rates(life, "run_to_failure").cost_per_hour - with_pm.cost_per_hour

    chance = norm.sf(np.log(brentq(gain, 1, 2, xtol=0.005) / 2) / (np.log(2.5) / 1.96))
    assert row.chance_pm_pays == pytest.approx(chance, abs=0.015)
    assert row.saving_lower_pct < 0
    strict = chosen(PmSettings(min_chance_pm_pays=chance + 0.05), **vague)
    assert (strict.policy, strict.decided_by) == ("run_to_failure", "saving_uncertain")
    assert strict.chance_pm_pays == row.chance_pm_pays


def test_wear_out_that_the_life_model_doubts_is_not_acted_on():
    row = chosen(wear_out=False, weibull_shape_lower=2, weibull_shape_upper=4)
    assert (row.policy, row.decided_by) == ("run_to_failure", "doubtful_wear_out")


@pytest.mark.parametrize("known", [{}, {"planned_cost": 70}, {"failure_cost": 70}])
def test_assumed_costs_give_an_interval_and_its_sensitivity_but_no_money(known):
    row = chosen(**UNPRICED | known)
    assert row.costs_assumed
    assert np.isnan([row.cost_per_hour, row.saving_per_year]).all()
    intervals = [row.interval_at_half_ratio_hours, row.interval_hours]
    intervals.append(row.interval_at_double_ratio_hours)
    priced = [chosen(failure_cost=cost).interval_hours for cost in (250, 500, 1000)]
    assert intervals == pytest.approx(priced, rel=1e-5)
    assert "5 times a PM" in row.warning


def test_availability_without_durations_falls_back_to_cost_and_says_so():
    row = chosen(PmSettings(objective="availability"), repair_hours=None)
    assert row.objective == "cost"
    assert "planned on cost" in row.warning


@pytest.mark.parametrize(
    ("changes", "interval"),
    [
        ({"mandated_interval_hours": 300, "visit_cost": 150, "call_interval_hours": 50}, 300),
        ({"mandated_interval_hours": 5000}, 554.15),
        ({"mandated_interval_hours": 300} | RANDOM, 300),
        ({"mandated_interval_hours": 300, "basis": "expert_pool", "weibull_shape": 1}, 300),
        ({"mandated_interval_hours": 300, "basis": "none", "weibull_shape": None}, 300),
    ],
)
def test_a_mandate_binds_whatever_the_model_says(changes, interval):
    row = chosen(**changes)
    assert row.policy in ("age_replacement", "periodic")
    assert row.interval_hours == pytest.approx(interval, abs=0.005)


def test_a_mandate_without_wear_out_is_shown_as_a_cost():
    row = chosen(mandated_interval_hours=500, **RANDOM)
    assert row.saving_per_year == pytest.approx(-100 / 500 * 8760)


def test_a_reliability_target_shortens_the_interval():
    row = chosen(reliability_target=0.99)
    assert row.interval_hours == pytest.approx(1000 * (-np.log(0.99)) ** (1 / 3))
    assert (row.decided_by, row.target_met) == ("reliability_target", True)
    assert row.saving_per_year < 0


def test_first_call_after_is_held_to_the_target_too():
    near = chosen(reliability_target=0.9, visit_cost=150, call_interval_hours=50)
    assert near.policy == "first_call_after"
    assert near.interval_reliability == pytest.approx(0.9, abs=1e-5)
    far = chosen(reliability_target=0.9, visit_cost=150, call_interval_hours=1000)
    assert far.policy == "age_replacement"


@pytest.mark.parametrize(
    "changes", [RANDOM, {"repair": "minimal", "improvement_factor": 0.2, "useful_life_hours": 9000}]
)
def test_a_target_out_of_reach_is_said(changes):
    row = chosen(reliability_target=0.99, **changes)
    assert not row.target_met
    assert "reach" in row.warning


@pytest.mark.parametrize(
    ("changes", "verdict", "words"),
    [
        ({"current_interval_hours": 560}, "about_right", "about right"),
        ({"current_interval_hours": 350}, "too_often", "more often than pays"),
        ({"current_interval_hours": 100}, "too_often", "not earning its cost"),
        ({"current_interval_hours": 900}, "too_rare", "too rare"),
        ({"current_interval_hours": 560, "mandated_interval_hours": 555}, "too_rare", "breaks"),
        ({"current_interval_hours": 500} | RANDOM, "not_earning", "not earning its cost"),
    ],
)
def test_the_pm_in_use_is_judged(changes, verdict, words):
    row = chosen(**changes)
    assert row.current_verdict == verdict
    assert words in row.reason
    today = policy_rates(PART | changes, "periodic", changes["current_interval_hours"])
    if verdict != "not_earning":
        saving = (today.cost_per_hour - row.cost_per_hour) * 8760
        assert row.saving_vs_current_per_year == pytest.approx(saving)


def test_a_pm_that_may_be_hiding_wear_out_is_not_condemned():
    row = chosen(current_interval_hours=500, **RANDOM | {"weibull_shape_upper": 3})
    assert (row.decided_by, row.current_verdict) == ("no_evidence", "unproven")
    assert np.isnan(row.saving_vs_current_per_year)


def test_priors_get_an_inspection_at_their_largest_comi_and_no_saving():
    lives = dict(zip("abcde", [27, 25, 31, 10, 44], strict=True))
    rows = [
        {"component": name, "basis": "parts_count", "mean_life_hours": life}
        for name, life in lives.items()
    ]
    policies = plan_pm(rows).policies
    assert set(policies.policy) == {"inspect"}
    assert list(policies.interval_hours) == pytest.approx([20, 20, 30, 10, 40])
    assert policies.saving_per_year.isna().all()


def test_a_short_prior_divides_the_base_and_moves_no_other_work():
    prior = {"component": "relay", "basis": "expert_pool", "mean_life_hours": 450}
    part, relay = plan_pm([PART, prior]).policies.itertuples()
    assert part.interval_hours == pytest.approx(554.15, abs=0.005)
    assert (part.comi, relay.comi) == (2, 1)
    assert part.base_interval_hours == relay.base_interval_hours == relay.interval_hours


def test_a_trivial_gain_moves_nothing_and_a_real_one_is_explained():
    first = plan_pm([PART])
    assert first.changes.empty
    slight = plan_pm([PART | {"weibull_scale_hours": 1050}], previous=first.policies)
    assert slight.policies.interval_hours[0] == first.policies.interval_hours[0]
    assert slight.policies.is_held[0]
    assert slight.changes.empty
    [change] = plan_pm(
        [PART | {"failure_cost": 1600}], previous=first.policies
    ).changes.itertuples()
    assert (change.subject, change.old_value) == ("interval", "554 h")
    assert "failure went from 400 to 1,600" in change.cause


def test_a_held_interval_never_breaks_a_new_limit():
    row = chosen(previous=plan_pm([PART]).policies, mandated_interval_hours=550)
    assert row.interval_hours == 550


def test_a_drifting_prior_does_not_move_its_inspection():
    def plan(life, previous=None):
        row = {"component": "relay", "basis": "expert_pool", "mean_life_hours": life}
        return plan_pm([row], previous=previous).policies

    first = plan(1000)
    intervals = [plan(life, first).interval_hours[0] for life in (1100, 1500, 900)]
    assert intervals == pytest.approx([1000, 1500, 900])


def random_fleet(random, size=250):
    def sometimes(values, chance):
        return np.where(random.random(len(values)) < chance, values, np.nan)

    kind = random.integers(0, size // 5, size)
    shape, scale = random.uniform(0.7, 5, size), 10 ** random.uniform(2.5, 4.5, size)
    prior = random.random(size) < 0.1
    return pd.DataFrame(
        {
            "asset_type": kind.astype(str),
            "component": np.arange(size).astype(str),
            "basis": np.where(prior, "expert_pool", "field"),
            "wear_out": ~prior & (shape > 1.5),
            "weibull_shape": shape,
            "weibull_shape_lower": shape * 0.7,
            "weibull_shape_upper": shape * 1.3,
            "weibull_scale_hours": scale,
            "failure_rate_per_hour": 1 / scale,
            "repair": np.where(random.random(size) < 0.2, "minimal", "replace"),
            "improvement_factor": sometimes(random.uniform(0, 1, size), 0.2),
            "planned_cost": sometimes(random.uniform(0, 200, size), 0.9),
            "failure_cost": sometimes(random.uniform(50, 1500, size), 0.9),
            "repair_hours": sometimes(random.uniform(0, 5, size), 0.7),
            "response_hours": random.uniform(0, 20, size),
            "call_interval_hours": sometimes(scale * random.uniform(0.05, 1, size), 0.6),
            "current_interval_hours": sometimes(scale * random.uniform(0.1, 2, size), 0.3),
            "mandated_interval_hours": sometimes(scale * random.uniform(0.1, 2, size), 0.1),
            "visit_cost": sometimes(random.uniform(0, 200, size), 0.8)[kind],
            "useful_life_hours": sometimes(random.uniform(1e4, 1e5, size), 0.6)[kind],
            "reliability_target": sometimes(random.uniform(0.6, 0.99, size), 0.15)[kind],
        }
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("objective", ["cost", "availability"])
def test_random_fleets_get_sound_plans_that_a_second_run_leaves_alone(objective):
    random, settings = np.random.default_rng(3), PmSettings(objective=objective)
    fleet, previous, held = random_fleet(random), None, 0
    for _ in range(2):
        plan = plan_pm(fleet, settings, previous)
        again = plan_pm(fleet.sample(frac=1, random_state=0), settings, plan.policies)
        pd.testing.assert_frame_equal(again.policies, plan.policies, check_exact=True)
        pd.testing.assert_frame_equal(again.candidates, plan.candidates, check_exact=True)
        assert again.changes.empty
        previous = rows = plan.policies
        held += rows.is_held.sum()
        assert rows.policy.nunique() == 5
        assert not np.isinf(rows.select_dtypes(float)).any(axis=None)
        assert not (rows.reason + rows.warning.fillna("")).str.contains(r"\b(?:nan|inf)\b").any()
        mandated = rows[rows.mandated_interval_hours.notna()]
        assert (mandated.interval_hours <= mandated.mandated_interval_hours).all()
        gridded = rows[rows.comi.notna()]
        assert np.allclose(gridded.comi * gridded.base_interval_hours, gridded.interval_hours)
        optional = rows[rows.mandated_interval_hours.isna() & rows.reliability_target.isna()]
        advised = optional[optional.decided_by == "saving"]
        assert (advised.chance_pm_pays >= settings.min_chance_pm_pays).all()
        assert (advised.saving_pct > 0).all()
        assert plan.candidates.is_chosen.sum() == len(rows)
        assert not plan.candidates.duplicated(["component", "policy", "arrangement"]).any()
        fleet["weibull_scale_hours"] *= random.lognormal(0, 0.1, len(fleet))
    assert held > 25


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"weibull_shape": -1}, "weibull_shape must be a finite number above 0"),
        ({"planned_cost": "a lot"}, "planned_cost must be a finite number"),
        ({"weibull_scale_hours": None}, "give weibull_shape and weibull_scale_hours"),
        ({"repair": "mend"}, "repair must be"),
        ({"visit_costs": 5}, 'Did you mean "visit_cost"'),
        ({"component": None}, "component"),
    ],
)
def test_a_wrong_row_is_explained(changes, words):
    with pytest.raises(UsageError, match=words):
        chosen(**changes)


@pytest.mark.filterwarnings("error")
def test_extreme_fits_and_costs_give_finite_figures_and_spare_other_groups():
    cases = itertools.product(
        [1.001, 40, 400], [0.05, 1e3, 1e9], ["replace", "minimal"], [0, 1], [0, 100], [None, 500]
    )
    names = ["weibull_shape", "weibull_scale_hours", "repair", "improvement_factor"]
    names += ["planned_cost", "mandated_interval_hours"]
    common = {"visit_cost": 50, "useful_life_hours": 1e5, "current_interval_hours": 700}
    common |= {"call_interval_hours": 300, "failure_rate_per_hour": 1e-3}
    rows = [
        PART | common | dict(zip(names, case, strict=True)) | {"component": f"{number:03}"}
        for number, case in enumerate(cases)
    ]
    groups = pd.DataFrame([*rows, PART])
    groups["asset_type"] = [*(f"odd {number // 5}" for number in range(len(rows))), "sound"]
    workings = make_plan(groups, PmSettings())
    policies = workings.plan.policies
    for table in (policies, workings.plan.candidates, curve_table(workings, 300)):
        assert not np.isinf(table.select_dtypes(float)).any(axis=None)
    assert (policies.interval_hours.isna() == (policies.policy == "run_to_failure")).all()
    assert not (policies.interval_hours.fillna(np.inf) > policies.mandated_interval_hours).any()
    assert not policies.reason.str.contains(r"\b(?:nan|inf)\b").any()
    assert policies.interval_hours.iloc[-1] == pytest.approx(554.15, abs=0.005)
