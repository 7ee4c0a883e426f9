select * from int_bad_assets_named order by group_id, failures desc, unit_id
