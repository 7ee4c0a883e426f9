with concerned as (
    select
        action_key, decided_at, component, assets.asset_id, observed_from, observed_to,
        uptime_hours is not null as is_timed
    from int_decisions_matched as decided
    inner join int_assets_measured as assets
        on coalesce(decided.asset_type = assets.asset_type, true)
        and coalesce(decided.asset_id = assets.asset_id, true)
    where decided_at is not null
),

watched as (
    select
        action_key,
        is_since,
        sum(greatest(0, if(
            is_since,
            epoch_us(observed_to) - epoch_us(greatest(observed_from, decided_at)),
            epoch_us(least(observed_to, decided_at)) - epoch_us(observed_from)
        ))) / 3.6e9 as watched_hours,
        bool_and(is_timed) as is_timed
    from concerned, (values (false), (true)) as sides (is_since)
    group by all
),

stops as (
    select
        action_key,
        started_at >= decided_at as is_since,
        count(*) filter (is_failure) as failures,
        sum(unplanned_hours::decimal(18, 6))::double as downtime_hours
    from int_outages_judged as outages
    inner join concerned using (asset_id)
    where coalesce(concerned.component = outages.component, true)
        and started_at between observed_from and observed_to
    group by all
)

select
    action_key,
    is_since,
    watched_hours,
    coalesce(failures, 0) as failures,
    if(is_timed, coalesce(downtime_hours, 0), null) as downtime_hours
from watched
left join stops using (action_key, is_since)
