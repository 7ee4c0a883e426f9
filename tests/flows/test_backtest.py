"""Forecasts and their backtest, from log rows to marts."""

import json

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import wearline
from tests.shared_logs import set_up
from wearline.cli import app
from wearline.schemas.errors import UsageError
from wearline.transforms.messages.forecast import SCORE_NAMES

STEP = "forecast_failures"
START = pd.Timestamp("2020-01-01", tz="UTC")
END = START + pd.Timedelta(days=900)
CUTOFF = END - pd.Timedelta(days=180)
FORECAST = ["expected_failures", "failures_lower", "failures_upper", "plain_expected_failures"]


def synthetic_log():
    """Seals wear out and get PM, motors fail at random, and meters are read now and then."""
    rng, rows = np.random.default_rng(1), []
    for asset in range(12):
        for component, shape, scale, interval in (("seal", 3, 1500, 1300), ("motor", 1, 2500, 1e9)):
            hour = 0.0
            while (hour := hour + min(life := scale * rng.weibull(shape), interval)) < 900 * 24:
                kind = "preventive" if life > interval else "corrective"
                meter = 0.8 * hour + rng.uniform(0, 30) if rng.random() < 0.3 else np.nan
                rows.append((f"P{asset}", component, kind, hour, hour + 6, meter))
                hour += 6
    cutoff_hour = 720 * 24.0
    rows.append(("P0", "motor", "corrective", cutoff_hour - 50, cutoff_hour + 90, np.nan))
    names = ["asset_id", "component", "kind", "started_at", "ended_at", "meter_hours"]
    log = pd.DataFrame(rows, columns=names).round(1)
    for column in ("started_at", "ended_at"):
        log[column] = START + pd.to_timedelta(log[column], unit="h").dt.round("s")
    return log


def run(plant, log, as_of=END, settings="backtest_horizon_days = 90\nbacktest_cutoffs = 3"):
    plant.write("wearline.toml", f"[forecast]\n{settings}\n")
    plant.write("registers/assets.csv", "asset_id\nP0\nP1\n")
    plant.write(
        "registers/parts.csv",
        "asset_type,component,part_type,failures_per_million_hours\nall,relay,coil,2\n",
    )
    plant.write("registers/components.csv", "asset_type,component\nall,frame\n")
    plant.write("inbox/log.csv", log.to_csv(index=False))
    plant.run(as_of=as_of.to_pydatetime(), until=STEP)
    return plant


def at_cutoff(plant, mart):
    return plant.query(f"from {mart} where cutoff_at = ?", [CUTOFF.to_pydatetime()])


@pytest.fixture(scope="module")
def pumps(make_plant):
    return run(make_plant(), synthetic_log())


def test_the_backtest_forecasts_what_a_run_at_the_cutoff_does(pumps, plant):
    run(plant, synthetic_log(), as_of=CUTOFF, settings="backtest_cutoffs = 0")
    then = plant.query("from spares_forecast where horizon_days = 90 and basis <> 'none'")
    past = at_cutoff(pumps, "backtest_groups")
    assert list(past.component) == ["motor", "relay", "seal"]
    pd.testing.assert_frame_equal(past[FORECAST], then[FORECAST], rtol=1e-9)
    assets = plant.query(
        "select sum(expected_failures_90_days) as mean from failure_risks "
        "group by asset_id order by asset_id"
    )
    assert list(at_cutoff(pumps, "backtest_assets").expected_failures) == pytest.approx(
        assets["mean"]
    )


def test_changing_what_follows_a_cutoff_changes_no_forecast_made_at_it(pumps, plant):
    log = synthetic_log()
    later = log.started_at > CUTOFF
    log.loc[later, "meter_hours"] -= 200
    log.loc[log.ended_at > CUTOFF, "ended_at"] += pd.Timedelta(hours=5)
    log.loc[later & (log.asset_id == "P2"), "component"] = "shaft"
    log.loc[later, "kind"] = "corrective"
    newcomer = log[later & (log.asset_id == "P3")].assign(asset_id="NEW")
    run(plant, pd.concat([log, newcomer]))
    for mart in ("backtest_groups", "backtest_assets"):
        before, after = at_cutoff(pumps, mart), at_cutoff(plant, mart)
        pd.testing.assert_frame_equal(before[FORECAST], after[FORECAST], rtol=1e-12)
        assert after.actual_failures.sum() > before.actual_failures.sum()
    assert plant.query("from backtest_summary").unforeseen_failures.min() > 0


def test_actual_failures_and_the_plain_forecast_match_the_log(pumps):
    log = synthetic_log().query("component == 'seal' and kind == 'corrective'")
    seal = at_cutoff(pumps, "backtest_groups").set_index("component").loc["seal"]
    assert seal.actual_failures == log.started_at.between(CUTOFF, seal.period_end_at).sum()
    days = (CUTOFF - synthetic_log().started_at.min()) / pd.Timedelta(days=1)
    assert seal.plain_expected_failures == pytest.approx(
        (log.started_at <= CUTOFF).sum() / days * 90
    )


