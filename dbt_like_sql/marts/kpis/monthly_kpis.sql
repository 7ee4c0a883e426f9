select * from int_months_totalled
