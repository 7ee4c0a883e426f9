select * from int_loads_listed order by delivery_id
