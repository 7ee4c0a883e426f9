with named as (
    select
        events.*,
        coalesce(duration_hours, (epoch_us(ended_at) - epoch_us(started_at)) / 3.6e9)
            as logged_hours,
        stacked.stacked_until,
        assets.asset_number,
        assets.calendar_number,
        assets.observed_to,
        assets.is_observed
            and started_at between assets.observed_from and assets.observed_to as in_window,
        delivery_id in (select delivery_id from int_events_current where records_end)
            as file_has_ends
    from int_events_named as events
    inner join int_assets_observed as assets using (asset_id)
    left join int_stops_stacked as stacked using (event_key)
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
),

-- Hours given with only a date were working hours of that day, not the hours after its midnight.
shifted as (
    select
        *,
        greatest(known_until, started_at, stacked_until) as logged_until,
        if(
            calendar_number is not null and date_only and duration_hours between 1e-6 and 24,
            least(
                computed.after_working_hours(calendar_number, started_at,
                    (epoch_us(logged_until) - epoch_us(started_at)) / 3.6e9),
                started_at + to_hours(24)
            ),
            logged_until
        ) as stopped_until
    from bounded
)

select
    event_key, source, event_id, asset_id, asset_type, component, kind, started_at, ended_at,
    greatest(started_at, least(stopped_until, observed_to)) as down_until,
    (epoch_us(known_until) - epoch_us(started_at)) / 3.6e9 as downtime_hours,
    date_only is true as date_only,
    is_open, diagnosed_at, repair_started_at, code, cost, meter_hours, text_key,
    work_action is null as is_work_unread,
    alarm_feed, indicated, indication_correct, repaired, outage_mode, in_window,
    records_end is null as shows_no_stop,
    file_has_ends, asset_number, calendar_number, life_position, renews, wording_key, reading_key,
    logged_hours, component_basis, kind_basis,
    if(kind_basis <> 'correction' and logged_kind <> kind, logged_kind, null) as overruled_kind
from shifted
