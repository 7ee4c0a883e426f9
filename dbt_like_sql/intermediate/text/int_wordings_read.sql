with readings as (
    select * exclude (wording_key, terms), wording_key as reading_key
    from cache.order_readings
    semi join int_wordings_listed using (wording_key)
    union all by name
    select * exclude (terms) from computed.restated_wordings
)

select
    * exclude (component_system) replace (
        coalesce(component_system, system) as system,
        coalesce(text_basis, if(coalesce(item, work_action, failure_mode) is null, null, 'text'))
            as text_basis
    ),
    readings.system as read_system,
    hash(item, part, head, coalesce(component_system, system)) as item_key
from readings
