-- An outage's hours count only where its asset's uptime is known, so that J and the measured
-- availability cover the same time.
select
    outage_id,
    merged.asset_type,
    classified.component,
    classified.outage_mode,
    classified.is_failure,
    classified.is_instrument_fault,
    classified.is_repeat_visit,
    classified.is_missed_fault,
    merged.is_repair_open,
    if(assets.uptime_hours is null or merged.unplanned_hours is null, null, merged.unplanned_us)
        as down_us,
    -- A diagnosis logged before the stop or after its end says nothing about the downtime.
    if(
        classified.diagnosis_us >= 0,
        computed.working_between_us(merged.calendar_number, merged.started_at,
            merged.started_at + to_microseconds(classified.diagnosis_us)),
        null
    ) as worked_us,
    if(worked_us <= down_us, worked_us, null) as diagnosis_us
from int_outages_merged as merged
inner join int_outages_classified as classified using (outage_id)
inner join int_assets_measured as assets using (asset_id)
where not merged.is_planned
