select * from int_policies_chosen order by asset_type, component
