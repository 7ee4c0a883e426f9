with types as (
    select
        asset_type,
        sum(uptime_hours order by asset_id) as uptime_hours,
        sum(assets.operating_hours order by asset_id) filter (assets.uptime_hours is not null)
            as operating_hours,
        sum(assets.operating_hours order by asset_id) as all_operating_hours,
        count(*) filter (is_active) as assets,
        count(downtime_cost_per_hour) filter (is_active) as costed_assets,
        sum(downtime_cost_per_hour order by asset_id) filter (is_active) as downtime_cost_per_hour
    from int_assets_measured as assets
    group by asset_type
),

downtime as (
    select asset_type, sum(downtime_hours order by component, outage_mode) as downtime_hours
    from int_modes_totalled
    group by asset_type
)

select
    types.*,
    uptime_hours / nullif(uptime_hours + coalesce(downtime_hours, 0), 0) as availability
from types
left join downtime using (asset_type)
