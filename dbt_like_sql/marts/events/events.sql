select
    classified.* replace (
        if(named.kind_basis = 'correction', classified.kind, named.logged_kind) as kind
    ),
    named.file,
    named.sheet,
    named.row_number,
    named.updated_at,
    named.description,
    named.resolution,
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
    named.component_basis,
    classified.kind as counted_kind,
    named.kind_basis
from int_events_classified as classified
inner join int_events_named as named using (event_key)
inner join int_wordings_read as readings on readings.reading_key = named.reading_key
inner join int_assets_observed as assets on assets.asset_id = classified.asset_id
left join registers.components as registered
    on registered.asset_type = classified.asset_type and registered.component = classified.component
left join computed.inferred_components as inferred
    on inferred.asset_type = classified.asset_type and inferred.component = classified.component
