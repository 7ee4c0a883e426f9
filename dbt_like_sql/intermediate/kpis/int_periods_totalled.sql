with periods as (
    select distinct month, 'whole_log' as period from int_months_totalled
    union all
    select month, period from int_months_recent
),

totals as (
    select
        period,
        min(month) as first_month,
        max(month) as last_month,
        count(distinct asset_id) as assets,
        count(distinct asset_id) filter (uptime_hours is not null) as timed_assets,
        sum(outages) as outages,
        sum(failures) as failures,
        sum(closed_repairs) as closed_repairs,
        sum(untimed_outages) as untimed_outages,
        sum((mttr_hours * closed_repairs)::decimal(18, 6))::double as repair_hours,
        sum(observed_hours::decimal(18, 6))::double as observed_hours,
        sum(scheduled_hours::decimal(18, 6))::double as scheduled_hours,
        sum(operating_hours::decimal(18, 6))::double as operating_hours,
        sum(uptime_hours::decimal(18, 6))::double as uptime_hours,
        sum(downtime_hours::decimal(18, 6))::double as downtime_hours,
        sum(unplanned_hours::decimal(18, 6))::double as unplanned_hours,
        sum(planned_hours::decimal(18, 6))::double as planned_hours
    from int_months_totalled
    inner join periods using (month)
    group by period
),

-- Where the log all but stops, its last year tells of the export and not of the fleet.
thinning as (
    select coalesce(bool_or(expected >= 20 and outages < expected / 4), false) as is_thin
    from (
        select recent.outages,
            other.outages * recent.observed_hours / nullif(other.observed_hours, 0) as expected
        from totals as recent, totals as other
        where recent.period = 'last_12_months'
    )
)

select
    totals.*,
    period = if(is_thin, 'whole_log', 'last_12_months') as is_headline,
    uptime_hours / nullif(uptime_hours + downtime_hours, 0) as availability,
    mtbf(operating_hours, failures) as mtbf_hours,
    mttr(repair_hours, closed_repairs) as mttr_hours
from totals, thinning
