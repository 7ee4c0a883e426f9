select
    events.* exclude (item, work_action, failure_mode, kind, kind_is_stated),
    texts.wording_key,
    sources.alarm_feed,
    readings.reading_key,
    readings.item_key,
    readings.component as corrected_component,
    readings.component_basis as corrected_basis,
    readings.position,
    readings.item,
    readings.work_action,
    readings.is_substance,
    events.kind as logged_kind,
    case
        when readings.kind_basis = 'correction' then 'correction'
        -- A machine's message, or a row that gives its own outage facts, is taken at its word.
        when alarm_feed or coalesce(outage_mode, repaired::varchar) is not null then null
        when restated.has_outage_facts then null
        when readings.kind_basis = 'similar' and events.kind = 'corrective' then 'similar'
        when infer_kinds and events.kind = 'corrective' and readings.kind is not null
            and (is_kind_plain or kind_is_stated is false)
            then 'text'
    end as changed_by,
    coalesce(changed_by, if(kind_is_stated is false, 'default', 'log')) as kind_basis,
    if(changed_by is null, events.kind, coalesce(stated_kind, readings.kind)) as kind
from int_events_identified as events
inner join int_texts_worded as texts using (text_key)
inner join computed.sources using (source)
left join int_events_restated as restated using (event_key)
left join computed.followed_readings as followed
    on followed.asset_type = events.asset_type
    and followed.stated_key = coalesce(restated.reading_key, texts.wording_key)
inner join int_wordings_read as readings
    on readings.reading_key = coalesce(followed.reading_key, restated.reading_key, texts.wording_key)
cross join computed.text_params
