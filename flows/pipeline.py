"""The one list of steps, and the run that takes them in order."""

import errno
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime

import duckdb

from wearline.flows import history
from wearline.flows.files import clear_folder
from wearline.flows.inbox import file_stamp, name_in_project, scan_inbox
from wearline.flows.project import Project
from wearline.flows.run_context import RunContext, RunRequest, open_run
from wearline.flows.run_result import RunResult, summarise
from wearline.flows.run_state import RunRecord, update_state
from wearline.flows.steps.forecast import forecast_failures
from wearline.flows.steps.intake import take_in_logs
from wearline.flows.steps.life import fit_lives
from wearline.flows.steps.marts import build_marts
from wearline.flows.steps.modes import classify_outages
from wearline.flows.steps.mttr import allocate_mttr
from wearline.flows.steps.observation import observe_assets
from wearline.flows.steps.pm import plan_maintenance
from wearline.flows.steps.publish import publish
from wearline.flows.steps.registers import load_registers
from wearline.flows.steps.report import write_reports
from wearline.flows.steps.returns import price_returns
from wearline.flows.steps.systems import model_systems
from wearline.flows.store import run_lock
from wearline.schemas.errors import UsageError, WearlineError

__all__ = ["STEPS", "RunRequest", "RunResult", "Step", "run_pipeline"]


@dataclass(frozen=True)
class Step:
    function: Callable[[RunContext], None]
    title: str
    retries: int = 0
    then_start: tuple[str, ...] = ()
    """Large marts that can be written while the next steps run."""

    @property
    def name(self) -> str:
        return self.function.__name__

    def __call__(self, context: RunContext) -> None:
        with _faults_explained(self.title):
            self.function(context)
            context.start_models(*self.then_start)


STEPS = (
    Step(load_registers, "Reading the registers", retries=2),
    Step(take_in_logs, "Taking in the logs", retries=2),
    Step(observe_assets, "Merging events into outages"),
    Step(classify_outages, "Classifying the outages"),
    Step(
        fit_lives,
        "Fitting life models",
        retries=1,
        then_start=("lifetimes", "component_kpis", "events", "outages", "monthly_kpis"),
    ),
    Step(forecast_failures, "Forecasting failures"),
    Step(plan_maintenance, "Planning PM", retries=1),
    Step(allocate_mttr, "Allocating MTTR"),
    Step(model_systems, "Modelling systems"),
    Step(price_returns, "Pricing availability returns"),
    Step(build_marts, "Building and testing the marts"),
    Step(write_reports, "Writing the reports", retries=1),
    Step(publish, "Publishing"),
)


def run_pipeline(
    request: RunRequest, execute: Callable[[Step, RunContext], None] = Step.__call__
) -> RunResult:
    """Run every step through `execute`. Waits its turn if another run has the project."""
    project = Project(request.project_dir)
    _check_request(project, request)
    with _faults_explained("Starting the run"), run_lock(project, _queue_seconds(project)):
        record = RunRecord(datetime.now(UTC), "running")
        update_state(project, last_run=record)
        stamps = {name_in_project(project, p)[0]: file_stamp(p) for p in scan_inbox(project)}
        try:
            result = _run_steps(request, record.started_at, execute)
        except BaseException as error:
            status, message = _failure(error)
            failed = replace(record, status=status, error=message, finished_at=datetime.now(UTC))
            with suppress(OSError):  # a full disk must not hide the first fault
                update_state(project, last_run=failed)
            raise
        finally:
            clear_folder(project.work)
        record = RunRecord(
            record.started_at, "published", result.run_id, datetime.now(UTC), result.as_of
        )
        update_state(
            project,
            last_run=record,
            last_good_run=record,
            files={name: stamp for name, stamp in stamps.items() if name not in result.waiting},
            refused=dict(result.refused),
            silent_sources=result.silent_sources,
        )
    return result


def _check_request(project: Project, request: RunRequest) -> None:
    for path in request.files:
        if not path.is_file():
            cure = "Name the files in it." if path.is_dir() else "Check the path."
            raise UsageError(f"{path} is not a file. {cure}")
    if project.root.exists() and not project.root.is_dir():
        raise UsageError(f"{project.root} is not a folder. --project takes the project's folder.")
    if not request.files:
        project.require()


def _queue_seconds(project: Project) -> float:
    try:
        return project.load_settings().run.queue_minutes * 60
    except UsageError:  # raised again under the lock, where it is recorded as a failed run
        return 0


def _run_steps(
    request: RunRequest, started_at: datetime, execute: Callable[[Step, RunContext], None]
) -> RunResult:
    settings = Project(request.project_dir).load_settings()
    with open_run(request, settings, started_at) as context:
        history.begin_run(context)
        try:
            context.input_hashes = history.hash_inputs(context)
            for step in STEPS:
                execute(step, context)
        except BaseException as error:
            with suppress(duckdb.Error):  # failing that, the next run marks it as interrupted
                history.mark_failed(context, *_failure(error))
            raise
        return summarise(context)


def _failure(error: BaseException) -> tuple[str, str]:
    if isinstance(error, Exception):
        return "failed", str(error) or type(error).__name__
    return "interrupted", "It was stopped before it could finish."


@contextmanager
def _faults_explained(doing: str) -> Iterator[None]:
    try:
        yield
    except WearlineError:
        raise
    except Exception as error:
        text = str(error).strip()
        if getattr(error, "errno", None) == errno.ENOSPC or "no space left" in text.lower():
            cure = "The disk is full. Free some space and run again."
        elif isinstance(error, MemoryError | duckdb.OutOfMemoryException):
            cure = "Memory ran out. Raise run.memory_gb in wearline.toml, or use a larger machine."
        elif isinstance(error, OSError | duckdb.IOException) or "could not write" in text.lower():
            cure = "Check the disk's free space and the folder's permissions, and run again."
        else:
            cure = "This is a fault in Wearline. Set WEARLINE_DEBUG=1 for details, and report it."
        raise WearlineError(
            f"{doing} failed, and the last results stand. {cure} ({type(error).__name__}: {text})"
        ) from error
