select
    placed.* exclude (indicated, indication_correct, repaired, outage_mode),
    decided.* exclude (event_key, is_visit),
    coalesce(is_repeat_visit, false) as is_repeat_visit,
    coalesce(is_missed_fault, false) as is_missed_fault
from int_events_placed as placed
inner join int_events_decided as decided using (event_key)
left join int_visits_flagged using (event_key)
