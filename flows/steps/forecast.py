"""Forecast each unit's and each group's failures, and test such forecasts on the past."""

import pandas as pd

from wearline.flows.backtesting.backtest import run_backtest
from wearline.flows.backtesting.forecast_inputs import read_tables
from wearline.flows.run_context import RunContext
from wearline.flows.steps.life import listed_groups
from wearline.transforms.forecast.inputs import Fleet
from wearline.transforms.forecast.model import forecast
from wearline.transforms.forecast.tables import HORIZONS_HOURS, risk_table, spares_table
from wearline.transforms.messages.forecast import NoForecastForSilentAssets
from wearline.transforms.numerics.arrays import Floats, Texts

_MODELS = """
    select
        group_id, asset_type, component, basis, prior_conflict,
        repair, assumed_shape, prior_mean_life_hours, prior_basis, registered_factor
    from computed.life_models order by group_id
"""


def forecast_failures(context: RunContext) -> None:
    models = context.frame(_MODELS)
    _look_ahead(context, models)
    run_backtest(context, models, sample_events=context.settings.forecast.backtest_events)


def backtest_whole_fleet(context: RunContext) -> None:
    run_backtest(context, listed_groups(context), sample_events=None)


def _present_fleet(context: RunContext, groups: int) -> tuple[Fleet, Texts, Floats]:
    """With its assets' ids and their use ahead. The rest of the history is freed."""
    tables = read_tables(context, groups, HORIZONS_HOURS)
    # Bad assets stay in the life here, as each asset gets a factor from its own record.
    pooled = context.frame("select * from computed.pooled_life_models order by group_id")
    return tables.fleet(pooled, context.settings.life), tables.asset_ids, tables.use_ahead


def _look_ahead(context: RunContext, models: pd.DataFrame) -> None:
    fleet, asset_ids, use_ahead = _present_fleet(context, len(models))
    if silent := asset_ids[fleet.assets.is_active & ~fleet.assets.is_running].tolist():
        context.note(NoForecastForSilentAssets(silent))
    pm_goes_on = context.settings.forecast.pm_goes_on
    result = forecast(fleet, HORIZONS_HOURS, pm_goes_on, use_ahead)
    context.put("failure_risks", risk_table(fleet, result))
    conflict = models.prior_conflict.to_numpy(dtype=bool, na_value=False)
    spares = spares_table(fleet, result, models.basis.tolist(), pm_goes_on, conflict)
    context.put("spares_forecast", spares)
