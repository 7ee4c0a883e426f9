select
    asset_id,
    coalesce(registered.asset_type, logged.asset_type, inferred.asset_type, 'all') as asset_type,
    coalesce(registered.site, logged.site) as site,
    registered.make,
    registered.system,
    registered.in_service_at,
    registered.retired_at,
    registered.status,
    registered.is_gone,
    registered.calendar,
    registered.utilisation,
    registered.downtime_cost_per_hour,
    registered.row_number is not null as is_registered,
    logged.sources,
    row_number() over (order by asset_id) - 1 as asset_number
from registers.assets as registered
full join int_assets_logged as logged using (asset_id)
left join computed.inferred_types as inferred using (asset_id)
