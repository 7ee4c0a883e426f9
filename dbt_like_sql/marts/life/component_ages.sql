select * from int_units_aged order by unit_id
