select * from int_jobs_charged
