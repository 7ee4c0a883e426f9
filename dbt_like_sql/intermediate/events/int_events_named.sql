select
    events.* replace (
        assets.asset_id as asset_id,
        assets.asset_type as asset_type,
        coalesce(components.spelling, matches.component, 'whole asset') as component
    ),
    sources.alarm_feed,
    null::varchar as life_position,
    true as renews,
    hash(events.text_key) as wording_key
from int_events_current as events
inner join computed.sources using (source)
inner join int_names_spelled as ids on ids.field = 'asset_id' and ids.name = events.asset_id
inner join int_assets_listed as assets on assets.asset_id = ids.spelling
left join int_names_spelled as components
    on components.field = 'component' and components.name = events.component
left join computed.keyword_matches as matches
    on matches.asset_type = assets.asset_type and matches.text_key = events.text_key
