"""The pipeline as a Prefect flow, with a task for each step."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any
from uuid import UUID

from prefect import Flow, Task, flow, get_client, get_run_logger
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import FlowRun, State
from prefect.events import emit_event
from prefect.exceptions import TerminationSignal
from prefect.logging.configuration import ensure_logging_setup
from prefect.logging.handlers import PrefectConsoleHandler
from prefect.runtime import flow_run
from prefect.settings import PREFECT_API_AUTH_STRING, PREFECT_API_URL, temporary_settings
from prefect.states import Cancelled

from wearline.flows.notifications.news import tell_recipients
from wearline.flows.pipeline import Step
from wearline.flows.project import Project
from wearline.flows.run_context import RunContext, RunRequest
from wearline.flows.run_result import RunResult
from wearline.flows.run_state import read_state
from wearline.flows.service import notices
from wearline.flows.service.attempt import attempt, can_pass, retry_waits
from wearline.flows.service.schedule import nightly_as_of
from wearline.flows.service.webhook import deliver
from wearline.schemas.text import plain
from wearline.transforms.messages.operations.status import RunWasCancelled

FLOW_NAME = "wearline"


class NotStartedError(Exception):
    """The server would not start the flow run, so nothing was done."""


@dataclass
class _Call:
    """What a run holds that cannot be a parameter or be pickled, as a Dask task's parents are."""

    request: RunRequest
    on_step: Callable[[Step], None] | None = None
    work: Callable[[], None] = lambda: None
    outcome: RunResult | Exception | None = None


_call: ContextVar[_Call] = ContextVar("wearline_call")


def run_as_flow(
    request: RunRequest, on_step: Callable[[Step], None] | None, api_url: str, login: str | None
) -> RunResult:
    """A flow run in this process. The pipeline's own outcome counts, whatever the server does."""
    call = _Call(request, on_step)
    server: dict[Any, str] = {PREFECT_API_URL: api_url}
    if login:
        server[PREFECT_API_AUTH_STRING] = login
    try:
        with temporary_settings(server), _quiet_console(), _calling(call):
            _manual_run(str(Project(request.project_dir).root))
    except Exception as error:
        if call.outcome is None:
            raise NotStartedError(type(error).__name__) from error
    if isinstance(call.outcome, RunResult):
        return call.outcome
    raise call.outcome or NotStartedError("cancelled")


def _report_crash(flow: Flow, flow_run: FlowRun, state: State) -> None:
    """Called in the runner or worker, when the run's process has died without a word."""
    project = Project(flow_run.parameters["project_dir"])
    error = f"Its process was stopped. {state.message or ''}".strip()
    notice = notices.failure_notice(error)
    _say(notice.message)
    _emit(project, [notice])
    deliver(project, [notice])
    last_run = read_state(project).last_run
    if not (last_run and last_run.status == "interrupted"):  # as when the service is stopped
        tell_recipients(project, error)


@flow(name=FLOW_NAME, persist_result=False, on_crashed=[_report_crash])
def unattended_run(project_dir: str, nightly: bool = False) -> State | None:
    """Take in new logs, recompute everything and publish."""
    try:
        _run_unattended(Project(project_dir), nightly)
    except TerminationSignal:
        # While a run listens for signals itself, Prefect takes its own cancelling for a crash.
        if not _is_being_cancelled():
            raise
        _say(RunWasCancelled().sentence())
        return Cancelled(message=RunWasCancelled().sentence())
    return None


def _is_being_cancelled() -> bool:
    try:
        with get_client(sync_client=True) as client:
            state = client.read_flow_run(UUID(flow_run.id)).state
    except Exception:  # The server may be stopping too.
        return False
    return bool(state and (state.is_cancelling() or state.is_cancelled()))


@flow(name=FLOW_NAME, persist_result=False)
def _manual_run(project_dir: str) -> None:
    """Take in new logs, recompute everything and publish."""
    _run()


def _run_unattended(project: Project, nightly: bool) -> None:
    as_of = None
    if nightly:
        last_good = read_state(project).last_good_run
        scheduled_at = datetime.fromisoformat(flow_run.scheduled_start_time.isoformat())
        last_as_of = last_good.as_of if last_good else None
        as_of = nightly_as_of(scheduled_at, last_as_of, datetime.now(UTC))
    _say("The nightly run started." if nightly else "A run started.")
    try:
        with _calling(_Call(RunRequest(project.root, as_of=as_of, scheduled=True))):
            result = _run()
    except Exception as error:
        _say(notices.failure_notice(str(error)).message)
        raise
    _say(f"Run {result.run_id} published. {' '.join(result.headline)}")
    for notice in notices.result_notices(result):
        _say(notice.message)


def _run() -> RunResult:
    call = _call.get()
    project = Project(call.request.project_dir)
    try:
        result = call.outcome = attempt(call.request, _execute_as_task, announce=_emit)
    except Exception as error:
        call.outcome = error
        _leave_summary(project, notices.failure_markdown(str(error)))
        raise
    _leave_summary(project, notices.result_markdown(result))
    return result


def _execute_as_task(step: Step, context: RunContext) -> None:
    call = _call.get()
    if call.on_step:
        call.on_step(step)
    call.work = lambda: step(context)
    Task(
        _do_step,
        name=step.name,
        task_run_name=step.name,
        description=step.title,
        retries=step.retries,
        retry_delay_seconds=retry_waits(step) or None,
        retry_condition_fn=_is_worth_retrying,
        cache_policy=NO_CACHE,
        persist_result=False,
    )()


def _do_step() -> None:
    _call.get().work()


def _is_worth_retrying(task: Any, task_run: Any, state: State) -> bool:
    error = state.result(raise_on_failure=False)
    return isinstance(error, BaseException) and can_pass(error)


def _emit(project: Project, run_notices: Sequence[notices.Notice]) -> None:
    for notice in run_notices:
        payload = notice.payload(project)
        emit_event(notice.event, notices.resource(project), id=notice.id, payload=payload)


def _leave_summary(project: Project, markdown: str) -> None:
    try:
        create_markdown_artifact(markdown, key=f"wearline-{notices.project_key(project)}")
    except Exception as error:  # What is published stands, even if the server has gone.
        get_run_logger().warning("The summary could not be stored: %s", error)


def _say(line: str) -> None:
    with suppress(OSError, UnicodeError):
        print(plain(line), flush=True)


@contextmanager
def _calling(call: _Call) -> Iterator[None]:
    token = _call.set(call)
    try:
        yield
    finally:
        _call.reset(token)


@contextmanager
def _quiet_console() -> Iterator[None]:
    """Keeps Prefect's lines out of the terminal. They still reach the server's UI."""

    def is_not_prefect(record: logging.LogRecord) -> bool:
        return not record.name.startswith("prefect")

    ensure_logging_setup()
    consoles = [h for h in logging.getLogger().handlers if isinstance(h, PrefectConsoleHandler)]
    for console in consoles:
        console.addFilter(is_not_prefect)
    try:
        yield
    finally:
        for console in consoles:
            console.removeFilter(is_not_prefect)
