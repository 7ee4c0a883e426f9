"""An inferred reading through whole runs: shown, pinned, changed and accepted."""

import json
import shlex
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from benchmarks.exports import Verdict, judge, read_log
from tests.released_project import archive_path
from wearline.cli import app
from wearline.flows.inspecting import accept_reading, try_reading

CASES = Path(__file__).parents[2] / "cases"
ANSWERS = json.loads((CASES / "exports" / "answers.json").read_text(encoding="utf-8"))
HEADER = "Kit ref,Went off,Came back,Sort,What we saw"


def export(days, header=HEADER, sort="Repair", more=""):
    rows = [
        f"PU-{day % 3},2024-01-{day:02} {day % 9 + 6:02}:00,2024-01-{day:02} {day % 9 + 8:02}:00,"
        f"{'Routine' if day % 4 == 0 else sort},seal leak number {day}{more}"
        for day in days
    ]
    return "\n".join([header, *rows, ""])


def take_in(plant):
    plant.run(until="observe_assets")
    return plant.query("select asset_id, kind, description from int_versions_current")


def codes(plant):
    return {note.code for note in plant.context.notes}


@pytest.mark.parametrize("name", ANSWERS)
def test_each_synthetic_export_is_read_rightly(name):
    assert judge(ANSWERS[name], read_log(CASES / "exports" / name)) == (Verdict.RIGHT, [])


def test_an_order_that_is_done_with_no_end_is_not_still_down(plant):
    shutil.copytree(CASES / "advice" / "done-with-no-end", plant.root, dirs_exist_ok=True)
    plant.run(until="classify_outages")
    found = plant.query(
        "select downtime_hours, untimed_outages from asset_kpis where asset_id = 'M1'"
    )
    assert found.values.tolist() == [[4, 1]]


def test_a_run_shows_its_reading_until_the_printed_command_confirms_it(plant):
    plant.write("wearline.toml", "# Our plant\ntimezone = 'UTC'  # on purpose\n")
    plant.write("inbox/stops 2024-01.csv", export(range(1, 21)))
    before = take_in(plant)
    readings = plant.query("from readings").set_index("field")
    assert readings.read_from["asset_id"] == "Kit ref"
    assert set(readings.basis) == {"inferred"}
    assert 'Preventive: "Routine"' in readings.evidence["kind"]

    (warning,) = (note for note in plant.context.notes if note.code == "reading_unconfirmed")
    command = shlex.split(warning.message.partition("run: wearline ")[2])
    assert CliRunner().invoke(app, command, catch_exceptions=False).exit_code == 0
    assert plant.project.settings_file.read_text().startswith("# Our plant\ntimezone = 'UTC'  # on")
    assert sorted(take_in(plant).values.tolist()) == sorted(before.values.tolist())
    assert set(plant.query("from readings").basis) == {"setting"}
    assert "reading_unconfirmed" not in codes(plant)

    # The block takes a file with its columns under any name.
    plant.write("inbox/copy from Ops.csv", export(range(15, 23)))
    assert len(take_in(plant)) == 22


def test_a_thin_later_export_is_read_as_the_first_was(plant):
    plant.write("inbox/january.csv", export(range(1, 21)))
    take_in(plant)
    plant.write("inbox/late.csv", export([20, 21], sort="Annual inspection"))
    events = take_in(plant).set_index("description")
    assert len(events) == 21
    assert events.kind["seal leak number 21"] == "inspection"
    assert "columns_changed" not in codes(plant)


def test_files_that_arrive_together_get_one_reading(plant):
    plant.write("inbox/a.csv", export([20, 21]))
    plant.write("inbox/b.csv", export(range(1, 21)))
    assert len(take_in(plant)) == 21


@pytest.mark.parametrize("is_confirmed", [False, True])
def test_a_change_of_columns_is_named_and_doubles_no_event(plant, is_confirmed):
    path = plant.write("inbox/january.csv", export(range(1, 21)))
    take_in(plant)
    if is_confirmed:
        accept_reading(plant.project, try_reading(plant.project, path))
    header = HEADER.replace("Came back", "Restored") + ",Failed part"
    plant.write("inbox/february.csv", export(range(10, 26), header, more=",seal"))
    assert len(take_in(plant)) == 25
    assert plant.query("select count(ended_at) from int_versions_current").values.item() == 25
    (change,) = (note for note in plant.context.notes if note.code == "columns_changed")
    assert '"Came back"' in change.message


