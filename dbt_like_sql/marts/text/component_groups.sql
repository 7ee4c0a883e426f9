select
    groups.asset_type,
    coalesce(merged.merge_into, groups.component) as component,
    arg_max(component_system, (repairs, groups.component)) as component_system,
    string_agg(items, '; ' order by repairs desc, groups.component) as items,
    sum(repairs) as repairs,
    bool_or(is_mixed) as is_mixed,
    bool_and(is_in_use) as is_in_use
from computed.component_groups as groups
left join computed.merged_components as merged using (asset_type, component)
group by 1, 2
order by 1, 3, 5 desc, 2
