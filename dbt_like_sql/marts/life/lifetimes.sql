with lives as (
    select * from int_lives_aged where failed or to_hours > from_hours
),

units as (
    select * from int_life_units
)

select
    units.asset_type,
    units.component,
    units.asset_id,
    units.position,
    lives.started_at,
    lives.ended_at,
    entry_hours,
    exit_hours,
    failed,
    failure_window_hours,
    age_known,
    case
        when failed then 'failure'
        when serviced then 'preventive'
        when is_retired then 'retired'
        else 'still_running'
    end as end_reason,
    event_key,
    logged.file,
    logged.row_number,
    sequence::bigint as stretch
from lives
inner join units using (unit_id)
left join int_events_current as logged using (event_key)
order by unit_id, sequence
