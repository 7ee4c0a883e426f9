select
    asset_id, asset_type, years_back, is_recent,
    round(sum(observed_hours), 6) as observed_hours,
    round(sum(operating_hours), 6) as operating_hours,
    bool_and(uptime_hours is not null) as is_timed
from int_months_totalled
inner join int_months_dated_back using (month)
group by all
