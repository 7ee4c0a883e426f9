"""Forecast each unit's and each group's failures, and test such forecasts on the past."""

from flows.backtest import run_backtest
from flows.build import Build
from flows.fleet import read_tables
from transforms.forecast.model import forecast
from transforms.forecast.tables import HORIZONS_HOURS, risk_table, spares_table


def forecast_failures(build: Build) -> None:
    _look_ahead(build)
    settings = build.settings.forecast
    run_backtest(build, settings, sample_events=settings.backtest_events)


def _look_ahead(build: Build) -> None:
    models = build.frame("select * from computed.life_models order by group_id")
    fleet = read_tables(build, len(models)).fleet(models, build.settings.life)
    pm_goes_on = build.settings.forecast.pm_goes_on
    result = forecast(fleet, HORIZONS_HOURS, pm_goes_on)
    build.put("failure_risks", risk_table(fleet, result))
    build.put("spares_forecast", spares_table(fleet, result, models.basis.tolist(), pm_goes_on))
