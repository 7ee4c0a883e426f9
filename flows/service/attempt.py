"""What surrounds a run with or without Prefect: retries, the webhook and the watcher's record."""

from collections.abc import Callable, Sequence

import duckdb

from wearline.flows.pipeline import Step
from wearline.flows.project import Project
from wearline.flows.run_context import RunContext, RunRequest
from wearline.flows.run_result import RunResult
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
    """Run the pipeline, and pass its notices to `announce` and the webhook."""

    def tell(notices: Sequence[Notice]) -> None:
        if announce:
            announce(project, notices)
        deliver(project, notices)

    project = Project(request.project_dir)
    # Taken first, so that a file which comes at any later moment counts as unseen.
    snapshot = take_snapshot(project) if request.scheduled else None
    try:
        result = run_pipeline(request, execute)
    except Exception as error:
        # The same inputs would fail the same way, unless the fault can pass.
        if snapshot is not None and not (can_pass(error) or isinstance(error, BusyError)):
            record_seen(project, snapshot, (), None)
        tell([failure_notice(str(error))])
        raise
    if snapshot is not None:
        record_seen(project, snapshot, result.waiting, request.as_of)
    tell(result_notices(result))
    return result
