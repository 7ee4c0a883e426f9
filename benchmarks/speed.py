"""Whole runs and start-up, each as a ratio taken side by side: `python -m benchmarks.speed`."""

import argparse
import shutil
import statistics
import subprocess
import sys
import time
import warnings
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from benchmarks.fleet import write_fleet

WEARLINE = shutil.which("wearline", path=Path(sys.executable).parent) or "wearline"
BASELINE_SAMPLE_GROUPS = 200


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_gb: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.peak_gb:.2f} GB"


def measure(*command: object) -> Cost:
    """Wall time, and the peak memory of the process and its children, sampled every 20 ms."""
    started = time.perf_counter()
    process = psutil.Popen([str(part) for part in command], stdout=subprocess.DEVNULL)
    family, peak_bytes, samples = [process], 0, 0
    while process.poll() is None:
        try:
            if samples % 25 == 0:  # listing children is dear enough to slow what is measured
                family = [process, *process.children(recursive=True)]
            samples += 1
            peak_bytes = max(peak_bytes, sum(member.memory_info().rss for member in family))
        except psutil.NoSuchProcess:
            family = [process]
        time.sleep(0.02)
    if process.returncode:
        raise SystemExit(f"{command} ended with status {process.returncode}")
    return Cost(time.perf_counter() - started, peak_bytes / 1e9)


def baseline_fitting_seconds(folder: Path) -> float:
    """The fitting loop of a pandas and lifelines script, timed on a sample of the groups."""
    import pandas as pd
    from lifelines import WeibullFitter

    log = pd.read_csv(folder / "inbox" / "fleet.csv", parse_dates=["started_at", "ended_at"])
    log = log.merge(pd.read_csv(folder / "registers" / "assets.csv"), on="asset_id")
    restored = log.groupby(["asset_id", "component"]).ended_at.shift()
    log["hours"] = (log.started_at - restored).dt.total_seconds() / 3600
    groups = [group for _, group in log[log.hours > 0].groupby(["asset_type", "component"])]
    sample = groups[:: max(1, len(groups) // BASELINE_SAMPLE_GROUPS)]
    started = time.perf_counter()
    with warnings.catch_warnings(action="ignore"):
        for group in sample:
            WeibullFitter().fit(group.hours, group.kind == "corrective")
    return (time.perf_counter() - started) * len(groups) / len(sample)


def start_up_seconds(commands: dict[str, list[object]], repeats: int = 21) -> dict[str, float]:
    times: dict[str, list[float]] = {name: [] for name in commands}
    for _ in range(repeats):
        for name, command in commands.items():
            started = time.perf_counter()
            subprocess.run(list(map(str, command)), stdout=subprocess.DEVNULL, check=True)
            times[name].append(time.perf_counter() - started)
    return {name: statistics.median(seconds) for name, seconds in times.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=1_000_000)
    parser.add_argument("--skip-tenfold", action="store_true", help="leave out the longest run")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        fleet = Path(scratch) / "fleet"
        night_log = write_fleet(fleet, options.events)
        baseline = baseline_fitting_seconds(fleet)
        print(
            f"Baseline fitting loop, from about {BASELINE_SAMPLE_GROUPS} groups: {baseline:.0f} s"
        )
        first = measure(WEARLINE, "run", "--project", fleet)
        print(f"First run: {first}; {baseline / first.seconds:.1f} times faster (target 20, 2 GB)")
        page_mb = (fleet / "reports" / "latest" / "index.html").stat().st_size / 1e6
        print(f"Its report: {page_mb:.1f} MB (target 10)")
        shutil.move(night_log, fleet / "inbox")
        night = measure(WEARLINE, "run", "--project", fleet)
        print(
            f"A night of 1%: {night}; {night.seconds / first.seconds:.2f} of the first (target 0.5)"
        )

        seconds = start_up_seconds(
            {
                "import duckdb": [sys.executable, "-c", "import duckdb"],
                "wearline --help": [WEARLINE, "--help"],
                "wearline sql": [WEARLINE, "sql", "from loads", "--project", fleet],
            }
        )
        for name, median in seconds.items():
            ratio = median / seconds["import duckdb"]
            print(f"{name}: {median * 1000:.0f} ms, {ratio:.1f} times the import (target 3)")

        if not options.skip_tenfold:
            shutil.rmtree(fleet)
            write_fleet(fleet, options.events * 10)
            large = measure(WEARLINE, "run", "--project", fleet)
            ratio = large.seconds / first.seconds
            print(f"Ten times the events: {large}; {ratio:.1f} times the first (target 12, 6 GB)")


if __name__ == "__main__":
    main()
