with corrections as (
    select * from registers.corrections
),

events as (
    select event_key, source, event_id, asset_id, started_at
    from int_events_placed
    where kind = 'corrective'
),

by_id as (
    select events.event_key, corrections.*
    from corrections
    inner join events using (event_id)
    where coalesce(lower(corrections.source) = lower(events.source), true)
        and coalesce(corrections.asset_id = events.asset_id, true)
),

by_start as (
    select events.event_key, corrections.*
    from corrections
    inner join events
        on events.asset_id = corrections.asset_id
        and epoch_us(events.started_at) // 1000000 = epoch_us(corrections.started_at) // 1000000
    where corrections.event_id is null
        and coalesce(lower(corrections.source) = lower(events.source), true)
),

matched as (
    select * from by_id
    union all
    select * from by_start
)

select
    event_key,
    row_number,
    row_number = max(row_number) over (partition by event_key) as is_applied,
    coalesce(outage_mode = 'unknown', false) as is_unknown,
    coalesce(mode.indicated, matched.indicated, if(matched.indication_correct is null, null, true))
        as indicated,
    coalesce(mode.indication_correct, matched.indication_correct) as indication_correct,
    coalesce(mode.repaired, matched.repaired) as repaired
from matched
left join stg_mode_facts as mode using (outage_mode)
where outage_mode is not null
    or coalesce(matched.indicated, matched.indication_correct, matched.repaired) is not null
