select * from int_components_totalled order by asset_type, component
