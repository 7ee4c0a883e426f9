"""Work that the plan can do without. If it fails, its marts are left empty and the run goes on."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import duckdb

from wearline.dbt_like_sql.catalogue import our_models
from wearline.dbt_like_sql.runner import DataTestError
from wearline.flows.run_context import RunContext
from wearline.schemas.errors import WearlineError
from wearline.transforms.messages.steps import StepLeftOut


@contextmanager
def extra(context: RunContext, title: str, *marts: str) -> Iterator[None]:
    """With no marts, the work is no extra, and its failure stops the run."""
    with _left_out_on_fault(context, title, marts):
        yield
        for mart in marts:
            context.models.build(mart)


def start_extra(
    context: RunContext, title: str, start: Callable[[], Callable[[], None]], *marts: str
) -> None:
    """An extra that goes on beside the run. `start` returns what collects its results."""
    with _left_out_on_fault(context, title, marts):
        collect = start()

        def finish() -> None:
            with extra(context, title, *marts):
                collect()

        context.unfinished.append(finish)


@contextmanager
def _left_out_on_fault(context: RunContext, title: str, marts: tuple[str, ...]) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if not marts or _concerns_the_whole_run(error):
            raise
        for mart in marts:
            context.models.leave_empty(mart)
        # The user knows an intermediate model by the mart that has its rows.
        empty = tuple(dict.fromkeys(our_models()[name].columns_of or name for name in marts))
        context.note(StepLeftOut(title, empty, f"{type(error).__name__}: {error}"))


def _concerns_the_whole_run(error: Exception) -> bool:
    of_the_machine = OSError | duckdb.IOException | duckdb.InterruptException
    is_ours = isinstance(error, WearlineError) and not isinstance(error, DataTestError)
    return isinstance(error, of_the_machine) or is_ours or bool(os.environ.get("WEARLINE_DEBUG"))
