select
    follow_ups.*, units.asset_id, units.asset_type, units.component, logged.started_at,
    logged.file, logged.row_number
from computed.follow_ups
inner join int_life_units as units using (unit_id)
inner join int_events_current as logged using (event_key)
order by unit_id, started_at
