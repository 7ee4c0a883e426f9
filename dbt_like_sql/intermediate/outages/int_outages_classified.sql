with outages as (
    select outage_id, events, is_planned from int_outages_merged
),

events as (
    select
        outage_id, event_key, outage_mode, component, indicated, indication_correct, repaired,
        is_failure, is_repeat_visit, is_missed_fault, diagnosed_at, started_at, down_until,
        is_instrument_fault, alarm_feed, mode_basis, outages.events
    from int_events_classified
    inner join outages using (outage_id)
    where is_planned or kind = 'corrective'
),

-- Most outages have one event, and need no sorting.
single as (
    select
        outage_id, event_key, outage_mode, component, indicated, indication_correct, repaired,
        is_failure, is_instrument_fault, is_repeat_visit, is_missed_fault,
        epoch_us(diagnosed_at) - epoch_us(started_at) as diagnosis_us
    from events
    where events = 1
),

-- One event answers for the outage, so that each hour is charged once. A repair comes first, then
-- what may have been one; the user's word before the log's; a work order before an alarm.
shared as (
    select
        outage_id, event_key, outage_mode,
        -- Where nothing failed, the work order often names no component but the alarm does.
        if(is_failure or component <> 'whole asset', component,
            coalesce(min(nullif(component, 'whole asset')) over outage, component)) as component,
        indicated, indication_correct, repaired, is_failure, is_instrument_fault,
        bool_or(is_repeat_visit) over outage as is_repeat_visit,
        not is_failure and bool_or(is_missed_fault) over outage as is_missed_fault,
        epoch_us(diagnosed_at) - epoch_us(min(started_at) over outage) as diagnosis_us
    from events
    where events > 1
    window outage as (partition by outage_id)
    qualify row_number() over (
        partition by outage_id
        order by is_failure desc, repaired is true desc, mode_basis = 'correction' desc,
            outage_mode = 'unknown', mode_basis = 'outage', alarm_feed, component = 'whole asset',
            epoch_us(down_until) - epoch_us(started_at) desc, started_at, event_key
    ) = 1
)

select * from single
union all
select * from shared
