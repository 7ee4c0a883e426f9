-- A date cannot show that two stops overlapped, so a day's durations add up, as far as the day
-- holds them. Unplanned stops go first, so that their hours stay apart from planned ones.
with always_midnight as (
    select source from int_versions_current group by source
    having count(*) >= 10 and not bool_or(date_only is false)
),

dated as (
    select *, epoch_us(ended_at) - epoch_us(started_at) as lasts_us
    from int_versions_current
    where coalesce(date_only, source in (from always_midnight)) and duration_hours > 0
        and abs(lasts_us / 3.6e9 - duration_hours) < 1e-3
),

summed as (
    select
        event_key, source, started_at, lasts_us,
        sum(lasts_us) over (
            partition by source, lower(asset_id), started_at
            order by kind <> 'corrective', lasts_us desc, event_key
        )::bigint as so_far_us
    from dated
)

select
    event_key, source,
    to_timestamp((epoch_us(started_at) + least(so_far_us, 86400000000)) / 1e6) as stacked_until
from summed
where least(so_far_us, 86400000000) > lasts_us
