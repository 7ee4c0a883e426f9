"""A year of nightly runs with random kills, held to one clean run of the same data.

    python -m benchmarks.nights [--nights 365] [--kills 200] [--seed 1] [--whole-every 1]

Each run has a process of its own. A kill comes from the kernel after a random amount of CPU time,
with no chance to tidy up. A third of the kills fall anywhere in the run, a third while logs are
taken in and a third while results are published. It needs Linux or macOS.

To save time, `--whole-every 7` ends the runs of six nights in seven once the logs are stored and
checked. A run that is to be killed always has all its steps ahead of it.
"""

import argparse
import gc
import json
import logging
import multiprocessing
import random
import signal
import time
from collections import Counter
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from benchmarks.synthetic_cmms import SyntheticCmms
from wearline.flows import inbox
from wearline.flows.files import sha256_of
from wearline.flows.pipeline import STEPS, Step
from wearline.flows.project import Project
from wearline.flows.run_context import RunContext, RunRequest
from wearline.flows.run_state import read_state
from wearline.flows.running import run_pipeline

FIRST_NIGHT = datetime(2024, 1, 1, 2)
COMPARED = (
    *("events", "outages", "assets", "lifetimes", "asset_kpis", "component_kpis"),
    *("monthly_kpis", "fleet_kpis", "mode_downtime", "life_models"),
)
# These say which delivery a row came in, which must differ.
_TRACING = {"delivery_id", "file", "sheet", "row_number", "row_index", "delivered_at", "run_id"}
_PRELOADED = [
    *("benchmarks.nights", "great_expectations", "sqlalchemy", "sqlalchemy.dialects.sqlite"),
    *("jinja2", "xlsxwriter", "scipy.stats", "psutil"),
]
_NAMES = [step.name for step in STEPS]
_AFTER_INTAKE = _NAMES[_NAMES.index("check_deliveries") + 1]

Kill = tuple[str, float]
"""The step from whose start the clock runs, and the CPU seconds until the kill."""


def run_night(root: Path, night: datetime, kill: Kill | None, is_whole: bool) -> None:
    """Leaves the CPU time at which each step began in `steps.json`, as far as it gets."""
    inbox.SETTLE_SECONDS = 0.0  # The simulated exports are whole before the run starts.
    gc.freeze()  # Or each collection would walk, and copy, all that was imported.
    began: dict[str, float] = {}

    def reach(name: str) -> None:
        began[name] = time.process_time()
        (root / "steps.draft").write_text(json.dumps(began))
        (root / "steps.draft").replace(root / "steps.json")
        if kill and kill[0] == name:  # Unhandled, this signal ends a process as SIGKILL does.
            signal.setitimer(signal.ITIMER_PROF, kill[1])

    def execute(step: Step, context: RunContext) -> None:
        if step.name == _AFTER_INTAKE and not is_whole:
            context.finish_checks()
            reach("end")
            logging.disable()  # It would say that the run was stopped.
            raise SystemExit
        reach(step.name)
        step(context)

    reach("start")
    run_pipeline(RunRequest(root, as_of=night.replace(tzinfo=UTC), scheduled=True), execute)
    signal.setitimer(signal.ITIMER_PROF, 0)
    reach("end")


class Operator:
    """Starts the runs of one project, and checks what each kill leaves."""

    def __init__(self, root: Path, seed: int) -> None:
        self.project = Project(root)
        self.kills: Counter[str] = Counter()
        self.whole_runs = self.short_runs = 0
        self.cpu_seconds = 0.0
        self._random = random.Random(seed)
        self._step_began: dict[str, float] = {}
        self._processes = multiprocessing.get_context("forkserver")
        self._processes.set_forkserver_preload(_PRELOADED)

    def run(self, night: datetime, *, tries_to_kill: bool = False, is_whole: bool = True) -> bool:
        """Whether the run came to its end."""
        kill = self._draw_kill() if tries_to_kill and self._step_began else None
        is_whole = is_whole or kill is not None
        before = self._published() if kill else {}
        arguments = (self.project.root, night, kill, is_whole)
        process = self._processes.Process(target=run_night, args=arguments)
        process.start()
        process.join()
        began = json.loads((self.project.root / "steps.json").read_text())
        self.cpu_seconds += max(began.values()) - began["start"]
        if process.exitcode == 0:
            self._step_began = began if is_whole else self._step_began
            self.whole_runs += is_whole
            self.short_runs += not is_whole
            return True
        if process.exitcode != -signal.SIGPROF:
            raise SystemExit(f"The run of {night:%Y-%m-%d} failed with status {process.exitcode}.")
        self.kills[[*began][-1]] += 1
        changed = {name: before.get(name) != now for name, now in self._published().items()}
        if len(set(changed.values())) > 1 or before.keys() - changed.keys():
            raise SystemExit(f"A kill on {night:%Y-%m-%d} left a mixed set: {changed}")
        return False

    def _draw_kill(self) -> Kill:
        spans = [("start", "end"), ("take_in_logs", _AFTER_INTAKE), ("publish", "end")]
        first, last = self._random.choice(spans)
        return first, self._random.uniform(1e-4, self._step_began[last] - self._step_began[first])

    def _published(self) -> dict[str, object]:
        """Something of each file that every new run changes."""
        if not (good := read_state(self.project).last_good_run):
            return {}
        with duckdb.connect(self.project.warehouse, read_only=True) as warehouse:
            runs = warehouse.execute("select max(run_id) from runs").fetchall()
        reports = {
            path.name: (path.stat().st_mtime_ns, sha256_of(path))
            for path in self.project.latest_reports.glob("[!.]*")
        }
        return {"state": good.run_id, "warehouse": runs, **reports}


