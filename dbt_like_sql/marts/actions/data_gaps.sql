select * from int_gaps_ranked order by rank
