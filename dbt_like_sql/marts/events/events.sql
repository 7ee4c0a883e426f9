select
    classified.* replace (coalesce(overruled_kind, classified.kind) as kind),
    logged.file,
    logged.sheet,
    logged.row_number,
    logged.updated_at,
    logged.description,
    logged.resolution,
    assets.site,
    classified.downtime_hours as duration_hours,
    readings.item,
    readings.position,
    readings.work_action,
    readings.failure_mode,
    readings.evidence as text_evidence,
    readings.text_basis,
    system_of(
        readings.system, readings.system_basis, registered.component_system, inferred.component_system
    ) as component_system,
    classified.kind as counted_kind
from int_events_classified as classified
inner join int_versions_current as logged using (event_key)
inner join int_wordings_read as readings on readings.reading_key = classified.reading_key
inner join int_assets_observed as assets on assets.asset_number = classified.asset_number
left join registers.components as registered
    on registered.asset_type = classified.asset_type and registered.component = classified.component
left join computed.inferred_components as inferred
    on inferred.asset_type = classified.asset_type and inferred.component = classified.component
