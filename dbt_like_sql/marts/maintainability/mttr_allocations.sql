select * from int_mttr_allocated order by asset_type, method, level, parent, component
