with totals as (
    select
        asset_id,
        count(*) as outages,
        count(*) filter (is_failure) as failures,
        count(*) filter (is_untimed) as untimed_outages,
        sum(downtime_us)::bigint as downtime_us,
        sum(unplanned_us)::bigint as unplanned_us,
        count(repair_us) as closed_repairs,
        sum(repair_us)::bigint as repair_us
    from int_outages_judged
    group by asset_id
)

select
    assets.*,
    coalesce(totals.outages, 0) as outages,
    coalesce(totals.failures, 0) as failures,
    coalesce(totals.untimed_outages, 0) as untimed_outages,
    coalesce(totals.closed_repairs, 0) as closed_repairs,
    if(uptime_hours is null, null, coalesce(downtime_us, 0) / 3.6e9) as downtime_hours,
    if(uptime_hours is null, null, coalesce(unplanned_us, 0) / 3.6e9) as unplanned_hours,
    if(uptime_hours is null, null, coalesce(downtime_us - unplanned_us, 0) / 3.6e9)
        as planned_hours,
    uptime_hours / nullif(scheduled_hours, 0) as availability,
    mtbf(operating_hours, totals.failures) as mtbf_hours,
    mttr(repair_us / 3.6e9, totals.closed_repairs) as mttr_hours
from int_assets_measured as assets
left join totals using (asset_id)
order by asset_id
