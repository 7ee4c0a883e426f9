"""Synthetic plants with a known life, from the log to the plan."""

import pandas as pd
import pytest

from benchmarks.clean_plants import write_clean_project
from benchmarks.messy_logs import FLAWS
from benchmarks.messy_plants import TARGET_PCT, write_messy_project
from benchmarks.plants import AS_OF, WITHOUT_EXTRAS, score

INFERENCES = {
    "greasing": "work_renews_nothing",
    "grew, no register": "asset_arrived",
    "shrank": "asset_left",
    "repeats": "poor_repairs",
    "seasonal, no calendar": "season_found",
    "inspected": "found_on_a_cycle",
    "left and right": "positions_kept_apart",
    "PM with no text": "pm_has_no_effect",
    "hidden PM": "unlogged_pm_assumed",
}
BY_CALENDAR = "hidden PM by calendar"


def run(plant, settings=""):
    with (plant.root / "wearline.toml").open("a", encoding="utf-8") as file:
        file.write(WITHOUT_EXTRAS + settings)
    plant.run(AS_OF, until="plan_maintenance")


@pytest.fixture(scope="module")
def messy(make_plant):
    plant = make_plant()
    plant.plants = write_messy_project(plant.root, list(FLAWS), plants_each=4, seed=2)
    run(plant)
    return plant


# One lognormal plant in four has too few failures to justify PM, so four are too few to score.
@pytest.mark.parametrize("flaw", [flaw for flaw in FLAWS if flaw not in ("lognormal", BY_CALENDAR)])
def test_the_plan_of_a_messy_plant_is_near_the_best(messy, flaw):
    scores = score(messy.plants[flaw], messy.query("from pm_policies"))
    assert scores.excess_pct.mean() < TARGET_PCT


def test_an_unlogged_pm_on_fixed_dates_is_kept(messy):
    policies = messy.query("from pm_policies where starts_with(asset_type, ?)", [BY_CALENDAR])
    assert (policies.interval_hours <= policies.current_interval_hours).tolist() == [True] * 4


def test_a_lognormal_life_gets_a_far_shorter_interval_than_its_weibull_would(messy):
    policies = messy.query("from pm_policies where asset_type like 'lognormal%'")
    assert score(messy.plants["lognormal"], policies).excess_pct.min() < 2


@pytest.mark.parametrize(("flaw", "inference"), INFERENCES.items())
def test_each_inference_is_shown(messy, flaw, inference):
    shown = messy.query("from lifetime_inferences where inference = ?", [inference]).asset_type
    assert {plant.name for plant in messy.plants[flaw]} <= set(shown)


def test_each_inference_can_be_overruled(plant):
    write_messy_project(plant.root, [*INFERENCES, "bad actor"], plants_each=1, seed=2)
    register = plant.root / "registers" / "components.csv"
    overruled = {"improvement_factor": 1, "follow_up_days": 0, "inspection_interval_days": 0}
    pd.read_csv(register).assign(**overruled).to_csv(register, index=False)
    switches = ("infer_service_dates", "infer_seasons", "infer_unlogged_pm", "infer_silences")
    switches += ("split_positions", "split_bad_assets")
    run(plant, "[observation]\n" + "".join(f"{name} = false\n" for name in switches))
    assert plant.query("from lifetime_inferences").inference.tolist() == []
    assert plant.query("from pm_asset_policies").empty
    assert len(plant.query("from bad_assets where asset_type like 'bad actor%'")) == 1


def test_clean_plants_get_nearly_the_best_plan_and_are_left_as_they_are(plant):
    plants = write_clean_project(plant.root, plants_each=60, seed=2)
    run(plant)
    policies = plant.query("from pm_policies")
    scores = pd.concat({row: score(each, policies) for row, each in plants.items()})
    # Wide enough for 120 plants of each size; the benchmark measures the targets on 2,000.
    assert (scores.excess_pct.groupby(level=0).mean() < [10, 3, 1]).all()
    assert scores.has_pm[~scores.wears].mean() < 0.08
    assert plant.query("from lifetime_inferences").asset_type.nunique() <= 0.02 * len(scores)
