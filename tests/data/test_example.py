"""The example plant shows everything that the product does, and the run recovers its truth."""

import pandas as pd
import pytest

from wearline.data.example import write_example
from wearline.schemas.registers import registers
from wearline.schemas.terms import OUTAGE_MODES


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*")}


def distinct(example, column, table):
    return set(example.query(f"select distinct {column} from {table}")[column].dropna())


def test_a_seed_fixes_every_byte(tmp_path):
    for name, seed in (("a", 7), ("b", 7), ("c", 8)):
        write_example(tmp_path / name, seed)
    assert contents(tmp_path / "a") == contents(tmp_path / "b") != contents(tmp_path / "c")


def test_it_has_every_register_and_says_that_it_is_synthetic(tmp_path):
    write_example(tmp_path)
    known = registers()
    # Decisions are about a run's advice, so a project that has never run has none.
    assert {path.stem for path in (tmp_path / "registers").iterdir()} == set(known) - {"decisions"}
    assert "synthetic" in (tmp_path / "wearline.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("table", "column", "expected"),
    [
        ("outages", "outage_mode", " ".join(OUTAGE_MODES)),
        ("life_models", "basis", "field parts_count expert_pool none"),
        ("life_models", "distribution", "weibull exponential"),
        (
            "pm_policies",
            "policy",
            "run_to_failure age_replacement first_call_after periodic inspect",
        ),
        ("mttr_allocations", "method", "failure_rate trade_off fuzzy time_characteristic"),
        ("system_models", "structure", "series parallel k_of_n standby cut_sets"),
    ],
)
def test_it_shows_every_kind_of_result(example, table, column, expected):
    assert distinct(example, column, table) == set(expected.split())


def test_every_row_is_accounted_for(example):
    truth, loads = example.truth, example.query("select * from loads").sum(numeric_only=True)
    assert example.query("select count(*) from events").iloc[0, 0] == truth.events
    assert loads["rows_quarantined"] == truth.bad_rows
    assert loads["rows_ignored"] == truth.cancelled_rows
    assert loads["rows_duplicate"] == truth.duplicate_rows > 0


def test_alarms_and_orders_merge_into_the_true_outages(example):
    outages = example.query("select * from outages")
    assert len(outages) == example.truth.outages
    assert outages["downtime_hours"].sum() == pytest.approx(example.truth.downtime_hours)
    assert outages.query("is_open")["asset_id"].tolist() == [example.truth.open_asset_id]


def test_the_modes_that_are_given_are_right(example):
    events = example.query("select event_id, outage_mode from events").set_index("event_id")
    true = pd.Series(example.truth.modes)
    found = events.loc[true.index, "outage_mode"]
    assert (found == "unknown").mean() < 0.05
    assert (found == true)[found != "unknown"].mean() > 0.95


def test_the_fits_recover_the_true_lives(example):
    models = example.query("select * from life_models").set_index(["asset_type", "component"])
    lives = example.truth.lives
    assert models.loc[list(lives), "failures"].tolist() == [x.failures for x in lives.values()]
    pooled = {
        key: life for key, life in lives.items() if life.failures >= 30 and not life.life_factors
    }
    covered = 0
    for key, life in pooled.items():
        model = models.loc[key]
        covered += model["weibull_shape_lower"] <= life.shape <= model["weibull_shape_upper"]
        assert model["wear_out"] == (life.shape > 1), key
        if life.shape > 1:
            assert model["weibull_scale_hours"] == pytest.approx(life.scale_hours, rel=0.15), key
    # Of a dozen 95% bounds, more than two miss in one plant in fifty.
    assert len(pooled) - 2 <= covered


def test_the_planted_findings_are_found(example):
    assert "P-107" in distinct(example, "asset_id", "bad_assets")
    bearings = example.query("select * from pm_policies where component = 'bearings'").iloc[0]
    assert (bearings["policy"], bearings["current_verdict"]) == ("run_to_failure", "not_earning")
    assert "Fit vibration monitors" in distinct(example, "action", "availability_returns")
