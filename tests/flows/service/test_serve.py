"""`wearline serve` against a real Prefect server on loopback, which all of these tests share."""

import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import httpx
import psutil
import pytest

from tests.flows.operations import (
    WITHOUT_EXTRAS,
    Receiver,
    files_holding,
    listening_hosts,
    small_log,
    still_running,
    wait_for,
)
from wearline.flows import pipeline, running
from wearline.flows.launch import launch
from wearline.flows.pipeline import STEPS
from wearline.flows.run_context import RunRequest
from wearline.flows.run_state import read_state
from wearline.flows.service import attempt, notices
from wearline.flows.service.password import generated_login, password_file
from wearline.flows.service.records import log_path, read_heartbeat, service_dir, write_heartbeat
from wearline.flows.service.status import check_project
from wearline.flows.service.watcher import read_seen, take_snapshot, unseen
from wearline.flows.store import run_lock
from wearline.schemas.errors import UsageError

pytestmark = pytest.mark.xdist_group("serve")
needs_signals = pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")


def command(plant, *arguments):
    return [sys.executable, "-m", "wearline", *arguments, "--project", str(plant.root)]


def environment(plant, host):
    """With a `host`, the server of that service stands for one that the user already has."""
    if host is None:
        return None
    shared = {"PREFECT_API_URL": host.api_url, "PREFECT_API_AUTH_STRING": host.login}
    return {**os.environ, "DO_NOT_TRACK": "1", "PREFECT_HOME": str(plant.root / "home"), **shared}


def set_up(plant, **serve):
    serve = {"cron": "", "settle_seconds": 2, **serve}
    lines = ["[serve]", *(f"{key} = {json.dumps(value)}" for key, value in serve.items())]
    plant.write("wearline.toml", "\n".join([WITHOUT_EXTRAS, *lines]))


class Service:
    # One for all, since making a client costs more than most calls.
    _client = httpx.Client(timeout=120, trust_env=False, headers={"Connection": "close"})

    def __init__(self, plant, process, host):
        self.plant = plant
        self.process = process

        def heartbeat():
            assert process.poll() is None, process.stdout.read()
            beat = read_heartbeat(plant.project)
            return beat and beat.is_alive and beat.is_ready and beat

        self.api_url = wait_for(heartbeat, "the service to start").api_url
        self.login = host.login if host else generated_login(plant.project)

    def processes(self):
        parent = psutil.Process(self.process.pid)
        return [parent, *parent.children(recursive=True)]

    def api(self, path, body=None):
        method = "GET" if body is None else "POST"
        url = f"{self.api_url}/{path}"
        login = tuple(self.login.split(":"))
        response = self._client.request(method, url, json=body, auth=login)
        return response.raise_for_status().json()

    def flow_runs(self, plant=None):
        """Those that are due or past, oldest first."""
        now = datetime.now(UTC).isoformat()
        query = {"flow_runs": {"expected_start_time": {"before_": now}}}
        runs = self.api("flow_runs/filter", query | {"sort": "EXPECTED_START_TIME_ASC"})
        root = str((plant or self.plant).project.root)
        return [run for run in runs if run["parameters"]["project_dir"] == root]

    def task_runs(self, flow_run, count):
        def finished():  # The server records task runs a moment after they happen.
            query = {"flow_runs": {"id": {"any_": [flow_run["id"]]}}}
            tasks = self.api("task_runs/filter", query | {"sort": "EXPECTED_START_TIME_ASC"})
            return sum(task["end_time"] is not None for task in tasks) >= count and tasks

        return wait_for(finished, "the task runs")

    def artifact(self, flow_run):
        query = {"flow_run_id": {"any_": [flow_run["id"]]}, "type": {"any_": ["markdown"]}}
        (artifact,) = self.api("artifacts/filter", {"artifacts": query})
        return artifact["data"]

    def events(self, name, plant=None):
        subject = notices.resource((plant or self.plant).project)["prefect.resource.id"]
        query = {"filter": {"event": {"name": [name]}, "resource": {"id": [subject]}}}
        return wait_for(lambda: self.api("events/filter", query)["events"], name)

    def wait_until_idle(self):
        project = self.plant.project

        def is_idle():
            is_seen = not unseen(take_snapshot(project), read_seen(project))
            ended = ("COMPLETED", "FAILED", "CRASHED", "CANCELLED")
            return is_seen and all(run["state_type"] in ended for run in self.flow_runs())

        wait_for(is_idle, "the runs to end")
        return self.flow_runs()

    def wait_until_running(self):
        wait_for(lambda: any(r["state_type"] == "RUNNING" for r in self.flow_runs()), "a run")


