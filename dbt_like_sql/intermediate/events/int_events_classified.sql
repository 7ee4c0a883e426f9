select
    placed.* exclude (indicated, indication_correct, repaired, outage_mode),
    decided.* exclude (event_key, is_visit),
    coalesce(is_repeat_visit, false) as is_repeat_visit,
    coalesce(is_missed_fault, false) as is_missed_fault,
    null::varchar as item,
    null::varchar as position,
    null::varchar as work_action,
    null::varchar as failure_mode,
    null::varchar as text_evidence,
    null::varchar as text_basis,
    null::varchar as component_system,
    null::varchar as component_basis,
    placed.kind as logged_kind,
    null::varchar as kind_basis
from int_events_placed as placed
inner join int_events_decided as decided using (event_key)
left join int_visits_flagged using (event_key)
