select
    *,
    if(downtime_hours is null, null, (downtime_us - unplanned_us) / 3.6e9) as planned_hours
from int_outages_judged
order by outage_id
