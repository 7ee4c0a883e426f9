select distinct * from store.run_inputs order by all
