select
    events.* replace (
        assets.asset_id as asset_id,
        assets.asset_type as asset_type,
        components.spelling as component
    )
from int_events_current as events
inner join int_names_spelled as ids on ids.field = 'asset_id' and ids.name = events.asset_id
inner join int_assets_listed as assets on assets.asset_id = ids.spelling
left join int_names_spelled as components
    on components.field = 'component' and components.name = events.component
