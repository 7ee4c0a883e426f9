select * from int_returns_priced order by rank
