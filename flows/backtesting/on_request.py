"""The backtest of a whole fleet that a user asks for, outside any run."""

from datetime import UTC, datetime
from pathlib import Path

import pandas as pd

from wearline.flows.files import clear_folder
from wearline.flows.pipeline import STEPS, Step
from wearline.flows.project import Project
from wearline.flows.querying import open_warehouse
from wearline.flows.run_context import RunRequest, open_run
from wearline.flows.steps.forecast import backtest_whole_fleet
from wearline.flows.steps.lifetimes import settle_lifetimes
from wearline.flows.steps.modes import classify_outages
from wearline.flows.steps.observation import observe_assets
from wearline.flows.steps.registers import load_registers
from wearline.flows.store import run_lock
from wearline.schemas.errors import UsageError
from wearline.schemas.settings.forecast import LONGEST_HORIZON_DAYS, MOST_CUTOFFS, ForecastSettings
from wearline.transforms.forecast.backtest.scoresheet import (
    Backtest,
)

_EARLIER_STEPS = (load_registers, observe_assets, classify_outages, settle_lifetimes)
_OWN_STEP = Step(backtest_whole_fleet, "Testing the forecasts")


def backtest(
    project: Path | str = ".", *, horizon_days: int | None = None, cutoffs: int | None = None
) -> Backtest:
    """As `wearline backtest`: the three backtest tables, for every asset. Publishes nothing.

    It uses the logs that runs have taken in, up to the last run's as-of time.
    """
    for name, value, most in (
        ("The horizon in days", horizon_days, LONGEST_HORIZON_DAYS),
        ("The number of cut-offs", cutoffs, MOST_CUTOFFS),
    ):
        if value is not None and value not in range(1, most + 1):
            raise UsageError(f"{name} must be a whole number from 1 to {most}, not {value!r}.")
    place = Project(project)
    request, settings = _as_last_run(place), place.load_settings()
    own = ForecastSettings(
        backtest_horizon_days=horizon_days or settings.forecast.backtest_horizon_days,
        backtest_cutoffs=cutoffs
        or settings.forecast.backtest_cutoffs
        or ForecastSettings().backtest_cutoffs,
    )
    settings = settings.model_copy(update={"forecast": own})
    with run_lock(place, settings.run.queue_minutes * 60):
        try:
            with open_run(request, settings, datetime.now(UTC)) as context:
                for step in (
                    *(step for step in STEPS if step.function in _EARLIER_STEPS),
                    _OWN_STEP,
                ):
                    step(context)
                tables = ("backtest_summary", "backtest_groups", "backtest_assets")
                return Backtest(*(context.frame(f"select * from {name}") for name in tables))
        finally:
            clear_folder(place.work)


def _as_last_run(project: Project) -> RunRequest:
    """The request that watches each source for as long as the published run did."""
    with open_warehouse(project) as warehouse:
        ((as_of_us, is_stated, is_silent),) = warehouse.execute("""
            select
                (select epoch_us(arg_max(as_of, run_id)) from runs),
                bool_or(observed_to <> newest_at or is_silent)
                    or max(newest_at) <> (select arg_max(as_of, run_id) from runs),
                bool_or(is_silent)
            from sources
        """).fetchall()
    as_of = pd.Timestamp(as_of_us, unit="us", tz=UTC).to_pydatetime()
    return RunRequest(project.root, (), None if is_stated is False else as_of, bool(is_silent))
