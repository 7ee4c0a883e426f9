with jobs as (
    select * from int_jobs_charged
)

select * from pareto_of(jobs) order by dimension, jobs_rank
