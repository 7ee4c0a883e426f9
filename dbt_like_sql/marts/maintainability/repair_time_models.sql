select
    groups.asset_type,
    groups.component,
    repairs,
    open_repairs,
    exp(log_mean) as median_hours,
    log_sigma,
    exp(log_mean + log_sigma ^ 2 / 2) as mean_hours,
    -- The normal quantiles at 90% and 95%.
    exp(log_mean + 1.2815515655446004 * log_sigma) as p90_hours,
    exp(log_mean + 1.6448536269514722 * log_sigma) as p95_hours
from computed.repair_time_models
inner join int_life_groups as groups using (group_id)
order by group_id
