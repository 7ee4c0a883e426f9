"""A first run from SQLite and from PostgreSQL, each against the same rows in a CSV file.

    python -m benchmarks.databases [--events 1000000] [--intake-only]

It starts a PostgreSQL server of its own, whose CPU time is counted too. `--intake-only` stops each
run once its rows are stored. The steps after that do the same work whatever the source.
"""

import argparse
import csv
import resource
import shutil
import sqlite3
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import psycopg

from benchmarks.fleet import write_fleet
from tests.postgresql import programs, running_postgresql
from wearline.flows.project import Project

_TYPES = {"started_at": "timestamp", "ended_at": "timestamp", "cost": "numeric(12, 2)"}
_SOURCE = """
[[source]]
name = "cmms"
database = "{}"
query = "select * from workorder"
cursor = "started_at"
"""
_TOTALS = """
    select count(*), sum(epoch(ended_at) - epoch(started_at)), round(sum(cost)) from event_versions
"""
_INTAKE_ONLY = """
import pathlib, sys, tests.plant
tests.plant.Plant(pathlib.Path(sys.argv[-1])).run(until="take_in_logs").connection.close()
"""


def fill_sqlite(path: Path, log: Path) -> None:
    with closing(sqlite3.connect(path)) as database, database, log.open(newline="") as file:
        rows = csv.reader(file)
        header = next(rows)
        database.execute(_create_table(header))
        filled = ([cell or None for cell in row] for row in rows)
        database.executemany(
            f"insert into workorder values ({','.join('?' * len(header))})", filled
        )


def fill_postgresql(url: str, log: Path) -> None:
    with psycopg.connect(url) as database, log.open(newline="") as file:
        database.execute(_create_table(next(csv.reader(file))).encode())
        with database.cursor().copy("copy workorder from stdin (format csv)") as copy:
            while block := file.read(1 << 20):
                copy.write(block)
        database.execute("analyze workorder")
        database.commit()
        database.autocommit = True
        database.execute("vacuum freeze workorder")


def _create_table(header: list[str]) -> str:
    columns = ", ".join(f"{name} {_TYPES.get(name, 'text')}" for name in header)
    return f"create table workorder ({columns})"


def first_run(
    project: Path, intake_only: bool, server_seconds: Callable[[], float] = lambda: 0.0
) -> tuple[float, float, object]:
    """Wall seconds, CPU seconds, and the totals of its events."""

    def cpu_seconds() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime + server_seconds()

    started, used = time.perf_counter(), cpu_seconds()
    program = ["-c", _INTAKE_ONLY] if intake_only else ["-m", "wearline", "run", "--project"]
    command = [sys.executable, *program, str(project)]
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    seconds = time.perf_counter() - started, cpu_seconds() - used
    with duckdb.connect(Project(project).store, read_only=True) as store:
        return *seconds, store.execute(_TOTALS).fetchall()


def copy_without_log(fleet: Path, name: str, url: str) -> Path:
    project = shutil.copytree(fleet, fleet.with_name(name), ignore=shutil.ignore_patterns("inbox"))
    with (project / "wearline.toml").open("a", encoding="utf-8") as settings:
        settings.write(_SOURCE.format(url))
    return project


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=1_000_000)
    parser.add_argument("--intake-only", action="store_true")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        fleet = Path(scratch) / "csv"
        write_fleet(fleet, options.events)
        log = fleet / "inbox" / "fleet.csv"
        project = copy_without_log(fleet, "sqlite", "sqlite:///cmms.db")
        fill_sqlite(project / "cmms.db", log)
        runs = {"SQLite": first_run(project, options.intake_only)}
        if programs():
            with running_postgresql() as server:
                fill_postgresql(server.url, log)
                project = copy_without_log(fleet, "postgresql", server.url)
                runs["PostgreSQL"] = first_run(project, options.intake_only, server.cpu_seconds)
        csv_wall, csv_cpu, csv_totals = first_run(fleet, options.intake_only)
    print(f"CSV: {csv_wall:.1f} s, {csv_cpu:.1f} s of CPU")
    for name, (wall, cpu, totals) in runs.items():
        if totals != csv_totals:
            raise SystemExit(f"{name} gave {totals}, and the CSV file gave {csv_totals}.")
        print(
            f"{name}: {wall:.1f} s, {cpu:.1f} s of CPU; {wall / csv_wall:.2f} and "
            f"{cpu / csv_cpu:.2f} times CSV"
        )
    if not options.intake_only:
        print("The target is at most 1.5 times CSV.")


if __name__ == "__main__":
    main()
