-- `jobs` names rows of `job_losses`. A macro, so that a filtered report ranks as the mart does.
create macro pareto_of(jobs) as table
with totals as (
    select
        case grouping(asset_id, component_system, component, item, failure_mode)
            when 15 then 'asset' when 23 then 'system' when 27 then 'component'
            when 29 then 'item' when 30 then 'failure_mode' else 'all'
        end as dimension,
        asset_type,
        coalesce(asset_id, component_system, nullif(component, 'whole asset'), item, failure_mode)
            as name,
        count(*) as jobs,
        count(*) filter (is_recent) as recent_jobs,
        count(*) filter (cost > 0) as costed_jobs,
        count(downtime_hours) as timed_jobs,
        round(sum(cost), 4) as cost,
        round(sum(downtime_hours), 6) as downtime_hours,
        max(cost) as largest_cost,
        max(downtime_hours) as longest_hours
    from query_table(jobs)
    where work = 'reactive'
    group by grouping sets (
        (asset_type, asset_id), component_system, (asset_type, component), item, failure_mode, ()
    )
    having count(*) > 0
)
select
    *,
    jobs / sum(jobs) over whole as jobs_share,
    cost / nullif(round(sum(cost) over whole, 4), 0) as cost_share,
    downtime_hours / nullif(round(sum(downtime_hours) over whole, 6), 0) as downtime_share,
    row_number() over (whole order by name is null, jobs desc, name, asset_type) as jobs_rank,
    row_number() over (whole order by name is null, cost desc nulls last, name, asset_type)
        as cost_rank,
    row_number() over (whole order by name is null, downtime_hours desc nulls last, name, asset_type)
        as downtime_rank,
    -- The limits of Knights' jack-knife chart.
    jobs > avg(if(name is null, null, jobs)) over whole as is_chronic,
    cost / nullif(costed_jobs, 0) > sum(cost) over whole / nullif(sum(costed_jobs) over whole, 0)
        as is_acute_in_cost,
    downtime_hours / nullif(timed_jobs, 0)
        > sum(downtime_hours) over whole / nullif(sum(timed_jobs) over whole, 0)
        as is_acute_in_downtime
from totals
window whole as (partition by dimension);
