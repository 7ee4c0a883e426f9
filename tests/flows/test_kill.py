"""Whatever stops a run, the last results stay whole, and the next run finishes the work.

The runs of a test share one project and each brings a new log, so each has work to lose, and each
must also recover from the one before. The end state is held to a project that was never harmed.
"""

import errno
import multiprocessing
import shutil
import sys
import zipfile
from datetime import UTC, datetime

import pytest

from tests.flows import doomed_runs
from tests.flows.operations import WITHOUT_EXTRAS, results_of, small_log
from wearline.flows.files import sha256_of
from wearline.flows.pipeline import STEPS
from wearline.flows.service.status import check_project, exit_status

AS_OF = datetime(2024, 12, 1, tzinfo=UTC)
EVENTS_PER_LOG = 6
SLOW_IMPORTS = [
    "great_expectations",
    "scipy.stats",
    "wearline.transforms.report.workbook",
]


@pytest.fixture(scope="module")
def run_apart():
    """Runs a function in a new process. Forking from a server spares each the slow imports."""
    if sys.platform == "win32":
        context = multiprocessing.get_context("spawn")
    else:
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload([doomed_runs.__name__, *SLOW_IMPORTS])

    def run(function, plant, *arguments):
        process = context.Process(target=function, args=(plant.project.root, AS_OF, *arguments))
        process.start()
        process.join()
        return process.exitcode

    return run


@pytest.fixture
def published(plant):
    plant.write("wearline.toml", WITHOUT_EXTRAS)
    deliver(plant)
    plant.run(AS_OF)
    return plant


def deliver(plant):
    number = len(list(plant.project.inbox.iterdir()))
    plant.write(f"inbox/log-{number:02}.csv", small_log(f"P{number:02}", EVENTS_PER_LOG))


def published_files(plant):
    reports = plant.project.latest_reports.glob("[!.]*")
    return {path.name: sha256_of(path) for path in [plant.project.warehouse, *reports]}


def assert_whole(plant):
    latest = plant.project.latest_reports
    assert (latest / "index.html").read_text(encoding="utf-8").rstrip().endswith("</html>")
    with zipfile.ZipFile(latest / "kpis.xlsx") as workbook:
        assert workbook.testzip() is None
    loaded = plant.query("select sum(rows_loaded) as n from loads").n[0]
    assert len(plant.query("select event_id from events")) == loaded > 0


def assert_next_run_finishes(plant, make_plant):
    plant.run(AS_OF)
    unharmed = make_plant()
    shutil.copytree(plant.project.inbox, unharmed.project.inbox, dirs_exist_ok=True)
    unharmed.write("wearline.toml", WITHOUT_EXTRAS)
    unharmed.run(AS_OF)

    logs = len(list(plant.project.inbox.iterdir()))
    events = plant.query("select event_id from events").event_id
    assert len(events) == events.nunique() == logs * EVENTS_PER_LOG
    assert results_of(plant) == results_of(unharmed)
    assert published_files(plant).keys() == published_files(unharmed).keys()
    assert "running" not in set(plant.query("select status from runs").status)


def test_kills_and_a_full_disk_lose_and_double_nothing(published, run_apart, make_plant):
    killed = 15 if sys.platform == "win32" else -9
    names, last_good = [step.name for step in STEPS], published_files(published)

    def harm(function, *point, ending=killed):
        deliver(published)
        assert run_apart(function, published, *point) == ending, point

    def status():
        checks = check_project(published.project, datetime.now(UTC))
        return exit_status(checks), " ".join(check.detail for check in checks)

    for function, *point in [
        # With a file archived but unread; and with its rows stored but not committed.
        (doomed_runs.killed_after_call, "take_in_logs", "Ledger.enter"),
        (doomed_runs.killed_after_call, "take_in_logs", "store_rows"),
        (doomed_runs.killed_before_rename, "reports/latest/index.html"),
    ]:
        harm(function, *point)
        assert published_files(published) == last_good, point
    assert status()[0] == 1
    assert "was killed" in status()[1]

    # Windows has no limit on file size to set.
    for name in () if sys.platform == "win32" else ("take_in_logs", "publish"):
        harm(doomed_runs.out_of_space, name, ending=errno.EFBIG)
        assert published_files(published) == last_good, name
        assert "free space" in status()[1], name

    killed_in = []
    while names[-1] not in killed_in:
        assert published_files(published) == last_good, killed_in
        passed = names[: names.index(killed_in[-1]) + 1] if killed_in else []
        harm(doomed_runs.killed_after_next_write, passed)
        killed_in.append((published.root / "killed-in").read_text())
    assert {"take_in_logs", "check_deliveries", "build_marts"} < set(killed_in)
    assert_whole(published)
    assert "was killed" not in status()[1]

    assert_next_run_finishes(published, make_plant)
