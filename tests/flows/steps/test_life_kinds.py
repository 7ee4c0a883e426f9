"""Failure windows and the other kinds of life, from a log to the published marts."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.life_logs import FOUND_LATE, fit_plants, summarise
from benchmarks.messy_logs import FLAWS
from benchmarks.plants import (
    AS_OF,
    WINDOW_HOURS,
    Plant,
    TrueLife,
    clean_log,
    log_rows,
    write_project,
)
from wearline.flows.steps import life

MIXED = TrueLife(early_share=0.3)


def with_planned_changes(plant, random, after_repair, after_pm):
    """Each part is changed at 4,000 h, and its life depends on why it was fitted."""
    failures, changes = ([[] for _ in plant.asset_ids] for _ in range(2))
    for own_failures, own_changes in zip(failures, changes, strict=True):
        hour, next_life = 0.0, after_pm
        while (hour := hour + min(age := next_life.draw(random, 1)[0], 4000)) < WINDOW_HOURS:
            (own_failures if age < 4000 else own_changes).append(hour)
            next_life = after_repair if age < 4000 else after_pm
    planned = log_rows(plant, changes, kind="preventive", description="replaced seal")
    return pd.concat([log_rows(plant, failures), planned])


@pytest.fixture(scope="module")
def published(make_plant):
    random, project = np.random.default_rng(2), make_plant()
    flaws = ("no flaw", "bad actor", "early failures", "lognormal", "inspected, wears out")
    plants = [Plant(name, FLAWS[name].life, assets=30) for name in flaws]
    logs = [FLAWS[plant.name].log(plant, random) for plant in plants]
    for name, after_pm in (("poor repairs", TrueLife()), ("poor spares", MIXED)):
        plants.append(Plant(name, assets=30, new=True))
        logs.append(with_planned_changes(plants[-1], random, MIXED, after_pm))
    write_project(project.root, plants, logs)
    with (project.root / "wearline.toml").open("a", encoding="utf-8") as settings:
        settings.write("[life]\nchecked_groups = 0\n[observation]\nfollow_up_days = 0\n")
    project.run(as_of=AS_OF)
    return project


@pytest.fixture(scope="module")
def models(published):
    return published.query("from life_models where component = 'seal'").set_index("asset_type")


def test_each_plant_gets_its_own_kind_of_life(models):
    assert models.distribution.to_dict() == {
        **dict.fromkeys(("no flaw", "bad actor", "inspected, wears out"), "weibull"),
        **dict.fromkeys(("early failures", "poor repairs", "poor spares"), "early_and_wear_out"),
        "lognormal": "lognormal",
    }
    assert models.wear_out.all()
    assert models.lognormal_sigma["lognormal"] == pytest.approx(0.8, abs=0.1)
    assert models.early_share["early failures"] == pytest.approx(0.2, abs=0.06)


def test_a_bad_asset_is_left_out_of_the_life_but_not_of_the_counts(published, models):
    model = models.loc["bad actor"]
    assert model.bad_assets_apart
    assert model.weibull_scale_hours == pytest.approx(4500, rel=0.07)
    assert model.failures == len(published.query("from events where asset_type = 'bad actor'"))


def test_early_failures_point_at_the_repair_or_at_the_spare(published, models):
    assert models.warning_codes[["early failures", "poor repairs", "poor spares"]].tolist() == [
        "early_failures",
        "early_failures_after_repairs",
        "early_failures_of_spares",
    ]
    (message,) = published.query("from notes where code = 'new_parts_fail_early'").message
    assert "poor repairs / seal" in message
    assert "no flaw" not in message


def test_every_fit_has_a_probability_plot_that_its_model_follows(published, models):
    gaps = published.query(
        "select asset_type, max(abs(observed - fitted)) as gap from probability_plots group by all"
    )
    assert set(gaps.asset_type) == set(models.index)
    assert gaps.gap.max() < 0.08


def test_the_forecast_of_each_kind_of_life_is_near_its_long_run_rate(published, models):
    year = published.query("from spares_forecast where component = 'seal' and horizon_days = 365")
    usual = models.failures * 8760 / WINDOW_HOURS
    ratio = year.set_index("asset_type").expected_failures / usual
    assert ratio.tolist() == pytest.approx([1] * len(models), abs=0.2)


def test_failures_that_are_found_late_do_not_look_like_wear_out():
    models = fit_plants(FOUND_LATE, 8, seed=3)
    found = summarise(models)
    assert found.median_estimate.tolist() == pytest.approx(found.truth.tolist(), rel=0.15)
    assert found.wear_out_pct["inspected, wears out"] == 100
    assert found.wear_out_pct[found.truth == 1].mean() <= 10
    # Half a day more or less would put this out by a sixth.
    dated = models[models.flaw == "short lives that wear out, dates only"]
    assert dated.weibull_scale_hours.median() == pytest.approx(72, rel=0.03)


def test_the_models_stand_if_their_plots_and_checks_fail(plant, monkeypatch):
    monkeypatch.delenv("WEARLINE_DEBUG", raising=False)
    monkeypatch.setattr(life, "plot_batch", lambda *_: 1 / 0)
    monkeypatch.setattr(life, "study_leading_groups", lambda *_: 1 / 0)
    seals = Plant("pump")
    write_project(plant.root, [seals], [clean_log(seals, np.random.default_rng(0))])
    plant.run(as_of=AS_OF, until="fit_lives")
    assert plant.query("from life_models where component = 'seal'").wear_out.tolist() == [True]
    assert plant.query("from probability_plots").empty
    assert plant.query("from life_curves").empty
