select * from int_periods_totalled order by period