def rows_of(project: Project, mart: str) -> list[tuple[object, ...]]:
    with duckdb.connect(project.warehouse, read_only=True) as warehouse:
        described = warehouse.execute(f"describe {mart}").fetchall()
        # A sum of doubles depends in its last digits on the order of the rows.
        columns = [
            f"format('{{:.9g}}', \"{name}\")" if sql_type == "DOUBLE" else f'"{name}"::varchar'
            for name, sql_type, *_ in described
            if name not in _TRACING
        ]
        return warehouse.execute(f"select {', '.join(columns)} from {mart}").fetchall()


def differences(harmed: Project, clean: Project, cmms: SyntheticCmms) -> dict[str, tuple[int, int]]:
    """For each comparison, the number of rows and how many of them differ."""
    pairs = {mart: (rows_of(harmed, mart), rows_of(clean, mart)) for mart in COMPARED}
    with duckdb.connect(harmed.warehouse, read_only=True) as warehouse:
        costs = warehouse.execute("select event_id, cost from events").fetchall()
    truth = [(order.event_id, order.cost) for orders in cmms.orders.values() for order in orders]
    pairs["costs, against the simulation itself"] = (costs, truth)
    counted = {name: (Counter(ours), Counter(theirs)) for name, (ours, theirs) in pairs.items()}
    return {
        name: (theirs.total(), max((ours - theirs).total(), (theirs - ours).total()))
        for name, (ours, theirs) in counted.items()
    }


def simulate(folder: Path, nights: int, kills: int, seed: int, whole_every: int = 1) -> bool:
    cmms, operator = SyntheticCmms(folder / "harmed", seed), Operator(folder / "harmed", seed)
    chance = random.Random(seed + 1)
    for number in range(nights):
        night, nights_left = FIRST_NIGHT + timedelta(days=number), nights - number
        cmms.pass_day(night, is_last=nights_left == 1)
        is_whole = number % whole_every == 0 or nights_left == 1
        while True:
            kills_left = kills - operator.kills.total()
            # On the last night every kill that is left is tried.
            tries_to_kill = chance.random() < kills_left / nights_left
            has_ended = operator.run(night, tries_to_kill=tries_to_kill, is_whole=is_whole)
            if nights_left == 1:
                if has_ended and operator.kills.total() == kills:
                    break
            elif has_ended or chance.random() < 0.8:  # Mostly nobody notices until the next night.
                break
        if has_ended:
            cmms.tidy_inbox()
        if (number + 1) % 10 == 0:
            so_far = f"{operator.kills.total()} kills, {operator.cpu_seconds:.0f} s of CPU"
            print(f"Night {number + 1}: {so_far}", flush=True)

    cmms.write_clean_copy(folder / "clean")
    clean = Operator(folder / "clean", seed)
    clean.run(night)
    runs = f"{operator.whole_runs} whole runs, {operator.short_runs} that only took in logs"
    print(f"\n{nights} nights: {runs}, and {operator.kills.total()} kills")
    print(f"CPU time in the runs: {operator.cpu_seconds:.0f} s")
    for title, counts in (("Kills by step", operator.kills), ("Simulated", cmms.happened)):
        print(f"{title}: {', '.join(f'{name} {count}' for name, count in counts.most_common())}")
    found = differences(operator.project, clean.project, cmms)
    for name, (rows, differing) in found.items():
        print(f"{name}: {differing:,} of {rows:,} rows differ")
    return all(rows and not differing for rows, differing in found.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nights", type=int, default=365)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--whole-every", type=int, default=1, metavar="NIGHTS")
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the projects")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        size = options.nights, options.kills, options.seed, options.whole_every
        if not simulate(folder.resolve(), *size):
            raise SystemExit("The results differ from those of the clean run.")
    print("The results are those of the clean run.")


if __name__ == "__main__":
    main()
