"""Synthetic logs that invite a confident wrong answer, one asset type for each."""

from datetime import datetime, timedelta

import numpy as np
import pytest

HOURS = 20_000
SETTINGS = """
    observed_from = 2020-01-01
    [life]
    checked_groups = 0
    plotted_groups = 0
    regressions = 0
    [forecast]
    backtest_cutoffs = 0
"""
COMPONENTS = """
    asset_type,component,planned_cost,failure_cost,repair,assumed_shape,current_interval_hours,improvement_factor
    tickets,seal,100,400,,,,
    unlike,seal,100,400,,,2500,
    assumed,seal,100,400,,3,,
    monthly,seal,100,400,,,,
    ageing,seal,100,400,minimal,,9000,0.7
    scrapped,seal,100,400,,,,
"""


def at(hours):
    return (datetime(2020, 1, 1) + timedelta(hours=float(hours))).isoformat(timespec="seconds")


@pytest.fixture(scope="module")
def plant(make_plant):
    rng = np.random.default_rng(3)
    log = ["asset_id,asset_type,component,started_at,duration_hours"]
    assets = ["asset_id,asset_type,in_service_at,retired_at"]

    def add(kind, times, registered=True, retired_at=""):
        name = f"{kind}-{len(log)}"
        log.extend(f"{name},{kind},seal,{at(time)},1" for time in times if time < HOURS - 10)
        if registered:
            assets.append(f"{name},{kind},{at(0)},{retired_at}")

    def renewals(shape, scale):
        return np.cumsum(scale * rng.weibull(shape, 100) + 1)

    for _ in range(3):
        first = renewals(3, 1000)
        add("tickets", [*first, *(first + 3)])
        add("assumed", renewals(1, 500))
        add("ageing", 6000 * np.cumsum(rng.exponential(size=100)) ** (1 / 3))
        add("late", 15_000 + renewals(1, 200), registered=False)
    for scale in (300, *[3000] * 8):
        add("unlike", renewals(4, scale))
    log += [f"pair,pair,{part},{at(100 * n + 7)},1" for n, part in enumerate("aaaaaaaab" * 22)]
    add("monthly", np.cumsum(rng.choice([720, 744], 30)))
    for life in (410, 760, 1020, 1350, 1900):
        add("scrapped", [life], retired_at=at(life + 1))

    plant = make_plant()
    plant.write("wearline.toml", SETTINGS)
    plant.write("inbox/log.csv", "\n".join(log))
    plant.write("registers/assets.csv", "\n".join(assets))
    plant.write("registers/components.csv", COMPONENTS)
    plant.write("registers/asset_types.csv", "asset_type,useful_life_hours\nageing,400000")
    plant.run(at(HOURS), until="weigh_decisions")
    yield plant
    plant.close()


def row(plant, table, kind):
    return plant.query(f"from {table} where asset_type = ?", [kind]).iloc[0]


def test_second_tickets_do_not_hide_wear_out(plant):
    policy = row(plant, "pm_policies", "tickets")
    assert policy.interval_hours == pytest.approx(554, rel=0.15)


def test_a_bad_asset_and_the_rest_each_get_the_pm_that_suits_them(plant):
    policy, own = (row(plant, table, "unlike") for table in ("pm_policies", "pm_asset_policies"))
    # At shape 4 and a cost ratio of 4, the best age is 0.58 of the scale.
    assert policy.interval_hours == pytest.approx(0.58 * 3000, rel=0.15)
    assert own.interval_hours == pytest.approx(0.58 * 300, rel=0.15)
    assert own.asset_id in policy.reason
    tasks = plant.query("from pm_schedule where asset_type = 'unlike'").set_index("asset_id")
    assert tasks.interval_hours[own.asset_id] == own.interval_hours
    assert set(tasks.interval_hours.drop(own.asset_id)) == {policy.interval_hours}


def test_an_assumed_shape_gives_random_failures_no_pm(plant):
    model = row(plant, "life_models", "assumed")
    assert model.mean_life_hours == pytest.approx(model.exposure_hours / model.failures)
    assert row(plant, "pm_policies", "assumed").policy == "run_to_failure"


def test_scheduled_work_logged_as_failures_gives_no_confident_advice(plant):
    assert "scheduled work" in row(plant, "pm_policies", "monthly").warning
    actions = plant.query("from actions where kind = 'pm' and asset_type = 'monthly'")
    assert actions.confidence.tolist() == ["low"]


def test_minimal_repair_claims_no_saving_from_ages_far_beyond_the_log(plant):
    model, policy = (row(plant, table, "ageing") for table in ("life_models", "pm_policies"))
    span = 2 * HOURS
    failures_a_year = 3 * 8760 * (span / model.weibull_scale_hours) ** model.weibull_shape / span
    assert 0 < policy.failures_avoided_per_year < failures_a_year
    assert 0 < policy.saving_per_year < 400 * failures_a_year
    assert not policy.saving_vs_current_per_year > policy.saving_per_year


def test_years_before_an_unregistered_type_appears_do_not_count(plant):
    assert row(plant, "life_models", "late").mean_life_hours == pytest.approx(200, rel=0.25)


def test_assets_scrapped_when_they_fail_show_no_trend(plant):
    assert row(plant, "life_models", "scrapped").warning is None


def test_an_assumed_target_shared_by_failure_rate_is_no_return(plant):
    assert row(plant, "mttr_allocations", "tickets").target_assumed
    rows = plant.query("from availability_returns where action = 'meet_allocated_mttr'")
    assert plant.query("from mttr_allocations where observed_hours > allocated_hours * 1.5").size
    assert set(rows.hours_per_year) == {0}
