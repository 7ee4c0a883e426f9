with outages as (
    select * from int_outages_aged
),

readings as (
    select *, lag(clock_hours, 1, 0) over (partition by asset_id order by outage_id) as clock_before
    from int_meters_read
),

-- Up to the last reading, a stop takes its share of the meter's gain by uptime.
between_readings as (
    select
        outages.outage_id,
        if(
            outages.outage_id = next.outage_id or next.uptime_gain = 0,
            next.clock_hours,
            next.clock_hours - (next.clock_hours - next.clock_before)
                * (next.uptime_hours - outages.uptime_hours) / next.uptime_gain
        ) as clock_hours
    from (select * from outages semi join readings using (asset_number)) as outages
    asof inner join readings as next
        on next.asset_number = outages.asset_number and next.outage_id >= outages.outage_id
)

select
    outage_id,
    coalesce(
        between_readings.clock_hours,
        last_clock_hours + (uptime_hours - last_uptime_hours) * run_share
    ) as clock_hours
from outages
inner join int_assets_clocked using (asset_number)
left join between_readings using (outage_id)
