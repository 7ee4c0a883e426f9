select
    month, asset_type, site, work,
    count(*) as jobs,
    round(sum(cost), 4) as cost,
    round(sum(downtime_hours), 6) as downtime_hours
from int_jobs_charged
group by all
order by all
