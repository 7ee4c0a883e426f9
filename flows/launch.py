"""Starts a run: as a Prefect flow run when a server is there, and directly when none is."""

import logging
import time
from collections.abc import Callable

from wearline.flows.pipeline import Step
from wearline.flows.project import Project
from wearline.flows.run_context import RunContext, RunRequest
from wearline.flows.run_result import RunResult
from wearline.flows.service import environment
from wearline.flows.service.attempt import attempt, can_pass, retry_waits

logger = logging.getLogger("wearline")


def launch(request: RunRequest, on_step: Callable[[Step], None] | None = None) -> RunResult:
    """Run the pipeline once. `on_step` is called before each step."""
    project = Project(request.project_dir)
    api_url = environment.find_api_url(project)
    with environment.variables_set(environment.client_variables(project)):
        if api_url and environment.answers(api_url):
            from wearline.flows.service.flow import NotStartedError, run_as_flow

            login = environment.login_for(project, api_url)
            try:
                return run_as_flow(request, on_step, api_url, login)
            except NotStartedError as error:
                _warn(api_url, f"would not start the run ({error})")
        elif api_url:
            _warn(api_url, "does not answer")
        return _run_directly(request, on_step)


def _run_directly(request: RunRequest, on_step: Callable[[Step], None] | None) -> RunResult:
    def execute(step: Step, context: RunContext) -> None:
        if on_step:
            on_step(step)
        for wait_seconds in retry_waits(step):
            try:
                return step(context)
            except Exception as error:
                if not can_pass(error):
                    raise
            time.sleep(wait_seconds)
        return step(context)

    return attempt(request, execute)


def _warn(api_url: str, fault: str) -> None:
    address = environment.without_password(api_url)
    logger.warning("The Prefect server at %s %s, so this run goes without it.", address, fault)
