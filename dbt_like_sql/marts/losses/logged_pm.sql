with totals as (
    select
        asset_type, component,
        count(*) as jobs,
        count(*) filter (is_recent) as recent_jobs,
        count(distinct asset_id) as assets,
        round(sum(cost), 4) as cost,
        round(sum(downtime_hours), 6) as downtime_hours
    from int_jobs_charged
    where work = 'planned'
    group by all
)

select totals.*, judged.* exclude (asset_type, component)
from totals
inner join computed.logged_pm as judged
    on judged.asset_type::varchar = totals.asset_type and judged.component::varchar = totals.component
order by jobs desc, totals.asset_type, totals.component
