"""Starts a run: as a Prefect flow run when a server is there, and directly when none is."""

from collections.abc import Callable

from flows.build import Build
from flows.pipeline import RunRequest, RunResult, Step, run_pipeline


def launch(request: RunRequest, on_step: Callable[[Step], None] | None = None) -> RunResult:
    """Run the pipeline once. `on_step` is called before each step."""

    def execute(step: Step, build: Build) -> None:
        if on_step:
            on_step(step)
        step(build)

    return run_pipeline(request, execute)
