with units as (
    select * from int_life_units
),

stops as (
    select stops.*, units.is_minimal
    from int_life_stops_joined as stops
    inner join units using (unit_id)
),

pm_rates as (
    select
        group_id,
        sum(pms) / nullif(sum(operating_hours::decimal(24, 6)), 0) as pms_per_hour
    from units
    left join (
        select unit_id, count(*) as pms from stops where serviced and sequence >= 0 group by unit_id
    ) using (unit_id)
    group by group_id
),

-- A part that was fitted on some date is on average half a day old when that day ends, and a
-- failure is only known by the end of its day. So each life is watched from that age.
half_days as (
    select unit_id, 12 * operating_hours * 3600 / nullif(epoch(observed_to - observed_from), 0)
        as half_day_hours
    from units
    where not is_minimal and group_id in (
        select group_id
        from computed.failures_found
        inner join stops using (event_key)
        inner join units using (unit_id)
        where by_day
    )
),

looked_back as (
    select
        *,
        greatest(lag(clock_hours) over so_far, 0) as from_hours,
        lag(back_at) over so_far as last_back_at,
        max(if(failed and not is_minimal, clock_hours, null)) over so_far as renewed_hours,
        max(if(serviced, clock_hours, null)) over so_far as pm_hours
    from stops
    window so_far as (
        partition by unit_id order by sequence rows between unbounded preceding and 1 preceding
    )
),

dated as (
    select
        looked_back.*,
        group_id,
        observed_from,
        there_from_start,
        coalesce(renewed_hours, new_at_hours) is not null as origin_known,
        coalesce(renewed_hours, new_at_hours, least(pm_hours, 0)) as origin_hours,
        greatest(origin_hours, pm_hours) as serviced_hours,
        coalesce(pm_hours >= origin_hours, false) as after_pm,
        -- Where PM is routine, an asset older than the log has probably had one that we cannot see.
        renewed_hours is null and coalesce(-new_at_hours * pms_per_hour >= 0.5, false)
            as pm_may_be_unseen
    from looked_back
    inner join units using (unit_id)
    inner join pm_rates using (group_id)
    where sequence >= 0
)

select
    group_id,
    unit_id,
    sequence,
    greatest(last_back_at, observed_from) as started_at,
    stopped_at as ended_at,
    from_hours,
    greatest(clock_hours, from_hours) as to_hours,
    serviced_hours - origin_hours as before_pm_hours,
    greatest(from_hours - serviced_hours, 0)
        + if(origin_known or after_pm, coalesce(half_day_hours, 0), 0) as since_pm_hours,
    pm_hours,
    failed,
    serviced,
    after_pm or (origin_known and not pm_may_be_unseen) as known_if_perfect,
    origin_known and (after_pm or not pm_may_be_unseen) as known_if_imperfect,
    -- A stretch of about one period began at the inspection before.
    if(failed and unseen_hours is not null, (to_hours - from_hours) * if(
        (epoch(ended_at) - epoch(started_at)) / 3600 < 1.25 * unseen_hours,
        1,
        unseen_hours * 3600 / (epoch(ended_at) - epoch(started_at))
    ), 0)::double as failure_window_hours,
    there_from_start,
    event_key
from dated
left join half_days using (unit_id)
left join computed.failures_found using (event_key)
