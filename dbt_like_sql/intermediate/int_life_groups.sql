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
    coalesce(components.repair, 'replace') as repair,
    components.assumed_shape,
    components.improvement_factor as registered_factor,
    parents.component is not null as is_parent
from groups
left join components using (asset_type, component)
left join parents using (asset_type, component)
