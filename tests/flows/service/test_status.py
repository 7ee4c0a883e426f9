import errno
import json
from datetime import UTC, datetime, timedelta

import pytest
from typer.testing import CliRunner

from wearline.cli import app
from wearline.flows import run_state
from wearline.flows.inbox import file_stamp
from wearline.flows.run_context import RunRequest
from wearline.flows.run_state import RunRecord, update_state
from wearline.flows.running import run_pipeline
from wearline.flows.service import records
from wearline.flows.service.status import check_project, exit_status
from wearline.flows.store import run_lock
from wearline.schemas.errors import WearlineError

NIGHT = datetime(2024, 5, 1, 2, tzinfo=UTC)
MORNING = NIGHT + timedelta(hours=6)
GOOD_RUN = RunRecord(NIGHT, "published", 7, NIGHT + timedelta(minutes=1), NIGHT)


@pytest.fixture
def project(plant):
    plant.project.private.mkdir()
    update_state(plant.project, last_run=GOOD_RUN, last_good_run=GOOD_RUN)
    return plant.project


def status_of(project, now=MORNING):
    checks = check_project(project, now)
    return exit_status(checks), {check.name: check for check in checks}


def test_a_healthy_project_shows_its_last_and_next_run(project):
    status, checks = status_of(project)

    assert status == 0
    assert checks["last good run"].time == GOOD_RUN.finished_at
    assert checks["next run"].time == NIGHT + timedelta(days=1)


def test_a_project_that_never_published_is_failing(plant):
    assert status_of(plant.project)[0] == 1


def test_a_missed_night_is_failing_once_the_grace_is_over(project):
    assert status_of(project, NIGHT + timedelta(hours=29))[0] == 0
    assert status_of(project, NIGHT + timedelta(hours=31))[0] == 1


def test_a_weekly_schedule_is_not_overdue_midweek(plant, project):
    plant.write("wearline.toml", "[serve]\ncron = '0 2 * * WED'")
    assert status_of(project, NIGHT + timedelta(days=6))[0] == 0


def test_a_failed_run_shows_its_error(project):
    update_state(project, last_run=RunRecord(MORNING, "failed", error="The disk is full."))
    status, checks = status_of(project)

    assert (status, checks["last run"].detail) == (1, "The disk is full.")


def test_a_run_under_way_is_told_from_a_killed_one(project):
    update_state(project, last_run=RunRecord(MORNING, "running"))
    with run_lock(project, 0):
        assert status_of(project)[0] == 0
    assert status_of(project)[0] == 1


@pytest.mark.parametrize(
    ("change", "name"),
    [
        ({"refused": {"a.csv": "No start."}}, "refused file"),
        ({"silent_sources": ["a"]}, "silent source"),
    ],
)
def test_missing_input_is_a_warning(project, change, name):
    update_state(project, **change)
    status, checks = status_of(project)

    assert (status, checks[name].state) == (3, "warning")


def test_only_new_and_changed_files_are_waiting(plant, project):
    stamps = {n: file_stamp(plant.write(f"inbox/{n}", "x")) for n in ("same.csv", "changed.csv")}
    update_state(project, files=stamps)
    plant.write("inbox/changed.csv", "xy")
    plant.write("inbox/new.csv", "x")

    checks = check_project(project, MORNING)

    assert {c.detail for c in checks if c.name == "waiting file"} == {"changed.csv", "new.csv"}


def test_a_service_whose_heartbeat_has_stopped_is_failing(project):
    records.write_heartbeat(project, "http://me:password@prefect.test/api", False, is_ready=True)
    status, checks = status_of(project)
    assert status == 0
    assert checks["service"].detail.endswith("http://prefect.test")

    heartbeat = records.read_record(project, "heartbeat")
    records.write_record(project, "heartbeat", heartbeat | {"written_at": 0})
    assert status_of(project)[0] == 1

    records.write_record(project, "heartbeat", heartbeat | {"project_dir": "the original"})
    assert "Not running" in status_of(project)[1]["service"].detail


@pytest.mark.parametrize("settings", ["[serve", "[serve]\ncron = 'nightly'", "colour = 1"])
def test_wrong_settings_are_told_in_json_too(plant, settings):
    plant.write("wearline.toml", settings)
    ended = CliRunner().invoke(app, ["status", "--project", str(plant.root), "--format", "json"])

    assert ended.exception.exit_status == 2
    (row,) = json.loads(ended.stdout)
    assert (row["check"], row["state"]) == ("settings", "failing")
    assert "wearline.toml" in row["detail"]


def test_a_run_that_meets_a_full_disk_at_once_still_shows_as_failed(project, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(run_state, "write_atomically", refuse)
        with pytest.raises(WearlineError, match="disk is full"):
            run_pipeline(RunRequest(project.root))
    status, checks = status_of(project)
    assert status == 1
    assert "disk is full" in checks["last run"].detail

    update_state(project, last_run=GOOD_RUN)
    assert status_of(project)[0] == 0


def test_the_command_prints_json_and_exits_for_a_monitor(project):
    ended = CliRunner().invoke(app, ["status", "--project", str(project.root), "--format", "json"])

    assert ended.exit_code == 1
    rows = {row["check"]: row for row in json.loads(ended.stdout)}
    assert rows["last good run"]["state"] == "failing"
    assert rows["last good run"]["time"] == "2024-05-01T02:01:00+00:00"
