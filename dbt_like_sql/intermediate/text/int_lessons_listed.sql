-- A row about one event's kind says nothing of other events. Each other field is in the words.
with lessons as (
    unpivot (
        select
            event_key, rank, row_number, lower(item) as item, work_action, failure_mode, component,
            lower(component_system) as component_system, if(names_event, null, kind) as kind
        from int_corrections_matched
    )
    on item, work_action, failure_mode, component, component_system, kind
    into name field value value
),

taught as (
    select
        field, value, rank, text_key,
        -- Components belong to one asset type, and so does a row that names one.
        if(field like 'component%' or corrections.asset_type is not null, events.asset_type, null)
            as asset_type
    from int_events_identified as events
    inner join lessons using (event_key)
    inner join registers.corrections on corrections.row_number = lessons.row_number
)

select field, asset_type, wording_key, arg_max(value, rank) as value
from int_texts_worded
inner join taught using (text_key)
group by all
