select
    classified.*,
    logged.file,
    logged.sheet,
    logged.row_number,
    logged.updated_at,
    logged.description,
    logged.resolution,
    assets.site,
    classified.downtime_hours as duration_hours
from int_events_classified as classified
inner join int_events_current as logged using (event_key)
inner join int_assets_observed as assets on assets.asset_id = classified.asset_id
