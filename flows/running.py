"""One run: it takes the lock, goes through the steps, and records how it ended."""

import logging
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial

import duckdb

from wearline.flows import history
from wearline.flows.faults import faults_explained
from wearline.flows.files import clear_folder
from wearline.flows.inbox import file_stamp, name_in_project, scan_inbox
from wearline.flows.pipeline import STEPS, Step
from wearline.flows.project import Project
from wearline.flows.publishing.file_set import settle
from wearline.flows.ready_models import start_ready_models
from wearline.flows.run_context import RunContext, RunRequest, open_run
from wearline.flows.run_result import RunResult
from wearline.flows.run_state import RunRecord, read_state, record_failure, update_state
from wearline.flows.service.schedule import runs_unattended
from wearline.flows.stopping import TimeIsUp, interrupt_when_stopped, raise_if_stopped, stoppable
from wearline.flows.store import run_lock
from wearline.schemas.errors import TimeLimitError, UsageError
from wearline.schemas.settings.run import RunSettings
from wearline.transforms.messages.operations.publishing import CountedUpToNow
from wearline.transforms.messages.operations.status import RunWasStopped

Execute = Callable[[Step, RunContext], None]

logger = logging.getLogger("wearline")


def run_pipeline(
    request: RunRequest,
    execute: Execute = Step.__call__,
    last_words: Callable[[Exception], None] | None = None,
) -> RunResult:
    """Run every step through `execute`. Waits its turn if another run has the project.

    A run that hangs past its time limit ends the process, after calling `last_words`.
    """
    project = Project(request.project_dir)
    _check_request(project, request)
    limits = _limits(project)
    with faults_explained("Starting the run"), run_lock(project, limits.queue_minutes * 60):
        record = RunRecord(datetime.now(UTC), "running")
        too_late = TimeLimitError(limits.time_limit_minutes)
        owns_process = threading.current_thread() is threading.main_thread()
        give_up = partial(_give_up, project, record, too_late, last_words, owns_process)
        try:
            with stoppable(limits.time_limit_minutes * 60, give_up):
                try:
                    with faults_explained("Starting the run"):
                        return _run(request, record, execute, too_late)
                finally:  # First, since on a full disk it frees the room to record the failure.
                    with suppress(OSError):
                        clear_folder(project.work)
        except TimeIsUp:
            _record_end(project, record, too_late)
            raise too_late from None
        except BaseException as error:
            _record_end(project, record, error)
            raise


def _check_request(project: Project, request: RunRequest) -> None:
    for path in request.files:
        if not path.is_file():
            advice = "Name the files in it." if path.is_dir() else "Check the path."
            raise UsageError(f"{path} is not a file. {advice}")
    if project.root.exists() and not project.root.is_dir():
        raise UsageError(f"{project.root} is not a folder. --project takes the project's folder.")
    if not request.files:
        project.require()


def _limits(project: Project) -> RunSettings:
    try:
        return project.load_settings().run
    except UsageError:  # raised again under the lock, where it is recorded as a failed run
        return RunSettings(queue_minutes=0)


def _run(
    request: RunRequest, record: RunRecord, execute: Execute, too_late: TimeLimitError
) -> RunResult:
    project, now = Project(request.project_dir), record.started_at
    settle(project)
    stamps = {name_in_project(project, p)[0]: file_stamp(p) for p in scan_inbox(project)}
    unattended = {"unattended_at": request.as_of or now} if request.scheduled else {}
    update_state(project, last_run=record, files_at_start=stamps, **unattended)
    settings = project.load_settings()
    is_by_hand = not (request.scheduled or request.as_of)
    keeps_schedule = is_by_hand and runs_unattended(project, settings, now)
    if keeps_schedule:
        request = replace(request, scheduled=True)
    with open_run(request, settings, now) as context:
        interrupt_when_stopped(context.connection.interrupt)
        interrupt_when_stopped(context.background.connection.interrupt)
        history.begin_run(context)
        try:
            if keeps_schedule:
                context.note(CountedUpToNow())
            context.input_hashes = history.hash_inputs(context)
            _run_steps(context, execute)
        except BaseException as error:
            cause = too_late if isinstance(error, TimeIsUp) else error
            with suppress(duckdb.Error):  # failing that, the next run marks it as interrupted
                history.mark_failed(context, *_failure(cause))
            raise
        assert context.result
        return context.result


def _run_steps(context: RunContext, execute: Execute) -> None:
    for step in STEPS:
        raise_if_stopped()
        start_ready_models(context)
        execute(step, context)


def _failure(error: BaseException) -> tuple[str, str]:
    if isinstance(error, Exception):
        return "failed", str(error) or type(error).__name__
    return "interrupted", RunWasStopped().sentence()


def _record_end(project: Project, record: RunRecord, error: BaseException) -> None:
    published = read_state(project).last_good_run
    if published and published.started_at == record.started_at:
        return
    status, message = _failure(error)
    ended = replace(record, status=status, error=message, finished_at=datetime.now(UTC))
    record_failure(project, ended)
    if status == "interrupted":
        logger.warning(message)


def _give_up(
    project: Project,
    record: RunRecord,
    error: TimeLimitError,
    last_words: Callable[[Exception], None] | None,
    owns_process: bool,
) -> None:
    """Only the end of its process frees the project from a run that hears nothing."""
    if not owns_process:
        return
    try:
        _record_end(project, record, error)
        logger.error("Error: %s", error)
        if last_words:
            last_words(error)
    finally:
        os._exit(error.exit_status)
