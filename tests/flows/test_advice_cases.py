"""Small synthetic projects with a known right answer."""

import shutil
from dataclasses import replace
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pytest

from benchmarks.plants import Plant, TrueLife, clean_log, excess_cost_pct
from wearline import UsageError
from wearline.flows.pm_trial import try_component

CASES = Path(__file__).parents[1] / "cases" / "advice"


def copied(plant, case):
    shutil.copytree(CASES / case, plant.root, dirs_exist_ok=True)
    return plant


@pytest.fixture(scope="module")
def hidden_pm(make_plant):
    plant = copied(make_plant(), "hidden-pm")
    plant.run()
    return plant


def test_a_pm_that_the_log_lacks_is_allowed_for_and_never_stopped(hidden_pm):
    (policy,) = hidden_pm.query("from pm_policies").itertuples()
    assert policy.policy == "age_replacement"
    assert policy.interval_hours <= 1000
    truth = Plant("seal", TrueLife(3, 2000), policy.cost_ratio)
    assert excess_cost_pct(truth, policy.interval_hours) < 2
    assert hidden_pm.query("from lifetime_inferences").inference.item() == "unlogged_pm_assumed"
    assert not hidden_pm.query("from pm_schedule").age_known.any()


def test_without_that_inference_the_pm_is_kept_unjudged(plant):
    copied(plant, "hidden-pm").write("wearline.toml", "[observation]\ninfer_unlogged_pm = false")
    plant.run(until="plan_maintenance")
    (policy,) = plant.query("from pm_policies").itertuples()
    assert (policy.decided_by, policy.current_verdict) == ("current_pm", "unproven")
    assert policy.interval_hours == 1000
    assert pd.isna([policy.saving_per_year, policy.saving_vs_current_per_year]).all()
    assert not plant.query("from pm_schedule").is_overdue.any()


def trial(plant, register, tried_hours=None):
    with duckdb.connect(plant.project.warehouse, read_only=True) as connection:
        settings = plant.project.load_settings()
        return try_component(connection, settings, "pump", "seal", register, tried_hours)


def test_a_trial_gives_what_the_next_run_does(hidden_pm, plant):
    shutil.copytree(hidden_pm.root, plant.root, dirs_exist_ok=True, symlinks=True)
    tried = trial(plant, {"failure_cost": 30_000}, tried_hours=1000)
    register = plant.root / "registers" / "components.csv"
    pd.read_csv(register).assign(failure_cost=30_000).to_csv(register, index=False)
    plant.run(until="plan_maintenance")
    policy = plant.query("from pm_policies").iloc[0]
    assert policy.interval_hours < 0.8 * hidden_pm.query("from pm_policies").interval_hours[0]
    for name in ("policy", "interval_hours", "saving_per_year", "chance_pm_pays", "reason"):
        assert tried.policy[name] == policy[name]
    cost = tried.options.cost_per_year
    assert cost["no_pm"] - cost["advice"] == pytest.approx(policy.saving_per_year)
    assert cost["tried"] - cost["advice"] == pytest.approx(policy.saving_vs_current_per_year)
    assert tried.curve.hours[tried.curve.relative_cost.idxmin()] == policy.interval_hours


@pytest.mark.parametrize("register", [{"failure_cost": -1}, {"repair_hours": 2}])
def test_a_trial_refuses_what_it_cannot_try(hidden_pm, register):
    with pytest.raises(UsageError, match=min(register)):
        trial(hidden_pm, register)


def test_ten_failures_of_nearly_one_age_get_a_replacement_age(plant):
    copied(plant, "steep-wear").run(until="plan_maintenance")
    (policy,) = plant.query("from pm_policies").itertuples()
    assert policy.policy == "age_replacement"
    assert 6000 < policy.interval_hours < 9000


def test_a_bare_export_with_no_registers_gets_a_dated_plan(plant):
    random = np.random.default_rng(0)
    pumps = Plant("Pump", cost_ratio=5, assets=8)
    seals = clean_log(pumps, random).assign(description="Seal leaking, replaced seal")
    fuses = clean_log(replace(pumps, life=TrueLife(0.8)), random).assign(description="Fuse blown")
    log = pd.concat([seals, fuses])[["asset_id", "started_at", "description"]]
    log = log.set_axis(["Equipment", "Date", "Description"], axis=1)
    plant.write("inbox/export.csv", log.to_csv(index=False))
    plant.run(until="plan_maintenance")
    (policy,) = plant.query("from pm_policies where policy <> 'run_to_failure'").itertuples()
    assert policy.component == "seal"
    assert excess_cost_pct(pumps, policy.interval_hours) < 3
    assert policy.interval_at_double_ratio_hours < policy.interval_hours
    assert sorted(plant.query("from pm_schedule").asset_id) == pumps.asset_ids


def test_a_stop_over_a_weekend_counts_only_working_hours(plant):
    copied(plant, "shifts").run(until="classify_outages")
    (asset,) = plant.query("from asset_kpis").itertuples()
    assert (asset.downtime_hours, asset.uptime_hours) == (3, 38)
    assert plant.query("from outages").elapsed_hours.max() == 66


def test_a_scrapped_asset_is_not_scheduled(plant):
    copied(plant, "scrapped").run(until="plan_maintenance")
    assert set(plant.query("from pm_schedule").asset_id) == {"H1"}


def test_a_mistyped_meter_reading_adds_no_hours_and_is_named(plant):
    context = copied(plant, "meter-typo").run(until="observe_assets")
    assert plant.query("from assets").operating_hours.item() == pytest.approx(2400)
    (note,) = (note for note in context.notes if note.code == "meter_mistyped")
    assert "10,300 on row" in note.message