def test_each_kind_of_evidence_gets_its_forecast_and_says_so(pumps):
    spares = pumps.query("from spares_forecast where horizon_days = 365").set_index("component")
    assert "Assumes PM about every" in spares.reason["seal"]
    assert "parts count" in spares.reason["relay"]
    ((rate, usage),) = pumps.query(
        "select failure_rate_per_hour, (select sum(usage) from assets) "
        "from life_models where component = 'relay'"
    ).to_numpy()
    assert spares.expected_failures["relay"] == pytest.approx(rate * usage * 8760)
    assert spares.loc["frame", FORECAST].isna().all()
    unknown = pumps.query("from failure_risks where failure_chance_30_days is null")
    assert list(unknown.component) == ["frame"] * 12


def test_a_silent_asset_gets_no_forecast_unless_it_is_registered(plant):
    log = synthetic_log()
    silenced = log.asset_id.isin(["P1", "P5"]) & (log.started_at > START + pd.Timedelta(days=600))
    busy = log[~silenced & log.asset_id.isin(["P2", "P3"]) & (log.component == "motor")]
    busy = busy[busy.started_at < START + pd.Timedelta(days=600)]
    extra = [busy.assign(asset_id=asset, meter_hours=np.nan) for asset in ("P1", "P5")]
    run(plant, pd.concat([log[~silenced], *extra]), settings="backtest_cutoffs = 0")
    unknown = plant.query(
        "from failure_risks where component = 'motor' and failure_chance_90_days is null"
    )
    assert list(unknown.asset_id) == ["P5"]
    assert set(plant.query("from spares_forecast").assets) == {11}
    assert (
        plant.query("from notes where topic = 'forecasts'")
        .message[0]
        .startswith("No forecast for P5:")
    )


def test_a_large_log_is_tested_on_a_sample_and_says_so(plant):
    run(plant, synthetic_log(), settings="backtest_events = 150\npm_goes_on = false")
    summary = plant.query("from backtest_summary").iloc[0]
    assert 0 < summary.assets_tested < summary.assets_total == 12
    assert f"sample of {summary.assets_tested} of the 12 assets" in summary.verdict
    assert plant.query("from backtest_assets").asset_id.nunique() == summary.assets_tested
    assert plant.query("from spares_forecast").reason.str.contains("`pm_goes_on` is false").any()


@pytest.mark.parametrize(
    "files",
    [
        {},
        {"registers/experts.csv": "asset_type,component,expert,mean_life_hours\nfan,belt,a,900\n"},
        {"inbox/log.csv": "asset_id,started_at\nA,2024-01-01\n"},
        {"inbox/log.csv": "asset_id,started_at\nA,2024-01-01\nA,2024-02-01\nB,2024-03-01\n"},
    ],
)
def test_too_little_data_gets_an_explanation_and_no_scores(plant, files):
    for name, text in files.items():
        plant.write(name, text)
    plant.run(until=STEP)
    summary = plant.query("from backtest_summary")
    assert list(summary.cutoffs) == [0, 0]
    assert summary.skill.isna().all()
    assert summary.verdict.str.contains("too few failures").all()
    assert plant.query("from backtest_groups").empty
    assert plant.query("from backtest_assets").empty
    assert len(plant.query("from spares_forecast")) == 3 * ("inbox/log.csv" in files)


def test_the_command_prints_what_the_run_published(example):
    published = example.query("from backtest_summary")
    result = CliRunner().invoke(app, ["backtest", "--project", example.root, "--format", "json"])
    printed = pd.DataFrame(json.loads(result.stdout))
    assert list(printed.columns) == list(published.columns)
    assert list(printed.mean_absolute_error) == pytest.approx(published.mean_absolute_error)
    assert set(SCORE_NAMES) == set(published.columns) - {"level", "verdict"}


def test_the_command_explains_a_horizon_that_the_log_has_no_room_for(example):
    arguments = ["backtest", "--project", example.root, "--horizon-days", "3000"]
    result = CliRunner().invoke(app, arguments)
    assert result.exit_code == 0
    assert result.stdout.startswith("The log is too short to test 3000-day forecasts")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [({"cutoffs": 0}, "from 1 to 100"), ({"horizon_days": -5}, "from 1 to"), ({}, "wearline run")],
)
def test_wrong_use_is_refused(plant, arguments, words):
    with pytest.raises(UsageError, match=words):
        wearline.backtest(plant.root, **arguments)


def test_assets_of_a_real_log_are_told_apart(plant, shared_data):
    set_up("lifts", plant.root, shared_data)
    plant.run(until=STEP)
    assets = plant.query("from backtest_summary where level = 'asset'").iloc[0]
    assert assets.skill > 0
    assert assets.riskiest_tenth_share > 0.15
    assert 0.85 < assets.adjusted_coverage < 0.95
