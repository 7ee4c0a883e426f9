"""The delay from dropping a log into the example plant's inbox to its new report.

    python -m benchmarks.arrival [--drops 3]

It serves the example plant with its own Prefect server and the default settings.
"""

import argparse
import os
import subprocess
import sys
import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import duckdb

from wearline.data.example import write_example
from wearline.flows.project import Project
from wearline.flows.run_state import read_state

_GIVE_UP_SECONDS = 900
# Long enough for the run's process to end, so that each drop finds an idle service.
_REST_SECONDS = 10


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drops", type=int, default=3)
    drops = parser.parse_args().drops
    os.environ.pop("PREFECT_API_URL", None)
    with TemporaryDirectory() as folder:
        project = Project(folder)
        write_example(Path(folder))
        command = [sys.executable, "-m", "wearline", "serve", "--project", folder]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as service:
            try:
                first = _seconds_until(lambda: bool(read_state(project).last_good_run), service)
                print(f"First start to first report: {first:.0f} s")
                delays = [_drop(project, number, service) for number in range(drops)]
            finally:
                service.terminate()
    print(f"Median of {drops}: {median(delays):.1f} s (target: under 60 s)")


def _drop(project: Project, number: int, service: subprocess.Popen[bytes]) -> float:
    time.sleep(_REST_SECONDS)
    run_before = read_state(project).last_good_run
    name, started = f"dropped-{number}.csv", datetime.now(UTC) - timedelta(hours=3)
    row = f"NEW-{number},{started.isoformat()},{(started + timedelta(hours=1)).isoformat()}"
    dropped_at = datetime.now(UTC)
    (project.inbox / name).write_text(f"asset_id,started_at,ended_at\n{row}\n", encoding="utf-8")
    delay = _seconds_until(lambda: read_state(project).last_good_run != run_before, service)

    with duckdb.connect(project.warehouse, read_only=True) as warehouse:
        loaded = warehouse.execute("select count(*) from events where file = ?", [name]).fetchall()
    run = read_state(project).last_good_run
    if run is None or loaded != [(1,)]:
        raise SystemExit(f"The run after {name} did not take it in.")
    waited = (run.started_at - dropped_at).total_seconds()
    print(f"Drop {number + 1}: {delay:.1f} s, of which {waited:.1f} s before the run began")
    return delay


def _seconds_until(condition: Callable[[], bool], service: subprocess.Popen[bytes]) -> float:
    started = time.monotonic()
    while not condition():
        if service.poll() is not None or time.monotonic() - started > _GIVE_UP_SECONDS:
            raise SystemExit(
                "No report came. Try `wearline serve` on the example plant to see why."
            )
        time.sleep(0.1)
    return time.monotonic() - started


if __name__ == "__main__":
    main()
