"""Forecast each unit's and each group's failures, and test such forecasts on the past."""

import pandas as pd

from wearline.flows.backtest import run_backtest
from wearline.flows.build import Build
from wearline.flows.fleet import read_tables
from wearline.flows.steps.life import listed_groups
from wearline.schemas.notes import Note
from wearline.transforms.forecast.model import forecast
from wearline.transforms.forecast.tables import HORIZONS_HOURS, risk_table, spares_table
from wearline.transforms.forecast.wording import silent_assets


def forecast_failures(build: Build) -> None:
    models = build.frame("select * from computed.life_models order by group_id")
    _look_ahead(build, models)
    run_backtest(build, models, sample_events=build.settings.forecast.backtest_events)


def backtest_whole_fleet(build: Build) -> None:
    run_backtest(build, listed_groups(build), sample_events=None)


def _look_ahead(build: Build, models: pd.DataFrame) -> None:
    tables = read_tables(build, len(models))
    fleet = tables.fleet(models, build.settings.life)
    if silent := tables.asset_ids[fleet.assets.is_active & ~fleet.assets.is_running].tolist():
        build.note(Note("forecasts", silent_assets(silent)))
    pm_goes_on = build.settings.forecast.pm_goes_on
    result = forecast(fleet, HORIZONS_HOURS, pm_goes_on)
    build.put("failure_risks", risk_table(fleet, result))
    conflict = models.prior_conflict.to_numpy(dtype=bool, na_value=False)
    spares = spares_table(fleet, result, models.basis.tolist(), pm_goes_on, conflict)
    build.put("spares_forecast", spares)
