"""What surrounds a run with or without Prefect: retries, messages and the watcher's record."""

from collections.abc import Callable, Sequence

import duckdb

from wearline.flows.notifications.news import tell_recipients
from wearline.flows.pipeline import Step
from wearline.flows.project import Project
from wearline.flows.run_context import RunContext, RunRequest
from wearline.flows.run_result import RunResult
from wearline.flows.run_state import read_state
from wearline.flows.running import run_pipeline
from wearline.flows.service.notices import Notice, failure_notice, result_notices
from wearline.flows.service.watcher import record_seen, take_snapshot
from wearline.flows.service.webhook import deliver
from wearline.flows.store import BusyError

RETRY_WAITS_SECONDS = (5.0, 30.0)


def can_pass(error: BaseException | None) -> bool:
    """Whether trying again may help: a busy file or a dropped connection, not a wrong register."""
    while error:
        if isinstance(error, OSError | duckdb.IOException):
            return True
        error = error.__cause__
    return False


def retry_waits(step: Step) -> list[float]:
    last = len(RETRY_WAITS_SECONDS) - 1
    return [RETRY_WAITS_SECONDS[min(retry, last)] for retry in range(step.retries)]


def attempt(
    request: RunRequest,
    execute: Callable[[Step, RunContext], None],
    announce: Callable[[Project, Sequence[Notice]], None] | None = None,
) -> RunResult:
    """Run the pipeline, and tell `announce`, the webhook and the recipients how it went."""

    def post(notices: Sequence[Notice]) -> None:
        if announce:
            announce(project, notices)
        deliver(project, notices)

    def tell_failure(error: Exception) -> None:
        post([failure_notice(str(error))])
        # A mistyped command is no failure of the project.
        if request.scheduled or read_state(project).last_run != run_before:
            tell_recipients(project, str(error))

    project = Project(request.project_dir)
    run_before = read_state(project).last_run
    # Taken first, so that a file which comes at any later moment counts as unseen.
    snapshot = take_snapshot(project) if request.scheduled else None
    try:
        result = run_pipeline(request, execute, last_words=tell_failure)
    except BaseException as error:
        # The same inputs would fail the same way, unless the fault can pass. Nor is a run that
        # somebody stopped started again.
        if snapshot is not None and not (can_pass(error) or isinstance(error, BusyError)):
            record_seen(project, snapshot, (), None)
        if isinstance(error, Exception):
            tell_failure(error)
        raise
    if snapshot is not None:
        record_seen(project, snapshot, result.waiting, request.as_of)
    post(result_notices(result))
    tell_recipients(project, result)
    return result
