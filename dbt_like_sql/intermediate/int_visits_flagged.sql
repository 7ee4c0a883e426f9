with events as (
    select
        event_key, asset_id, component, outage_id, outage_mode, repaired, is_visit,
        epoch_us(started_at) as started_us,
        epoch_us(down_until) as ended_us
    from int_events_decided
    where in_window and kind = 'corrective'
),

visits as (
    select
        event_key,
        started_us - max(ended_us) over (
            partition by asset_id, component order by outage_id
            range between unbounded preceding and 1 preceding
        ) as since_last_us
    from events
    where is_visit
),

no_faults as (
    select * from events where outage_mode in ('cannot_justify', 'false_alarm')
),

repairs as (
    select asset_id, component, outage_id, started_us from events where repaired
),

-- A record that names no component may be about any of them.
first_repairs as (
    select asset_id, component as about, outage_id, min(started_us) as started_us
    from repairs
    group by all
    union all
    select asset_id, '' as about, outage_id, min(started_us)
    from repairs
    semi join (from no_faults where component = 'whole asset') using (asset_id)
    group by all
),

questions as (
    select
        event_key, asset_id, outage_id, ended_us,
        unnest(if(component = 'whole asset', [''], [component, 'whole asset'])) as about
    from no_faults
),

missed as (
    select distinct event_key
    from questions
    asof join first_repairs
        on first_repairs.asset_id = questions.asset_id
        and first_repairs.about = questions.about
        and first_repairs.outage_id > questions.outage_id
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
