-- After its last reading, or without a meter, an asset's clock runs at `run_share` of its uptime.
with last_readings as (
    select
        asset_id,
        max(clock_hours) as clock_hours,
        max(uptime_hours) as uptime_hours,
        any_value(run_share) as run_share
    from int_meters_read
    group by asset_id
)

select
    asset_id,
    asset_number,
    last_readings.asset_id is not null as has_meter,
    coalesce(clock_hours, 0) as last_clock_hours,
    coalesce(uptime_hours, 0) as last_uptime_hours,
    -- A registered utilisation is of the whole year, so it already allows for an inferred season.
    coalesce(run_share, least(utilisation / season_share, 1)) as run_share
from int_assets_observed
left join last_readings using (asset_id)
