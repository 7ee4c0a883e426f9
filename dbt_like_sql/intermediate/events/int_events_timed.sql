with names as (
    select * from int_names_spelled
),

named as (
    select
        events.* exclude (asset_id, asset_type, site, component),
        assets.asset_id,
        assets.asset_type,
        coalesce(components.spelling, matches.component, 'whole asset') as component,
        sources.alarm_feed,
        stacked.stacked_until,
        assets.observed_to,
        assets.is_observed
            and started_at between assets.observed_from and assets.observed_to as in_window
    from int_events_current as events
    inner join computed.sources using (source)
    inner join names as ids on ids.field = 'asset_id' and ids.name = events.asset_id
    inner join int_assets_observed as assets on assets.asset_id = ids.spelling
    left join int_stops_stacked as stacked using (event_key)
    left join names as components
        on components.field = 'component' and components.name = events.component
    left join computed.keyword_matches as matches
        on matches.asset_type = assets.asset_type and matches.text_key = events.text_key
),

cut_at_as_of as (
    select
        * replace (
            if(ended_at <= as_of, ended_at, null) as ended_at,
            if(diagnosed_at <= as_of, diagnosed_at, null) as diagnosed_at,
            if(repair_started_at <= as_of, repair_started_at, null) as repair_started_at
        ),
        coalesce(ended_at > as_of, records_end, false) as is_open
    from named
    cross join computed.params
),

-- When the asset was last known to be down; NULL where the duration is unknown.
bounded as (
    select
        *,
        case
            when ended_at is not null then ended_at
            when is_open and epoch_us(observed_to) - epoch_us(started_at)
                <= open_limit_hours * 3.6e9 then greatest(observed_to, started_at)
        end as known_until
    from cut_at_as_of
)

select
    event_key, source, event_id, asset_id, asset_type, component, kind, started_at, ended_at,
    greatest(started_at, least(greatest(known_until, started_at, stacked_until), observed_to))
        as down_until,
    (epoch_us(known_until) - epoch_us(started_at)) / 3.6e9 as downtime_hours,
    date_only is true as date_only,
    is_open, diagnosed_at, repair_started_at, code, cost, meter_hours, text_key,
    alarm_feed, indicated, indication_correct, repaired, outage_mode, in_window,
    records_end is null as shows_no_stop
from bounded
