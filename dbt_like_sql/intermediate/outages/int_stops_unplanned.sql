select
    outage_id,
    unplanned_stop,
    any_value(calendar_number) as calendar_number,
    min(started_at) as started_at,
    max(down_until) as down_until
from int_events_placed
where unplanned_stop is not null
group by outage_id, unplanned_stop
