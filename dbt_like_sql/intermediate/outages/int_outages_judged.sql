select
    merged.*,
    classified.outage_mode,
    classified.component,
    coalesce(classified.is_failure, false) as is_failure,
    -- What MTTR averages: the unplanned time of a failure whose repair is closed and timed.
    if(classified.is_failure and not is_repair_open and unplanned_hours is not null,
        unplanned_us, null) as repair_us,
    downtime_hours is null or unplanned_hours is null as is_untimed
from int_outages_merged as merged
left join int_outages_classified as classified using (outage_id)
