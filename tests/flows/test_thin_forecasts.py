"""Forecasts from next to no evidence stay finite, and do not stop a run."""

import shutil
from pathlib import Path

import numpy as np

from benchmarks.plants import AS_OF, Plant, TrueLife, clean_log, write_project

CASES = Path(__file__).parents[1] / "cases" / "advice"


def test_ten_failures_at_nearly_one_age(plant):
    shutil.copytree(CASES / "steep-wear", plant.root, dirs_exist_ok=True)
    plant.run()
    assert "age_replacement" in plant.query("from pm_policies").policy.tolist()
    risks = plant.query("from failure_risks join life_models using (asset_type, component)")
    assert risks[risks.failures > 0].failure_chance_365_days.between(0, 1).tolist() == [True] * 5


def test_a_thousand_thin_groups(plant):
    random = np.random.default_rng(0)
    lives = [TrueLife(shape, 45_000) for shape in random.choice([0.7, 1, 4, 30], 1000)]
    plants = [Plant(f"type {at}", life, assets=5, new=True) for at, life in enumerate(lives)]
    write_project(plant.root, plants, [clean_log(each, random) for each in plants])
    with (plant.root / "wearline.toml").open("a", encoding="utf-8") as settings:
        settings.write("[life]\nchecked_groups = 0\n[forecast]\nbacktest_cutoffs = 1\n")
    plant.run(as_of=AS_OF, until="forecast_failures")
    spares = plant.query("""
        from spares_forecast join life_models using (asset_type, component) where failures > 0
    """)
    assert len(spares) > 3 * 600
    assert np.isfinite(spares[["expected_failures", "failures_upper"]].to_numpy(float)).all()
    assert spares.expected_failures.max() < 20
