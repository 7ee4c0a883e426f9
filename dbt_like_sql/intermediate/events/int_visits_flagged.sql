with events as not materialized (
    select
        event_key, component, outage_id, decided.outage_mode, decided.repaired, is_visit,
        -- Numbers sort much faster than names.
        hash(asset_id) as asset_key,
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
    window earlier as (partition by hash(asset_key, component) order by ended_us, event_key)
),

no_faults as (
    select * from events where outage_mode in ('cannot_justify', 'false_alarm')
),

repairs as (
    select asset_key, component, outage_id, started_us
    from events
    semi join no_faults using (asset_key)
    where repaired
),

-- A record that names no component may be about any of them.
questions as (
    select
        event_key, outage_id, ended_us,
        unnest(if(
            component = 'whole asset',
            [asset_key],
            [hash(asset_key, component), hash(asset_key, 'whole asset')]
        )) as about
    from no_faults
),

answers as (
    select about, outage_id, min(started_us) as started_us
    from (select *, unnest([asset_key, hash(asset_key, component)]) as about from repairs)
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
