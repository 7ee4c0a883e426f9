with corrections as (
    select
        *,
        event_id is not null or (asset_id is not null and started_at is not null) as names_event,
        plain_text(description) as plain_description,
        plain_text(resolution) as plain_resolution
    from registers.corrections
),

events as not materialized (
    select event_key, source, event_id, asset_id, asset_type, started_at, text_key
    from int_events_identified
),

texts as (
    select
        text_key,
        plain_text(any_value(description)) as description,
        plain_text(any_value(resolution)) as resolution
    from store.event_versions
    where (select count(coalesce(description, resolution)) > 0 from corrections)
    group by text_key
),

by_text as (
    select text_key, row_number
    from texts
    inner join corrections on texts.description = plain_description
    where coalesce(plain_resolution = coalesce(texts.resolution, ''), true)
    union all
    select text_key, row_number
    from texts
    inner join corrections on texts.resolution = plain_resolution
    where plain_description is null
),

candidates as (
    select events.*, row_number from events inner join corrections using (event_id)
    union all
    select events.*, row_number
    from events
    inner join corrections
        on events.asset_id = corrections.asset_id
        and epoch_us(events.started_at) // 1000000 = epoch_us(corrections.started_at) // 1000000
    -- A log with only dates has several events at one start, and the text tells them apart.
    where corrections.event_id is null and (
        coalesce(plain_description, plain_resolution) is null
        or (text_key, row_number) in (select (text_key, row_number) from by_text)
    )
    union all
    select events.*, row_number
    from events
    inner join by_text using (text_key)
    inner join corrections using (row_number)
    where not names_event
)

select
    event_key,
    row_number,
    names_event,
    -- A row about one event outranks a row about its text; then the later row wins.
    names_event::integer * 1000000000 + row_number as rank,
    item, work_action, failure_mode, component, component_system, kind,
    outage_mode, indicated, indication_correct, repaired
from candidates as events
inner join corrections using (row_number)
where coalesce(lower(corrections.source) = lower(events.source), true)
    and coalesce(corrections.asset_id = events.asset_id, true)
    and coalesce(lower(corrections.asset_type) = lower(events.asset_type), true)
