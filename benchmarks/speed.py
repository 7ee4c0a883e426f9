"""Whole runs and start-up, each as a ratio taken side by side: `python -m benchmarks.speed`."""

import argparse
import shutil
import time
import warnings
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.fleet import write_fleet
from benchmarks.processes import (
    FIRST_RELEASE,
    REPOSITORY,
    Cost,
    compile_source,
    measure,
    measure_wearline,
    unpack_commit,
)

BASELINE_SAMPLE_GROUPS = 200
SMALL_LOG_EVENTS, SMALL_LOG_ASSET_TYPES, SMALL_LOG_REPEATS = 5_000, 2, 3
_BARE_LOAD = """
import duckdb, sys
duckdb.connect(sys.argv[2]).execute("create table log as from read_csv(?)", [sys.argv[1]])
"""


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


def first_run_and_rerun_seconds(source: Path, original: Path) -> tuple[float, float]:
    """The rerun follows a change to one cost in a register."""
    project = shutil.copytree(original, original.with_name("copy"))
    first = measure_wearline(source, "run", "--project", project)
    register = project / "registers" / "components.csv"
    register.write_text(register.read_text("utf-8").replace(",1400", ",2500", 1), "utf-8")
    again = measure_wearline(source, "run", "--project", project)
    shutil.rmtree(project)
    return first.seconds, again.seconds


def compare_small_log(project: Path, released: Path) -> None:
    write_fleet(project, SMALL_LOG_EVENTS, SMALL_LOG_ASSET_TYPES)
    time.sleep(1)  # A run waits for a file that has only just been written.
    rounds = [
        [first_run_and_rerun_seconds(source, project) for source in (released, REPOSITORY)]
        for _ in range(SMALL_LOG_REPEATS)
    ]
    for place, (name, target) in enumerate((("first run", 1 / 2), ("rerun", 1 / 3))):
        then, now = (median(each[side][place] for each in rounds) for side in (0, 1))
        print(
            f"Small log, {name}: {now:.1f} s against {then:.1f} s for {FIRST_RELEASE}; "
            f"{now / then:.2f} of it (target {target:.2f})"
        )


def compare_fleet(project: Path, events: int, released: Path) -> Cost:
    log = write_fleet(project, events)
    baseline = baseline_fitting_seconds(project)
    print(f"Baseline fitting loop, from about {BASELINE_SAMPLE_GROUPS} groups: {baseline:.0f} s")
    copy = shutil.copytree(project, project.with_name("released-fleet"))
    then = measure_wearline(released, "run", "--project", copy)
    print(f"{events:,} events with {FIRST_RELEASE}: {then}")
    bare = measure("-c", _BARE_LOAD, log, copy / "bare.duckdb")
    shutil.rmtree(copy)
    first = measure_wearline(REPOSITORY, "run", "--project", project)
    print(
        f"{events:,} events: {first}; {baseline / first.seconds:.1f} times faster than the "
        "baseline (target 20, 2 GB)"
    )
    print(
        f"DuckDB's bare load: {bare}; the run takes {first.seconds / bare.seconds:.0f} times that"
    )
    page_mb = (project / "reports" / "latest" / "index.html").stat().st_size / 1e6
    print(f"The report: {page_mb:.1f} MB (target 10)")
    return first


def compare_start_up(project: Path, repeats: int = 11) -> None:
    commands: dict[str, list[object]] = {
        "import duckdb": ["-c", "import duckdb"],
        "wearline --help": ["-m", "wearline", "--help"],
        "wearline sql": ["-m", "wearline", "sql", "from loads", "--project", project],
    }
    rounds = [[measure(*command).seconds for command in commands.values()] for _ in range(repeats)]
    medians = [median(seconds) for seconds in zip(*rounds, strict=True)]
    for name, seconds in zip(commands, medians, strict=True):
        ratio = seconds / medians[0]
        print(f"{name}: {seconds * 1000:.0f} ms, {ratio:.1f} times the import (target 3)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=1_000_000)
    parser.add_argument("--small-only", action="store_true", help="time only the small log")
    parser.add_argument("--skip-tenfold", action="store_true", help="leave out the longest run")
    options = parser.parse_args()
    with TemporaryDirectory() as name:
        scratch = Path(name)
        released = unpack_commit(FIRST_RELEASE, scratch / "released")
        for source in (released, REPOSITORY):
            compile_source(source)
        compare_small_log(scratch / "small", released)
        if options.small_only:
            return
        fleet = scratch / "fleet"
        first = compare_fleet(fleet, options.events, released)
        compare_start_up(fleet)
        if not options.skip_tenfold:
            shutil.rmtree(fleet)
            write_fleet(fleet, options.events * 10)
            large = measure_wearline(REPOSITORY, "run", "--project", fleet)
            ratio = large.seconds / first.seconds
            print(f"Ten times the events: {large}; {ratio:.1f} times as long (target 11, 6 GB)")


if __name__ == "__main__":
    main()
