"""What cannot be read is not taken for empty, and what cannot be written changes nothing."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.flows.operations import WITHOUT_EXTRAS, small_log
from wearline.schemas.errors import WearlineError

# One process tries every case, since it has to start without root's right to read anything.
_TRY_EACH = """
import json, sys
from pathlib import Path
from wearline.flows import inbox
from wearline.flows.files import sha256_of
from wearline.flows.launch import launch
from wearline.flows.run_context import RunRequest
from wearline.flows.service import attempt
from wearline.flows.service.status import check_project, exit_status
from wearline.flows.project import Project
from datetime import UTC, datetime

inbox.SETTLE_SECONDS, attempt.RETRY_WAITS_SECONDS = 0, (0,)
root, outcomes = Path(sys.argv[1]), {}
published = [root / "warehouse.duckdb", *(root / "reports/latest").iterdir()]
for name, mode in json.loads(sys.argv[2]):
    before, was = list(map(sha256_of, published)), (root / name).stat().st_mode
    (root / name).chmod(mode)
    try:
        result = launch(RunRequest(root, scheduled=True))
        ending = [result.exit_status, str(result.refused)]
    except Exception as error:
        ending = [error.exit_status, str(error)]
    status = exit_status(check_project(Project(root), datetime.now(UTC)))
    (root / name).chmod(was)
    outcomes[f"{name} {mode:o}"] = [*ending, status, list(map(sha256_of, published)) == before]
print(json.dumps(outcomes))
"""
FAILING = [
    *((name, mode) for name in ("inbox", "registers", "sql") for mode in (0o000, 0o444)),
    ("registers/assets.csv", 0o000),
    ("reports/latest", 0o555),
]


@pytest.fixture(scope="module")
def outcomes(make_plant):
    without_root = []
    if sys.platform == "win32":
        pytest.skip("sets POSIX permissions")
    if os.geteuid() == 0:
        if not shutil.which("setpriv"):
            pytest.skip("root reads everything, and there is no setpriv to stop that")
        rights = "-dac_override,-dac_read_search"
        without_root = ["setpriv", f"--bounding-set={rights}", f"--inh-caps={rights}"]
    plant = make_plant()
    plant.write("wearline.toml", WITHOUT_EXTRAS)
    plant.write("inbox/north/log.csv", small_log("P1"))
    plant.write("registers/assets.csv", "asset_id,asset_type\nP1,pump\n")
    plant.write("sql/mine.sql", "select 1 as one")
    plant.run()
    cases = json.dumps([*FAILING, ("inbox/north", 0o000)])
    command = [*without_root, sys.executable, "-c", _TRY_EACH, plant.root, cases]
    ended = subprocess.run(command, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr
    return json.loads(ended.stdout)


@pytest.mark.parametrize(("name", "mode"), FAILING)
def test_the_run_fails_and_the_last_results_do_stand(outcomes, name, mode):
    exit_status, message, status, is_unchanged = outcomes[f"{name} {mode:o}"]

    assert (exit_status, status, is_unchanged) == (1, 1, True)
    assert name in message
    assert "last results stand" in message
    assert "fault in Wearline" not in message


def test_one_folder_in_the_inbox_is_refused_like_a_file(outcomes):
    exit_status, message, status, is_unchanged = outcomes["inbox/north 0"]

    assert (exit_status, status, is_unchanged) == (3, 3, False)
    assert "north" in message


@pytest.mark.parametrize("name", ["inbox", "registers", "wearline.toml"])
def test_a_link_to_a_share_that_is_not_there_is_not_empty(plant, name):
    plant.write("wearline.toml" if name == "inbox" else "inbox/log.csv", "")
    if name == "inbox":
        plant.project.inbox.rmdir()
    (plant.root / name).symlink_to(plant.root / "not-mounted")

    with pytest.raises(WearlineError, match=f"{name} cannot be read"):
        plant.run()
