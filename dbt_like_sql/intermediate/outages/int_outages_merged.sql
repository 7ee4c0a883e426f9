-- Durations are summed in whole microseconds, so that no total depends on the order of rows.
with merged as (
    select
        outage_id,
        any_value(asset_number) as asset_number,
        min(started_at) as started_at,
        max(down_until) as down_until,
        bool_or(downtime_hours is not null) as is_timed,
        bool_or(downtime_hours is not null and kind = 'corrective') as is_repair_timed,
        not bool_or(kind = 'corrective') as is_planned,
        bool_or(kind = 'corrective' and not shows_no_stop) as is_breakdown,
        bool_or(file_has_ends and kind = 'corrective') as file_has_ends,
        bool_and(shows_no_stop) as shows_no_stop,
        bool_or(is_open) as is_open,
        bool_or(is_open and kind = 'corrective') as is_repair_open,
        max(ended_at) as last_end,
        -- A zero is what many systems write for a meter that nobody read.
        max(if(typos.event_key is null, nullif(meter_hours, 0), null)) as meter_hours,
        count(*) as events
    from int_events_placed
    left join computed.meter_typos as typos using (event_key)
    where in_window
    group by outage_id
),

unplanned as (
    select
        outage_id,
        sum(computed.working_between_us(calendar_number, started_at, down_until))::bigint
            as unplanned_us
    from int_stops_unplanned
    group by outage_id
)

select
    merged.* exclude (is_timed, is_repair_timed, last_end),
    asset_id,
    asset_type,
    calendar_number,
    if(is_open or last_end is null, null, greatest(last_end, down_until)) as ended_at,
    if(is_timed, (epoch_us(down_until) - epoch_us(started_at)) / 3.6e9, null) as elapsed_hours,
    computed.working_between_us(calendar_number, started_at, down_until) as downtime_us,
    coalesce(unplanned_us, 0) as unplanned_us,
    if(is_timed, downtime_us / 3.6e9, null) as downtime_hours,
    if(is_repair_timed or (is_planned and is_timed), coalesce(unplanned_us, 0) / 3.6e9, null)
        as unplanned_hours
from merged
inner join int_assets_observed using (asset_number)
left join unplanned using (outage_id)
