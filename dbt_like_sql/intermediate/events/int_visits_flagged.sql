with events as (
    select
        event_key, outage_id, decided.repaired, is_visit,
        decided.outage_mode in ('cannot_justify', 'false_alarm') as found_no_fault,
        -- Numbers sort much faster than names.
        hash(asset_id) as asset_key,
        hash(asset_key, component) as unit_key,
        component = 'whole asset' as is_whole_asset,
        epoch_us(started_at) as started_us,
        epoch_us(down_until) as ended_us
    from int_events_placed
    inner join int_events_decided as decided using (event_key)
    where in_window and kind = 'corrective'
),

visits as (
    select
        event_key,
        if(lag(outage_id) over earlier < outage_id, started_us - lag(ended_us) over earlier, null)
            as since_last_us
    from events
    where is_visit
    window earlier as (partition by unit_key order by ended_us, event_key)
),

no_faults as (
    select * from events where found_no_fault
),

repairs as not materialized (
    select * from events where repaired
),

-- A record that names no component may be about any of them.
questions as (
    select
        event_key, outage_id, ended_us,
        unnest(if(is_whole_asset, [asset_key], [unit_key, hash(asset_key, 'whole asset')])) as about
    from no_faults
),

answers as (
    select about, outage_id, min(started_us) as started_us
    from (
        select asset_key as about, outage_id, started_us from repairs
        union all
        select unit_key, outage_id, started_us from repairs
    )
    semi join questions using (about)
    group by about, outage_id
),

missed as (
    select distinct event_key
    from questions
    asof join answers
        on answers.about = questions.about and answers.outage_id > questions.outage_id
    cross join computed.mode_params
    where started_us - ended_us <= missed_fault_hours * 3.6e9
),

repeats as (
    select event_key
    from visits
    cross join computed.mode_params
    where since_last_us <= repeat_hours * 3.6e9
)

select
    event_key,
    repeats.event_key is not null as is_repeat_visit,
    missed.event_key is not null as is_missed_fault
from repeats
full join missed using (event_key)
