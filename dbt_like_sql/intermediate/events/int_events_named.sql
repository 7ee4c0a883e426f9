with found as (
    select
        events.* exclude (component, corrected_component, corrected_basis, changed_by, item_key),
        case
            when corrected_basis = 'correction' then 'correction'
            when events.component is not null then 'log'
            when corrected_basis = 'similar' then 'similar'
            when matches.component is not null then 'keywords'
            when groups.component is not null then 'text'
            else 'none'
        end as component_basis,
        coalesce(
            if(corrected_basis = 'correction', corrected_component, null),
            events.component, corrected_component, matches.component, groups.component,
            'whole asset'
        ) as found_component
    from int_events_kinded as events
    left join computed.keyword_matches as matches using (asset_type, text_key)
    left join computed.item_groups as groups using (asset_type, item_key)
)

select
    found.* exclude (found_component, is_substance),
    coalesce(merged.merge_into, found_component) as component,
    -- "Left" in "left steering hose" does not split a component as wide as "hydraulic system".
    position as life_position,
    work_action is null or work_action in ('replace', 'repair')
        and (not is_substance or contains(lower(found_component), item)) as renews
from found
left join computed.merged_components as merged
    on merged.asset_type = found.asset_type and merged.component = found_component
