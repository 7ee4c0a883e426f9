with logged as (
    select distinct asset_type, component
    from int_events_placed
    where kind in ('corrective', 'preventive')
)

select * from logged
union
select asset_type, component from registers.components
union
select asset_type, parent from registers.components where parent is not null
union
select asset_type, component from registers.parts
union
select asset_type, component from registers.experts
union
-- A type with nothing else still has exposure, which bounds its life from below.
select asset_type, 'whole asset'
from int_assets_observed
anti join logged using (asset_type)
anti join registers.components using (asset_type)
anti join registers.parts using (asset_type)
anti join registers.experts using (asset_type)
