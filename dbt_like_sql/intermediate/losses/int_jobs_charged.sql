with events as not materialized (
    select * from int_events_classified where in_window
),

days as (
    select * from int_days_listed inner join int_months_dated_back using (month)
),

-- Where planned work shares a stop with a repair, its first job takes the planned hours.
shared as (
    select outage_id, min(event_key) as planned_key
    from events
    semi join (select * from int_outages_merged where events > 1 and not is_planned) using (outage_id)
    where kind <> 'corrective'
    group by outage_id
)

select
    events.event_key, events.outage_id, events.asset_id, events.asset_type, assets.site,
    events.started_at, month, years_back, is_recent,
    events.component, readings.item, readings.failure_mode,
    case events.kind when 'corrective' then 'reactive' when 'other' then 'other' else 'planned' end
        as work,
    events.is_failure, events.is_repeat_visit as is_repeat, events.cost,
    case
        when assets.uptime_hours is null then null
        when events.kind = 'corrective'
            then stops.unplanned_hours * (events.event_key = charged.event_key)::int
        else (stops.downtime_hours - stops.unplanned_us / 3.6e9)
            * (events.event_key = coalesce(planned_key, charged.event_key))::int
    end as downtime_hours
from events
inner join days
    on day = floor(epoch_us(events.started_at) / 864e8)::bigint
    and epoch_us(events.started_at) >= opens_us and epoch_us(events.started_at) < closes_us
inner join (select event_key, reading_key from int_events_named) as named using (event_key)
inner join int_wordings_read as readings using (reading_key)
inner join int_assets_measured as assets on assets.asset_id = events.asset_id
inner join int_outages_merged as stops using (outage_id)
left join int_outages_classified as charged using (outage_id)
left join shared using (outage_id)
-- An alarm that is part of another row's stop is no job of its own.
where not events.alarm_feed or events.event_key = charged.event_key or events.kind <> 'corrective'
    or events.cost is not null
