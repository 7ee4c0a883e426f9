with recent as (
    select
        asset_id,
        sum(failures)::bigint as failures,
        sum(closed_repairs) as closed_repairs,
        sum((mttr_hours * closed_repairs)::decimal(18, 6))::double as repair_hours,
        sum(operating_hours::decimal(18, 6))::double as operating_hours,
        sum(uptime_hours::decimal(18, 6))::double as uptime_hours,
        sum(downtime_hours::decimal(18, 6))::double as downtime_hours,
        sum(unplanned_hours::decimal(18, 6))::double as unplanned_hours
    from int_months_totalled
    where month >= (select first_month from int_periods_totalled where is_headline)
    group by asset_id
)

select
    row_number() over (order by unplanned_hours desc nulls last, failures desc, asset_id) as rank,
    asset_id,
    asset_type,
    site,
    is_active,
    failures,
    unplanned_hours,
    recent.uptime_hours / nullif(recent.uptime_hours + downtime_hours, 0) as availability,
    mtbf(recent.operating_hours, failures) as mtbf_hours,
    mttr(repair_hours, closed_repairs) as mttr_hours
from recent
inner join int_assets_measured using (asset_id)
