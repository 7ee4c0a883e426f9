select * from int_lives_fitted order by group_id
