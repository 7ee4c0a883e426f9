with events as (
    select * from int_events_classified where in_window
),

-- Several rows about one component in one outage are one failure.
failures as (
    select
        outage_id,
        asset_type,
        component,
        min(started_at) as started_at,
        max(down_until) as down_until,
        min(repair_started_at) as repair_started_at,
        sum(cost::decimal(24, 4)) as cost
    from events
    where is_failure
    group by all
),

shared_outages as (
    select outage_id from failures group by outage_id having count(*) > 1
),

-- A component that failed alone answers for the whole outage, an alarm's lead included.
repairs as (
    select
        failures.asset_type,
        failures.component,
        failures.cost,
        case
            when outages.repair_us is null then null
            when shared_outages.outage_id is null then outages.repair_us
            else least(outages.repair_us, computed.working_between_us(
                outages.calendar_number, failures.started_at, failures.down_until))
        end as down_us,
        if(repair_started_at between failures.started_at and failures.down_until
            and outages.repair_us is not null,
            computed.working_between_us(
                outages.calendar_number, repair_started_at, failures.down_until
            ), null) as active_us
    from failures
    inner join int_outages_judged as outages using (outage_id)
    left join shared_outages using (outage_id)
),

unplanned as (
    select
        asset_type,
        component,
        count(*) as failures,
        count(down_us) as closed_repairs,
        mttr(sum(down_us) / 3.6e9, count(down_us)) as mttr_hours,
        sum(greatest(down_us - active_us, 0)) filter (active_us is not null) / 3.6e9
            / nullif(count(active_us), 0) as response_hours,
        sum(active_us) / 3.6e9 / nullif(count(active_us), 0) as active_repair_hours,
        count(*) filter (cost > 0) as costed_failures,
        sum(cost) filter (cost > 0)::double / nullif(costed_failures, 0) as mean_failure_cost
    from repairs
    group by asset_type, component
),

-- What a greasing takes and costs says nothing about a replacement.
pms as (
    select
        asset_type,
        component,
        renews or services_count as counts,
        if(counts, computed.working_between_us(calendar_number, started_at,
            if(calendar_number is null or ended_at is null, ended_at, down_until)), null) as took_us,
        if(counts and cost > 0, cost::decimal(24, 4), null) as cost
    from int_events_placed
    inner join int_life_groups using (asset_type, component)
    where in_window and kind = 'preventive'
),

planned as (
    select
        asset_type,
        component,
        count(*) as planned_events,
        sum(took_us) / 3.6e9 / nullif(count(took_us), 0) as planned_hours,
        count(cost) as costed_planned_events,
        sum(cost)::double / nullif(costed_planned_events, 0) as mean_planned_cost
    from pms
    group by asset_type, component
),

charged as (
    select
        asset_type,
        component,
        sum(unplanned_us) filter (unplanned_hours is not null) / 3.6e9 as unplanned_downtime_hours
    from int_outages_judged
    where not is_planned
    group by asset_type, component
)

select * replace (
    coalesce(failures, 0) as failures,
    coalesce(closed_repairs, 0) as closed_repairs,
    coalesce(costed_failures, 0) as costed_failures,
    coalesce(planned_events, 0) as planned_events,
    coalesce(costed_planned_events, 0) as costed_planned_events
)
from int_groups_listed
left join unplanned using (asset_type, component)
left join planned using (asset_type, component)
left join charged using (asset_type, component)
