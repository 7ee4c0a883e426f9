"""Every public log goes through a whole run, and none of its rows is lost."""

import csv
import re

import pytest

from tests.shared_logs import FILES, SETTINGS, set_up
from wearline.flows.inspecting import try_reading

# Rows ignored and quarantined, as the logs' own documentation describes them.
SET_ASIDE = {
    "lifts": (0, 0),
    "computers": (0, 126),
    "excavators": (0, 1),
    "turbines": (140, 0),
    "solar": (0, 1),
}


@pytest.fixture(scope="module")
def run_on(make_plant, shared_data):
    plants = {}

    def run_on(name):
        if name not in plants:
            plants[name] = make_plant()
            set_up(name, plants[name].root, shared_data)
            plants[name].run()
        return plants[name]

    return run_on


def count_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return sum(not row[0].startswith("#") for row in csv.reader(file)) - 1


@pytest.mark.parametrize("name", SETTINGS)
def test_all_rows_are_accounted_for(run_on, name):
    plant = run_on(name)
    loads = plant.query("select * from loads").set_index("file")
    assert set(loads.status) == {"loaded"}
    in_files = {path.name: count_rows(path) for path in plant.project.inbox.iterdir()}
    counted = loads.rows_loaded + loads.rows_duplicate + loads.rows_ignored + loads.rows_quarantined
    assert counted.to_dict() == in_files
    assert (loads.rows_ignored.sum(), loads.rows_quarantined.sum()) == SET_ASIDE[name]
    assert len(plant.query("select * from quarantine")) == SET_ASIDE[name][1]
    assert (plant.project.latest_reports / "index.html").exists()


@pytest.mark.parametrize("name", ["lifts", "computers", "excavators", "solar"])
def test_with_no_settings_a_log_is_read_as_its_settings_read_it(plant, shared_data, name):
    def read():
        found = try_reading(plant.project, max((shared_data / name).glob(FILES[name])))
        rows = found.trial.first_rows.select(["asset_id", "cost"]).to_pydict()
        return rows, found.trial.summary.rows_loaded, round(found.trial.stopped_hours or 0, -1)

    inferred = read()
    plant.write("wearline.toml", re.sub("timezone.*", "", SETTINGS[name]))
    assert inferred == read()


@pytest.mark.parametrize("name", ["outages-2018-04-03.csv", "outages-2018-05-22.csv"])
def test_with_no_settings_a_lift_with_no_end_is_still_down(plant, shared_data, name):
    assert try_reading(plant.project, shared_data / "lifts" / name).source.blank_end is None


def test_the_chillers_give_the_known_answers_with_no_settings(plant, shared_data):
    trial = try_reading(plant.project, shared_data / "chillers" / "work-orders.csv").trial
    assert (trial.assets, trial.stopped_hours) == (11, 12_747.5)
    assert trial.rows_by_kind == {"preventive": 4249 - 720, "corrective": 720}


def test_the_shifted_excavator_row_can_be_found_in_the_file(run_on):
    plant = run_on("excavators")
    (row,) = plant.query("select * from quarantine").itertuples()
    lines = (plant.project.inbox / row.file).read_text(encoding="utf-8").splitlines()
    assert lines[row.row_number - 1] == row.raw_row
    assert "is not a number" in row.reason


def test_keywords_give_the_excavators_a_life_model_for_each_system(run_on):
    plant = run_on("excavators")
    models = plant.query("select component from life_models where basis = 'field'")
    assert {"bucket", "engine", "hydraulic system"} <= set(models.component)
    assert plant.query("select availability from asset_kpis").availability.isna().all()


def test_the_turbines_are_named_by_their_preambles(run_on):
    events = run_on("turbines").query("select distinct asset_id from events order by 1")
    assert events.asset_id.tolist() == ["Kelmarsh 1", "Kelmarsh 2"]


def test_the_lift_exports_delivered_in_turn_give_the_known_answers(plant, shared_data):
    set_up("lifts", plant.root, shared_data)
    later = plant.project.inbox / "outages-2018-05-22.csv"
    held = later.rename(plant.root / later.name)
    plant.run(until="observe_assets")
    held.rename(later)
    # The known answers count every open row, and one of them is 35 days old.
    plant.write("wearline.toml", SETTINGS["lifts"] + "[observation]\nopen_limit_days = 36")
    plant.run(as_of="2018-05-23")
    events = plant.query("from events")
    assert (len(events), events.asset_id.nunique(), events.is_open.sum()) == (4359, 280, 8)
    assert len(plant.query("from superseded_events where ended_at is null")) == 9
    assert events.duration_hours.sum() == pytest.approx(27_537.27, abs=0.005)
    for mart in ("outages", "asset_kpis", "monthly_kpis"):
        down_hours = plant.query(f"from {mart}").downtime_hours.sum()
        assert down_hours == pytest.approx(27_180.29, abs=0.005)


def test_the_lift_that_is_open_past_the_default_limit_is_left_out_and_named(plant, shared_data):
    set_up("lifts", plant.root, shared_data)
    plant.run(as_of="2018-05-23", until="classify_outages")
    assert plant.query("from events where duration_hours is null").asset_id.tolist() == ["EL324"]
    its_hours = 34 * 24 + 22 + 21 / 60
    summed_hours = plant.query("from events").duration_hours.sum()
    assert summed_hours == pytest.approx(27_537.27 - its_hours, abs=0.005)
    message = plant.query("from notes where topic = 'open outages'").message.item()
    assert "EL324" in message
    assert "open_limit_days" in message
