with corrected as (
    select
        event_key,
        bool_or(coalesce(outage_mode, repaired::varchar) is not null) as has_outage_facts,
        arg_max(columns('^(item|work_action|failure_mode|component|component_system|kind)$'), rank)
    from int_corrections_matched
    group by event_key
),

stated as (
    select
        event_key,
        text_key,
        coalesce(corrected.item, events.item) as item,
        coalesce(corrected.work_action, events.work_action) as work_action,
        coalesce(corrected.failure_mode, events.failure_mode) as failure_mode,
        corrected.component,
        lower(corrected.component_system) as component_system,
        corrected.kind,
        corrected.has_outage_facts,
        case
            when coalesce(corrected.item, corrected.work_action, corrected.failure_mode) is not null
                then 'correction'
            when coalesce(events.item, events.work_action, events.failure_mode) is not null
                then 'log'
        end as text_basis
    from int_events_current as events
    left join corrected using (event_key)
    where corrected.event_key is not null
        or coalesce(events.item, events.work_action, events.failure_mode) is not null
)

select *, hash(*columns(* exclude (event_key))) as reading_key
from (
    select event_key, wording_key, stated.* exclude (event_key, text_key)
    from int_texts_worded
    inner join stated using (text_key)
)
