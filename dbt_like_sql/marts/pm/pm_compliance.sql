with rules as (
    select
        asset_type,
        component,
        least(current_interval_hours, mandated_interval_hours) as interval_hours,
        least(current_interval_hours * (1 + grace_pct / 100), mandated_interval_hours)
            as allowed_hours,
        mandated_interval_hours is not null as is_mandated,
        -- A new part starts the count again, except where a rule asks for periodic work regardless.
        repair = 'replace' and (not is_mandated or policy = 'age_replacement') as restarts
    from int_policies_chosen
    inner join int_lives_fitted using (asset_type, component)
    cross join computed.pm_settings
    where coalesce(current_interval_hours, mandated_interval_hours) is not null
),

marks as (
    select asset_type, component, asset_id, outage_id, clock_hours, is_pm, false as is_end
    from int_pm_work_logged
    inner join rules using (asset_type, component)
    where is_pm or (restarts and not is_inspection)
    union all
    select asset_type, component, asset_id, null, operating_hours, false, true
    from int_assets_measured
    inner join rules using (asset_type)
),

spans as (
    select
        marks.*,
        is_active,
        clock_hours - lag(clock_hours, 1, 0) over in_order as span_hours,
        lag(clock_hours) over in_order is not null or new_in_window as start_known
    from marks
    inner join int_assets_measured using (asset_id)
    window in_order as (partition by asset_id, component order by outage_id nulls last)
),

judged as (
    select
        spans.*,
        span_hours > allowed_hours * (1 + 1e-9) as is_late,
        -- A PM that ends a long span makes good one of the intervals that passed; the rest are missed.
        if(is_late, floor((span_hours - allowed_hours) / interval_hours) + 1 - is_pm::int, 0) as missed
    from spans
    inner join rules using (asset_type, component)
),

counted as (
    select
        asset_type,
        component,
        count(*) filter (is_pm) as pms_done,
        count(*) filter (is_pm and start_known and not is_late) as pms_on_time,
        count(*) filter (is_pm and is_late) as pms_late,
        sum(missed::bigint) as pms_missed,
        count(*) filter (is_end and is_active and is_late) as assets_overdue,
        avg(span_hours::decimal(18, 6)) filter (is_pm and start_known) as mean_interval_hours
    from judged
    group by asset_type, component
),

-- A log that holds no PM at all probably leaves them out, which is not the same as missing them.
recorded as (
    select asset_type, sum(planned_events) > 0 as logs_pm from int_components_totalled group by asset_type
)

select
    asset_type,
    component,
    interval_hours,
    is_mandated,
    pms_done,
    if(logs_pm, pms_on_time + pms_late + pms_missed, null) as pms_due,
    if(logs_pm, pms_on_time, null) as pms_on_time,
    if(logs_pm, pms_late, null) as pms_late,
    if(logs_pm, pms_missed, null) as pms_missed,
    pms_on_time / nullif(pms_due, 0) as compliance,
    if(logs_pm, assets_overdue, null) as assets_overdue,
    mean_interval_hours
from rules
left join counted using (asset_type, component)
left join recorded using (asset_type)
order by asset_type, component