@contextmanager
def serving(plant, host=None):
    with subprocess.Popen(
        command(plant, "serve"),
        env=environment(plant, host),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        try:
            yield Service(plant, process, host)
        finally:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(timeout=60)
            process.kill()


@pytest.fixture(scope="module")
def receiver():
    with Receiver() as receiver:
        yield receiver


@pytest.fixture(scope="module")
def service(make_plant, receiver):
    plant = make_plant()
    set_up(plant, webhook_url=receiver.url)
    plant.write("inbox/first.csv", small_log("P1"))
    with serving(plant) as service:
        yield service


def assets_in(plant):
    return set(plant.query("select asset_id from events").asset_id)


def test_a_start_takes_in_what_is_waiting_with_a_task_for_each_step(service):
    run = service.wait_until_idle()[0]

    assert run["state_type"] == "COMPLETED"
    assert "P1" in assets_in(service.plant)
    tasks = service.task_runs(run, len(STEPS))
    assert [(task["name"], task["empirical_policy"]["retries"]) for task in tasks] == [
        (step.name, step.retries) for step in STEPS
    ]
    assert "6 events and 6 failures on 1 asset" in service.artifact(run)
    (source,) = service.plant.query("select source from sources where is_silent").source
    assert service.events(notices.SOURCE_SILENT)[-1]["payload"]["details"]["sources"] == [source]


def test_the_server_is_private_and_shows_its_ui(service):
    assert listening_hosts(service.processes()) == {"127.0.0.1"}
    settings = service.api("admin/settings")
    assert settings["server"]["analytics_enabled"] is False
    assert settings["home"] == str(service.plant.project.private / "prefect")
    with httpx.Client(trust_env=False, timeout=120, follow_redirects=True) as client:
        assert "Prefect Server" in client.get(service.api_url.removesuffix("api")).text
        answer = client.get(f"{service.api_url}/health", headers={"Origin": "https://example.org"})
        assert client.post(f"{service.api_url}/deployments/filter").status_code == 401
    assert "access-control-allow-origin" not in answer.headers
    (check, *_) = check_project(service.plant.project, datetime.now(UTC))
    assert service.api_url.removesuffix("/api") in check.detail


def test_the_password_is_in_a_private_file_that_the_log_only_names(service):
    path, log = password_file(service.plant.project), log_path(service.plant.project).read_text()

    assert len(service.login) > 30
    assert sys.platform == "win32" or path.stat().st_mode & 0o777 == 0o600
    assert f"To log in, paste the whole line that is in {path}" in log
    assert files_holding(service.plant.root, service.login.partition(":")[2]) == [path]


def test_a_burst_gives_one_run_and_a_file_during_it_another(service, receiver):
    plant, page = service.plant, service.plant.project.latest_reports / "index.html"
    runs_before, page_before = len(service.wait_until_idle()), page.read_bytes()
    archived_before = set(plant.project.archive.rglob("*"))

    for asset in ("B1", "B2", "B3"):
        plant.write(f"inbox/{asset}.csv", small_log(asset))
    plant.write("inbox/menu.csv", "dish,price\nsoup,4\n")
    wait_for(lambda: set(plant.project.archive.rglob("*")) - archived_before, "the inbox's scan")
    plant.write("inbox/late.csv", small_log("LATE"))
    assert read_state(plant.project).last_run.status == "running"
    new_runs = service.wait_until_idle()[runs_before:]

    assert [run["state_type"] for run in new_runs] == ["COMPLETED", "COMPLETED"]
    assert {run["created_by"]["type"] for run in new_runs} == {"AUTOMATION"}
    assert assets_in(plant) >= {"B1", "B2", "B3", "LATE"}
    assert page.read_bytes() != page_before
    assert b"LATE" in page.read_bytes()
    event = service.events(notices.FILE_REFUSED)[0]
    assert event["payload"]["details"]["files"][0]["file"] == "menu.csv"
    assert event["id"] in [body["id"] for body in receiver.of(notices.FILE_REFUSED)]


ZONE = ZoneInfo("Asia/Kathmandu")


def set_cron(service, receiver, cron):
    set_up(service.plant, webhook_url=receiver.url, timezone=ZONE.key, cron=cron, on_arrival=False)


@pytest.fixture(scope="module")
def scheduled_times(service, receiver):
    """The tests of other projects run while the first of these times comes round."""
    service.wait_until_idle()
    now = datetime.now(ZONE)
    # A second time, in case a slow machine registers the schedule after the first.
    times = [(now + timedelta(seconds=s)).replace(second=0, microsecond=0) for s in (70, 310)]
    minutes, hours = (",".join({f"{t:{field}}" for t in times}) for field in ("%M", "%H"))
    set_cron(service, receiver, f"{minutes} {hours} * * *")
    return times


@pytest.mark.usefixtures("scheduled_times")
def test_a_run_by_hand_is_a_quiet_flow_run_that_retries_and_keeps_its_error(
    service, plant, monkeypatch, capfd
):
    plant.write("inbox/log.csv", small_log("P1"))
    plant.write("registers/assets.csv", "asset_id,utilisation\nP1,lots\n")
    # As if that service were this project's, so that the run has to find its password too.
    service_dir(plant.project).mkdir(parents=True)
    write_heartbeat(plant.project, service.api_url, owns_server=True, is_ready=True)
    password_file(plant.project).write_text(service.login)
    monkeypatch.setattr(attempt, "RETRY_WAITS_SECONDS", (0.1,))
    faults = [PermissionError("the file is open in Excel")]

    class BusyOnce(pipeline.Step):
        def __call__(self, build):
            if faults:
                raise faults.pop()
            super().__call__(build)

    monkeypatch.setattr(running, "STEPS", (BusyOnce(**vars(STEPS[0])), *STEPS[1:]))

    with pytest.raises(UsageError, match="utilisation"):
        launch(RunRequest(plant.root))

    (run,) = service.flow_runs(plant)
    assert run["state_type"] == "FAILED"
    # Once more for the busy file, and not again for the wrong register.
    assert [task["run_count"] for task in service.task_runs(run, 1)] == [2]
    assert "utilisation" in service.artifact(run)
    assert "utilisation" in service.events(notices.RUN_FAILED, plant)[0]["payload"]["text"]
    assert capfd.readouterr() == ("", "")


def test_a_second_service_for_the_project_is_refused(service):
    second = subprocess.run(command(service.plant, "serve"), capture_output=True, text=True)

    assert second.returncode == 2
    assert "already being served" in second.stderr
    assert read_heartbeat(service.plant.project).is_alive


def test_a_busy_port_is_named(plant):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        ended = subprocess.run(command(plant, "serve", "--port", port), capture_output=True)

    assert ended.returncode == 2
    assert f"Port {port} is in use" in ended.stderr.decode()


def test_a_killed_service_leaves_no_process_and_a_restart_catches_up(service, plant):
    set_up(plant)
    # A register, since a log would have the run import Great Expectations.
    plant.write("registers/assets.csv", "asset_id\nBEFORE\n")
    # The held lock keeps the run alive until the kill.
    with run_lock(plant.project, 0), serving(plant, service) as first:
        first.wait_until_running()
        processes = first.processes()
        first.process.kill()
        wait_for(lambda: not still_running(processes), "the orphans to end")
    (check, *_) = check_project(plant.project, datetime.now(UTC))
    assert check.state == "failing"

    plant.write("registers/assets.csv", "asset_id\nBEFORE\nMEANWHILE\n")
    with serving(plant, service) as second:
        runs = second.wait_until_idle()

    assert [run["state_type"] for run in runs] == ["CRASHED", "COMPLETED"]
    assert set(plant.query("from assets").asset_id) == {"BEFORE", "MEANWHILE"}


@needs_signals
def test_a_work_pool_gets_the_runs_and_ctrl_c_leaves_no_process(service, plant):
    service.api("work_pools/", {"name": "plant", "type": "process"})
    set_up(plant, work_pool="plant")
    plant.write("inbox/log.csv", small_log("P1"))

    with serving(plant, service) as pooled:
        (run,) = wait_for(pooled.flow_runs, "the run to be queued")
        processes = pooled.processes()
        pooled.process.send_signal(signal.SIGINT)
        assert pooled.process.wait() == 0

    assert not still_running(processes)
    assert (run["work_pool_name"], run["state_type"]) == ("plant", "SCHEDULED")
    deployment = service.api(f"deployments/{run['deployment_id']}")
    assert deployment["entrypoint"] == "wearline.flows.service.flow.unattended_run"
    assert deployment["paused"] is False


def test_a_new_cron_gives_a_run_as_of_its_time_in_its_zone(service, receiver, scheduled_times):
    def nightly_runs():
        return [run for run in service.flow_runs() if run["auto_scheduled"] and run["start_time"]]

    (started, *_) = wait_for(nightly_runs, "the scheduled run")
    set_cron(service, receiver, "")
    wait_for(lambda: nightly_runs()[0]["end_time"], "the scheduled run to end")

    assert nightly_runs()[0]["state_type"] == "COMPLETED"
    scheduled_at = datetime.fromisoformat(started["expected_start_time"])
    assert scheduled_at in scheduled_times
    assert scheduled_at in list(service.plant.query("select as_of from runs").as_of)


@needs_signals
def test_a_run_that_is_cancelled_in_prefect_is_no_failure(service, receiver):
    plant, failures = service.plant, len(receiver.of(notices.RUN_FAILED))
    slow = plant.write("sql/slow.sql", "select sum(range % 7) as n from range(1e15::bigint)")
    key = notices.project_key(plant.project)
    deployment = service.api(f"deployments/name/wearline/{key}-on-arrival")
    run = service.api(f"deployments/{deployment['id']}/create_flow_run", {})

    def is_building_marts():
        tasks = service.api("task_runs/filter", {"flow_runs": {"id": {"any_": [run["id"]]}}})
        return "build_marts" in [task["name"] for task in tasks]

    wait_for(is_building_marts, "the slow query")
    service.api(f"flow_runs/{run['id']}/set_state", {"state": {"type": "CANCELLING"}})
    wait_for(lambda: service.api(f"flow_runs/{run['id']}")["state_type"] == "CANCELLED", "its end")
    wait_for(lambda: read_state(plant.project).last_run.status != "running", "its record", 60)
    slow.unlink()

    assert read_state(plant.project).last_run.status == "interrupted"
    assert len(receiver.of(notices.RUN_FAILED)) == failures
    log = log_path(plant.project).read_text()
    assert "cancelled in Prefect" in log
    assert "fault in Wearline" not in log
    assert "The run failed" not in log


@needs_signals
def test_a_dead_run_is_told_and_redone_and_sigterm_leaves_no_process(service, receiver):
    """Last in the file, since it stops the shared service."""
    plant = service.plant
    with run_lock(plant.project, 400):
        set_up(plant, webhook_url=receiver.url)
        service.wait_until_running()
        (run_process,) = (p for p in service.processes() if "--multiprocessing-fork" in p.cmdline())
        run_process.kill()
        (told,) = wait_for(lambda: receiver.of(notices.RUN_FAILED), "word of the crash")
        assert "process was stopped" in told["text"]

        service.wait_until_running()
        processes = service.processes()
        service.process.terminate()
        assert service.process.wait() == 0

    assert len(processes) >= 4  # The service, its server, its runner and the run.
    assert not still_running(processes)
    assert read_heartbeat(plant.project) is None
    assert "Traceback" not in service.process.stdout.read()
