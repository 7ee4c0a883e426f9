select * replace (
    sum(failures) over positions as failures,
    max(last_failure_at) over positions as last_failure_at
)
from int_life_units_aged
window positions as (partition by asset_id, component)
qualify row_number() over (positions order by age_hours desc, unit_id) = 1