@pytest.mark.parametrize("is_format_1", [False, True])
def test_an_export_that_gains_a_key_doubles_no_event(plant, is_format_1):
    rows = [f"Press 1,2024-0{month}-15,30" for month in range(1, 5)]
    plant.write("inbox/a.csv", "\n".join(["Machine,Date,Downtime (min)", *rows[:3]]))
    plant.run(until="take_in_logs")
    if is_format_1:
        plant.context.execute(
            "update store.deliveries set predates_inference = true, reading = null"
        )
    keyed = [f"W{number},{row}" for number, row in enumerate(rows[1:])]
    plant.write("inbox/b.csv", "\n".join(["Work order,Machine,Date,Downtime (min)", *keyed]))
    assert len(take_in(plant)) == 4
    assert "columns_changed" in codes(plant)


def test_two_systems_order_numbers_do_not_replace_one_another(plant):
    for name, header in (("Press", "Ticket,Machine,Start"), ("Van", "WO,Vehicle,Failure date")):
        rows = [f"{500 + day},{name} {day % 2},2024-01-{day:02} 08:00" for day in range(1, 7)]
        plant.write(f"inbox/{name}.csv", "\n".join([header, *rows]))
    assert len(take_in(plant)) == 12
    assert plant.query("from sources").source.tolist() == ["log", "log_2"]


def test_a_change_keeps_the_rest_of_the_block_and_its_comments(plant):
    plant.write(
        "wearline.toml",
        """
        [[source]]
        name = "pumps"  # the old sheet
        [source.columns]
        asset_id = "Kit ref"  # not the serial
        [report]
        currency = "EUR"
        """,
    )
    path = plant.write("inbox/log.csv", export(range(1, 21)))
    for change in ("kinds.inspection=Routine", "description=[]"):
        accept_reading(plant.project, try_reading(plant.project, path, [change]))
    text, settings = plant.project.settings_file.read_text(), plant.project.load_settings()
    assert all(comment in text for comment in ("# the old sheet", "# not the serial"))
    assert (settings.report.currency, len(settings.source)) == ("EUR", 1)
    events = take_in(plant)
    assert events.kind.value_counts().to_dict() == {"corrective": 15, "inspection": 5}
    assert events.description.isna().all()


def test_two_stops_of_one_day_are_two_and_match_the_next_export(plant):
    def sheet(days):
        rows = [
            f"M{d % 2},2024-01-{d:02},{shift},30,jam" for d in days for shift in ("Day", "Night")
        ]
        return "\n".join(["Machine,Date,Shift,Downtime (min),Problem", *rows])

    plant.write("inbox/first.csv", sheet(range(1, 11)))
    assert len(take_in(plant)) == 20
    plant.write("inbox/second.csv", sheet(range(6, 16)))
    assert len(take_in(plant)) == 30


def test_a_format_1_project_keeps_its_reading_until_another_is_accepted(plant):
    shutil.unpack_archive(archive_path(1), plant.root)
    header = "event_id,asset_id,started_at,ended_at,What we saw"
    path = plant.write("inbox/more.csv", f"{header}\n9,B,2024-03-20,2024-03-21,oil leak at seal\n")
    kept = take_in(plant)
    assert len(kept) == 3
    assert kept.description.isna().all()
    assert "reading_unconfirmed" not in codes(plant)

    accept_reading(plant.project, try_reading(plant.project, path))
    accepted = take_in(plant)
    assert (len(accepted), accepted.description.count()) == (3, 1)


def test_inference_can_be_turned_off(plant):
    plant.write("wearline.toml", "[intake]\ninfer = false\n")
    plant.write("inbox/log.csv", export(range(1, 21)))
    assert "No column is known to hold asset_id" in plant.run(until="take_in_logs").refused[0][1]
