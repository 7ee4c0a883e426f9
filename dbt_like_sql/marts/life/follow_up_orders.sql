select
    follow_ups.*, units.asset_id, units.asset_type, units.component, logged.started_at,
    logged.file, logged.row_number
from int_events_current as logged
inner join computed.follow_ups using (event_key)
inner join int_life_units as units using (unit_id)
order by unit_id, started_at
