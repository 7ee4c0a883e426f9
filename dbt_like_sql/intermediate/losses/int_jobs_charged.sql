with events as not materialized (
    select * from int_events_classified where in_window
),

days as (
    select * from int_days_listed inner join int_months_dated_back using (month)
),

crowded as (
    select outage_id from int_outages_merged where events > 1
),

-- Most stops have one job, which takes all their hours. In the rest, the job that explains the stop
-- takes the unplanned hours, and the first other job the planned ones.
shared as (
    select
        outage_id,
        any_value(charged.event_key) as charged_key,
        min(placed.event_key) filter (kind <> 'corrective') as planned_key
    from int_events_placed as placed
    semi join crowded using (outage_id)
    left join (from int_outages_classified semi join crowded using (outage_id)) as charged
        using (outage_id)
    group by outage_id
),

jobs as (
    select
        event_key, outage_id, asset_number, started_at, component, kind, is_failure,
        is_repeat_visit, cost, reading_key,
        coalesce(event_key = if(kind = 'corrective', charged_key, planned_key), true) as is_charged,
        if(kind = 'corrective', unplanned_hours, stops.downtime_hours - unplanned_us / 3.6e9)
            * is_charged::int as downtime_hours
    from events
    inner join (
        select outage_id, downtime_hours, unplanned_hours, unplanned_us from int_outages_merged
    ) as stops using (outage_id)
    left join shared using (outage_id)
    -- An alarm that is part of another row's stop is no job of its own.
    where is_charged or not alarm_feed or kind <> 'corrective' or cost is not null
)

select
    event_key, outage_id, assets.asset_id, assets.asset_type, assets.site,
    started_at, month, years_back, is_recent,
    jobs.component, readings.item, readings.work_action, readings.failure_mode,
    system_of(
        readings.system, readings.system_basis, registered.component_system, inferred.component_system
    ) as component_system,
    case jobs.kind when 'corrective' then 'reactive' when 'other' then 'other' else 'planned' end
        as work,
    is_failure, is_repeat_visit as is_repeat, jobs.cost,
    if(assets.uptime_hours is null, null, jobs.downtime_hours) as downtime_hours
from jobs
inner join days
    on day = floor(epoch_us(started_at) / 864e8)::bigint
    and epoch_us(started_at) >= opens_us and epoch_us(started_at) < closes_us
inner join int_wordings_read as readings using (reading_key)
inner join int_assets_measured as assets using (asset_number)
left join registers.components as registered
    on registered.asset_type = assets.asset_type and registered.component = jobs.component
left join computed.inferred_components as inferred
    on inferred.asset_type = assets.asset_type and inferred.component = jobs.component
