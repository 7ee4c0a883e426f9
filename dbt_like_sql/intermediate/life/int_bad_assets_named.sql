select
    units.group_id,
    unit_id,
    units.asset_type,
    units.component,
    units.asset_id,
    named.failures,
    named.expected_failures,
    named.p_value,
    models.shape_without,
    models.bad_assets_explain_shape as explains_shape
from computed.bad_assets as named
inner join int_life_units as units using (unit_id)
inner join computed.life_models as models on models.group_id = units.group_id
-- An asset has a unit for each position of the component, and is named once.
qualify row_number() over (
    partition by units.asset_id, units.component order by named.p_value, unit_id
) = 1
