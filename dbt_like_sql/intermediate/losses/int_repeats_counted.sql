with years as (
    select
        asset_id, component, years_back,
        count(distinct outage_id) as visits,
        count(*) filter (is_repeat) as repeats,
        count(*) filter (is_repeat and is_recent) as recent_repeats,
        sum(cost) filter (is_repeat) as cost,
        sum(downtime_hours) filter (is_repeat) as hours
    from int_jobs_charged
    where work = 'reactive'
    group by all
),

-- By chance: the same asset's visits of the same year, spread over that year at random.
assets as (
    select
        asset_type, component, asset_id,
        sum(visits) as visits, sum(repeats) as repeats, sum(recent_repeats) as recent_repeats,
        sum(cost) as cost, sum(hours) as hours,
        sum((visits - 1) * (1 - pow(1 - least(repeat_hours / greatest(observed_hours, 1), 1), visits)))
            as expected
    from years
    inner join int_years_watched using (asset_id, years_back)
    cross join computed.mode_params
    group by all
)

select
    asset_type, component,
    sum(visits)::bigint as visits,
    sum(repeats)::bigint as repeats,
    sum(recent_repeats)::bigint as recent_repeats,
    round(sum(expected), 4) as expected_repeats,
    round(sum(cost), 4) as repeat_cost,
    round(sum(hours), 6) as repeat_downtime_hours,
    first(asset_id order by repeats desc, asset_id) as worst_asset_id,
    max(repeats) as worst_asset_repeats
from assets
group by all
having sum(repeats) > 0
