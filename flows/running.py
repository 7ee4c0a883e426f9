"""One run: it takes the lock, goes through the steps, and records how it ended."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime

import duckdb

from wearline.flows import history
from wearline.flows.faults import faults_explained
from wearline.flows.files import clear_folder
from wearline.flows.inbox import file_stamp, name_in_project, scan_inbox
from wearline.flows.pipeline import STEPS, Step
from wearline.flows.project import Project
from wearline.flows.run_context import RunContext, RunRequest, open_run
from wearline.flows.run_result import RunResult, summarise
from wearline.flows.run_state import RunRecord, update_state
from wearline.flows.store import run_lock
from wearline.schemas.errors import UsageError


def run_pipeline(
    request: RunRequest, execute: Callable[[Step, RunContext], None] = Step.__call__
) -> RunResult:
    """Run every step through `execute`. Waits its turn if another run has the project."""
    project = Project(request.project_dir)
    _check_request(project, request)
    with faults_explained("Starting the run"), run_lock(project, _queue_seconds(project)):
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
