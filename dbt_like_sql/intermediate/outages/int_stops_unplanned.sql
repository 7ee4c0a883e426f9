select
    outage_id,
    any_value(asset_id) as asset_id,
    min(started_at) as started_at,
    max(down_until) as down_until
from int_events_placed
where unplanned_stop is not null
group by outage_id, unplanned_stop
