with components as (
    select * from registers.components
),

parents as (
    select distinct asset_type, parent as component from components
),

fleets as (
    select
        asset_type,
        sum(operating_hours order by asset_id) as operating_hours,
        coalesce(sum(usage order by asset_id) filter (is_active), 0) * hours_per_year()
            as hours_per_year
    from int_assets_measured
    group by asset_type
)

select
    asset_type,
    component,
    components.parent,
    components.redundancy,
    components.required_units,
    components.switch_reliability,
    components.design_score,
    components.isolation,
    components.isolation_units,
    components.common_hours,
    life_models.basis,
    life_models.failure_rate_per_hour,
    component_kpis.mttr_hours,
    component_kpis.closed_repairs,
    component_kpis.failures / nullif(fleets.operating_hours, 0) * fleets.hours_per_year
        as failures_per_year
from int_lives_fitted as life_models
left join components using (asset_type, component)
left join int_components_totalled as component_kpis using (asset_type, component)
left join fleets using (asset_type)
-- A name known only as a parent may be a slip. Left out here, it is reported when the tree is made.
where not (
    components.row_number is null
    and life_models.basis = 'none'
    and exists (
        select 1 from parents
        where parents.asset_type = life_models.asset_type
            and parents.component = life_models.component
    )
)
