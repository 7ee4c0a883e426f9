"""Ctrl-C, a signal and the time limit end a run, and none is told as a fault in Wearline."""

import os
import signal
import sys
import threading
import time
from datetime import UTC, datetime

import duckdb
import pytest

from tests.flows.operations import Receiver
from wearline.flows import running, stopping
from wearline.flows.launch import launch
from wearline.flows.pipeline import Step
from wearline.flows.run_context import RunRequest
from wearline.flows.run_state import read_state
from wearline.flows.service import notices
from wearline.flows.service.status import check_project
from wearline.flows.service.watcher import read_seen
from wearline.schemas.errors import TimeLimitError

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")


def in_a_query(context):
    context.execute("select sum(range % 7) from range(1e15::bigint)").fetchall()


def in_a_wait(context):
    time.sleep(300)


def in_a_library_that_wraps_it(context):
    try:
        time.sleep(300)
    except BaseException as error:
        raise RuntimeError("could not fit") from error


def in_a_library_that_swallows_it(context):
    try:
        time.sleep(300)
    except BaseException:
        return


PLACES = [in_a_query, in_a_wait, in_a_library_that_wraps_it, in_a_library_that_swallows_it]


@pytest.fixture
def receiver(plant):
    with Receiver() as receiver:
        plant.write("wearline.toml", f"[serve]\nwebhook_url = '{receiver.url}'\n")
        yield receiver


@pytest.fixture(autouse=True)
def _ctrl_c_as_in_a_terminal():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def run_only(function, plant, monkeypatch, on_step=None):
    # As an extra, since a failure of one of those is otherwise passed over.
    steps = (Step(function, "Working", extra_marts=("system_curves",)), Step(pytest.fail, "Next"))
    monkeypatch.setattr(running, "STEPS", steps)
    launch(RunRequest(plant.root, scheduled=True), on_step)


def stored_statuses(plant):
    with duckdb.connect(plant.project.store, read_only=True) as store:
        return [status for (status,) in store.execute("select status from runs").fetchall()]


@pytest.mark.parametrize(
    ("number", "ending", "place"),
    [
        *((signal.SIGINT, KeyboardInterrupt, place) for place in PLACES),
        (signal.SIGTERM, SystemExit, in_a_query),
    ],
)
def test_a_signal_is_an_interruption(plant, receiver, monkeypatch, caplog, number, ending, place):
    def signal_soon(step):
        threading.Timer(0.1, signal.pthread_kill, [threading.get_ident(), number]).start()

    with pytest.raises(ending):
        run_only(place, plant, monkeypatch, signal_soon)

    assert read_state(plant.project).last_run.status == "interrupted"
    assert stored_statuses(plant) == ["interrupted"]
    assert caplog.messages == [
        "The run was stopped before it could finish. The last results stand."
    ]
    assert receiver.received == []
    assert "wearline.toml" in read_seen(plant.project)  # so the service does not start it again


@pytest.mark.parametrize("place", [in_a_query, in_a_library_that_swallows_it])
def test_the_time_limit_fails_the_run_with_a_notice(plant, receiver, monkeypatch, place):
    with plant.project.settings_file.open("a") as settings:
        settings.write("[run]\ntime_limit_minutes = 0.015")

    with pytest.raises(TimeLimitError):
        run_only(place, plant, monkeypatch)

    (told,) = receiver.of(notices.RUN_FAILED)
    assert "time limit of 0.015 minutes" in told["text"]
    checks = {check.name: check for check in check_project(plant.project, datetime.now(UTC))}
    assert "time limit" in checks["last run"].detail


def test_a_run_that_hears_nothing_tells_of_it_and_ends_its_process(plant, receiver, monkeypatch):
    with plant.project.settings_file.open("a") as settings:
        settings.write("[run]\ntime_limit_minutes = 0.005")
    exits, ended = [], threading.Event()
    monkeypatch.setattr(stopping, "GRACE_SECONDS", 0.1)
    monkeypatch.setattr(stopping, "_interrupt_main_thread", lambda: None)
    monkeypatch.setattr(os, "_exit", lambda status: (exits.append(status), ended.set()))

    def stuck(*_):
        assert ended.wait(60)
        assert read_state(plant.project).last_run.status == "failed"
        assert "time limit" in receiver.of(notices.RUN_FAILED)[0]["text"]
        raise SystemExit

    monkeypatch.setattr(running, "_run", stuck)
    with pytest.raises(SystemExit):
        launch(RunRequest(plant.root))
    assert exits == [1]
