"""The life tables as they stood at past dates, built by the models that build today's.

Each cut-off gets its own copy of the assets, groups and events known then, under names that begin
with its number. To the models these are just more assets, so one pass serves many cut-offs.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from wearline.dbt_like_sql.catalogue import our_macros, our_models
from wearline.dbt_like_sql.quoting import literal
from wearline.dbt_like_sql.runner import ModelRunner
from wearline.flows.run_context import RunContext

PREFIX_LENGTH = 4
_CUTOFFS = "(select * from computed.backtest_cutoffs where list_contains($cutoffs, cutoff))"
_PREFIX = f"lpad(cutoff::varchar, {PREFIX_LENGTH}, '0')"
_ASSET_NUMBER = "asset_number + cutoff * 1000000000"

# An asset that had fallen silent counts as running until its silence had shown that it had left.
_ASSETS = f"""
    with cut as (
        select
            assets.*,
            cutoff,
            cutoff_at,
            coalesce(noticed_at <= cutoff_at, false) as had_left,
            -- An asset whose log stops inside the period cannot be scored on it.
            coalesce(retired_at > cutoff_at, not (is_gone and had_left), true)
                and (listed_until >= period_end_at or coalesce(retired_at = listed_until, false))
                as was_in_service
        from int_assets_observed as assets
        inner join computed.backtest_sample using (asset_id)
        inner join {_CUTOFFS}
            on observed_from <= cutoff_at and (is_registered or first_at <= cutoff_at)
    )
    select * exclude (cutoff, cutoff_at, had_left, was_in_service) replace (
        {_PREFIX} || asset_id as asset_id,
        {_PREFIX} || asset_type as asset_type,
        {_ASSET_NUMBER} as asset_number,
        least(if(had_left, observed_to, listed_until), cutoff_at) as observed_to,
        least(watched_to, cutoff_at) as watched_to,
        least(listed_until, cutoff_at) as listed_until,
        if(retired_at <= cutoff_at, retired_at, null) as retired_at,
        if(had_left, left_at, null) as left_at,
        was_in_service as is_in_service,
        was_in_service and not (had_left and seems_gone) as is_active
    )
    from cut
"""

_EVENTS = f"""
    with cut as (
        select
            events.*,
            cutoff,
            cutoff_at,
            is_open or coalesce(ended_at > cutoff_at, false) as was_open,
            (epoch_us(cutoff_at) - epoch_us(started_at)) / 3.6e9 as open_hours,
            open_hours <= (select open_limit_hours from computed.params) as is_believed
        from computed.backtest_events as events
        inner join {_CUTOFFS} on started_at <= cutoff_at
    )
    select * exclude (cutoff, cutoff_at, was_open, open_hours, is_believed) replace (
        {_PREFIX} || asset_id as asset_id,
        {_PREFIX} || asset_type as asset_type,
        {_ASSET_NUMBER} as asset_number,
        outage_id + cutoff * 10000000000000000 as outage_id,
        was_open as is_open,
        if(was_open, null, ended_at) as ended_at,
        if(was_open, if(is_believed, cutoff_at, started_at), down_until) as down_until,
        if(was_open, if(is_believed, open_hours, null), downtime_hours) as downtime_hours
    )
    from cut
"""

_GROUPS = f"""
    select
        groups.* replace (
            row_number() over (order by cutoff, group_id) - 1 as group_id,
            {_PREFIX} || asset_type as asset_type
        ),
        cutoff,
        group_id as present_group_id
    from int_life_groups as groups
    semi join (select asset_type from assets semi join computed.backtest_sample using (asset_id))
        using (asset_type)
    cross join {_CUTOFFS}
"""

_CUT_TABLES = {
    "int_assets_observed": _ASSETS,
    "int_events_placed": _EVENTS,
    "int_life_groups": _GROUPS,
}


@contextmanager
def replay(context: RunContext, cutoffs: Sequence[int]) -> Iterator[RunContext]:
    """A build whose queries see the past, in a schema of its own that is dropped afterwards.

    It reads the tables `backtest_cutoffs`, `backtest_sample` and `backtest_events` of `computed`.
    """
    context.connection.execute("create schema past")
    try:
        for name, select in _CUT_TABLES.items():
            context.models.build_for(select)
            context.connection.execute(
                f"create table past.{name} as {select}", {"cutoffs": list(cutoffs)}
            )
        models = {
            name: replace(
                model,
                layer="intermediate",
                key=(),
                not_null=(),
                columns=(),
                tests={},
                is_stored_once=False,
            )
            for name, model in our_models().items()
            if name not in (*_CUT_TABLES, "int_events_classified")
        }
        with context.connection.cursor() as connection:
            connection.execute(f"""
                set search_path = 'memory.past';
                set timezone = {literal(context.settings.timezone)};
                {our_macros()}
                create view int_events_classified as from int_events_placed
            """)
            yield replace(context, connection=connection, models=ModelRunner(connection, models))
    finally:
        context.connection.execute("drop schema past cascade")
