select
    modes.*,
    downtime_hours / nullif(timed_outages, 0) as mean_hours,
    mean_hours * diagnosis_hours / nullif(diagnosed_downtime_hours, 0) as mean_diagnosis_hours,
    uptime_hours,
    downtime_hours / nullif(uptime_hours, 0) as downtime_per_uptime
from int_modes_totalled as modes
inner join int_types_measured using (asset_type)
order by asset_type, component, outage_mode
