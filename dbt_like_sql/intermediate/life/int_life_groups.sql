with groups as (
    select * from int_groups_listed
),

components as (
    select * from registers.components
),

parents as (
    select distinct asset_type, parent as component from components where parent is not null
)

select
    row_number() over (order by asset_type, component) - 1 as group_id,
    asset_type,
    component,
    coalesce(components.repair, inferred.repair, 'replace') as repair,
    components.repair is null and inferred.repair is not distinct from 'minimal' as is_mixed,
    components.assumed_shape,
    components.parent,
    nullif(components.renewed_with, component) as renewed_with,
    -- A failure that names no component replaced nothing that we know of.
    components.renewed_with <> 'whole asset' and not exists (
        from components as other
        where other.asset_type = groups.asset_type and other.component = components.renewed_with
            and other.repair = 'minimal'
    ) as renewed_at_its_failure,
    components.improvement_factor as registered_factor,
    -- The register can say that PM which replaces nothing still takes off some age.
    components.improvement_factor is not null or components.repair is not distinct from 'minimal'
        as services_count,
    coalesce(positions, 1) as positions,
    position_names,
    parents.component is not null as is_parent
from groups
left join components using (asset_type, component)
left join computed.inferred_components as inferred using (asset_type, component)
left join int_life_positions using (asset_type, component)
left join parents using (asset_type, component)
