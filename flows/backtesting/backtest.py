"""Refits at past dates on what was known then, forecasts, and sets that against what happened."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from wearline.flows.backtesting.forecast_inputs import read_tables
from wearline.flows.backtesting.replay import PREFIX_LENGTH, replay
from wearline.flows.run_context import RunContext
from wearline.flows.steps.life import life_batches
from wearline.schemas.settings.forecast import ForecastSettings
from wearline.transforms.forecast.backtest.periods import Periods, plan_periods
from wearline.transforms.forecast.backtest.scoresheet import (
    Scoresheet,
    make_sheet,
    score_sheets,
)
from wearline.transforms.forecast.model import forecast
from wearline.transforms.life.group_analysis import assess_batch

_EVENTS_AT_ONCE = 1_000_000

# Whole asset types in a fixed, arbitrary order; the last one may be cut short.
_SAMPLE = """
    create or replace table computed.backtest_sample as
    with logged as (
        select asset_id, min(started_at) as first_at, count(*) as events
        from int_events_placed group by asset_id
    ),
    sized as (
        select asset_id, asset_type, first_at, greatest(events, components / 8) as size
        from assets
        left join logged using (asset_id)
        left join (select asset_type, count(*) as components from int_life_groups group by all)
            using (asset_type)
    )
    select asset_id, first_at, size
    from sized
    qualify coalesce(
        sum(size) over (order by md5(asset_type), md5(asset_id), asset_id) - size < $events, true
    )
"""

_ACTUAL = """
    select cutoff, group_id, asset_id, count(*) as failures
    from int_life_stretches
    inner join (select unit_id, asset_id from int_life_units) using (unit_id)
    inner join (select asset_id, listed_until, retired_at from int_assets_observed) using (asset_id)
    semi join computed.backtest_sample using (asset_id)
    inner join computed.backtest_cutoffs on ended_at > cutoff_at and ended_at <= period_end_at
    where failed and (listed_until >= period_end_at or retired_at = listed_until)
    group by all
"""


def run_backtest(context: RunContext, groups: pd.DataFrame, sample_events: int | None) -> None:
    """Put the three backtest tables. With `sample_events`, a larger log is tested on a sample.

    Of `groups`, only what the registers say is used.
    """
    context.execute(_SAMPLE, {"events": sample_events})
    periods, dates = _plan(context, context.settings.forecast)
    context.put("backtest_cutoffs", dates)
    sheets = list(_forecast_the_past(context, groups, periods)) if periods.cutoffs else []
    ((tested, total),) = context.execute(
        "select (select count(*) from computed.backtest_sample), count(*) from assets"
    ).fetchall()
    tables = score_sheets(sheets, context.frame(_ACTUAL), periods, tested, total)
    context.put("backtest_summary", tables.summary)
    context.put("backtest_groups", tables.groups)
    context.put("backtest_assets", tables.assets)


def _plan(context: RunContext, settings: ForecastSettings) -> tuple[Periods, pd.DataFrame]:
    ((start_us, end_us, failures),) = context.execute("""
        select
            coalesce(min(epoch_us(started_at)), 0),
            coalesce(max(epoch_us(ended_at)), 0),
            count(*) filter (failed)
        from int_life_stretches
        semi join (
            select unit_id from int_life_units semi join computed.backtest_sample using (asset_id)
        ) using (unit_id)
        where ended_at > started_at or failed
    """).fetchall()
    day_us = 86_400_000_000
    periods = plan_periods(
        (end_us - start_us) / day_us,
        failures,
        settings.backtest_horizon_days,
        settings.backtest_cutoffs,
    )
    edges_us = end_us + np.arange(-periods.cutoffs, 1) * periods.horizon_days * day_us
    edges = pd.to_datetime(edges_us, unit="us", utc=True).as_unit("us")
    dates = {"cutoff": range(periods.cutoffs), "cutoff_at": edges[:-1], "period_end_at": edges[1:]}
    return periods, pd.DataFrame(dates)


def _forecast_the_past(
    context: RunContext, groups: pd.DataFrame, periods: Periods
) -> Iterator[Scoresheet]:
    context.execute("""
        create or replace table computed.backtest_events as
        select
            event_key, asset_id, asset_type, component, kind, started_at, ended_at, down_until,
            asset_number,
            downtime_hours, is_open, date_only, meter_hours, alarm_feed, in_window, outage_id,
            shows_no_stop, unplanned_stop, is_failure, file_has_ends, calendar_number, renews,
            life_position, is_work_unread
        from int_events_classified semi join computed.backtest_sample using (asset_id)
    """)
    ((size,),) = context.execute("select sum(size) from computed.backtest_sample").fetchall()
    at_once = max(1, int(_EVENTS_AT_ONCE // size))
    for first in range(0, periods.cutoffs, at_once):
        cutoffs = range(first, min(first + at_once, periods.cutoffs))
        with replay(context, cutoffs) as past:
            yield from _forecast_cutoffs(past, groups, periods.horizon_days * 24.0)
    context.execute("drop table computed.backtest_events")


def _forecast_cutoffs(
    past: RunContext, groups: pd.DataFrame, horizon_hours: float
) -> list[Scoresheet]:
    copies = past.frame("select cutoff, present_group_id from int_life_groups order by group_id")
    groups = groups.iloc[copies.present_group_id].reset_index(drop=True)
    tables = read_tables(past, len(groups), (horizon_hours,))
    # The other engines give the same estimates, one group at a time.
    life = past.settings.life.model_copy(update={"engine": "batched"})
    past = replace(past, settings=past.settings.model_copy(update={"life": life}))
    fits = past.map(assess_batch, life_batches(past, groups, tables.history))
    fleets = tables.fleet(pd.concat([fit.groups for fit in fits], ignore_index=True), life)
    names = pd.Series(tables.asset_ids, dtype=object)
    asset_cutoff = names.str[:PREFIX_LENGTH].astype(int).to_numpy()
    sheets = []
    for cutoff in np.unique(asset_cutoff):
        own_assets, own_groups = asset_cutoff == cutoff, (copies.cutoff == cutoff).to_numpy()
        fleet = fleets.only(own_assets, own_groups)
        use_ahead = tables.use_ahead[:, own_assets]
        (horizon,) = forecast(fleet, (horizon_hours,), use_ahead=use_ahead).horizons
        group_ids = groups.group_id[own_groups].to_numpy()
        asset_ids = names[own_assets].str[PREFIX_LENGTH:].to_numpy()
        sheets.append(make_sheet(cutoff, fleet, horizon, group_ids, asset_ids))
    return sheets
