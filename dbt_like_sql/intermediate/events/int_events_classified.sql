select
    decided.* exclude (is_visit),
    coalesce(is_repeat_visit, false) as is_repeat_visit,
    coalesce(is_missed_fault, false) as is_missed_fault
from int_events_decided as decided
left join int_visits_flagged using (event_key)
