with events as not materialized (
    select * from int_events_timed
),

-- Windows sort whole rows, so they get only the few numbers that they need.
spans as (
    select event_key, asset_number, started_at, down_until, kind = 'corrective' as is_unplanned
    from events
    where in_window
),

-- An event opens an outage unless it starts before, or just as, all earlier ones have ended.
marked as (
    select
        event_key, asset_number, started_at, is_unplanned,
        coalesce(started_at > max(down_until) over earlier, true) as opens_outage,
        is_unplanned and coalesce(
            started_at > max(if(is_unplanned, down_until, null)) over earlier, true
        ) as opens_unplanned_stop
    from spans
    window earlier as (
        partition by asset_number order by started_at, event_key
        rows between unbounded preceding and 1 preceding
    )
),

numbered as (
    select
        event_key,
        -- Numbered within the asset, which needs no sort of the whole fleet.
        (asset_number + 1) * 100000000 + count(nullif(opens_outage, false)) over so_far
            as outage_id,
        if(is_unplanned, count(nullif(opens_unplanned_stop, false)) over so_far, null)
            as unplanned_stop
    from marked
    window so_far as (
        partition by asset_number order by started_at, event_key rows unbounded preceding
    )
)

select * from events left join numbered using (event_key)
