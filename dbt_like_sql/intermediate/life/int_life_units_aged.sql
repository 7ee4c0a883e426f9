with present as (
    select * from int_lives_aged where event_key is null
),

past as (
    select
        unit_id,
        max(back_at) filter (serviced) as last_pm_at,
        max(stopped_at) filter (failed) as last_failure_at,
        count(*) filter (failed and sequence >= 0) as failures
    from int_life_stops_joined
    group by unit_id
)

select
    unit_id,
    asset_id,
    asset_type,
    component,
    position,
    exit_hours as age_hours,
    -- A listed asset that seems to have left may have run unseen since.
    age_known and not is_retired as age_known,
    last_pm_at,
    greatest(to_hours, pm_hours) - pm_hours as hours_since_pm,
    last_failure_at,
    failures
from present
inner join int_life_units using (unit_id)
inner join past using (unit_id)
where is_active
