with stops as (
    select
        outage_id,
        asset_number,
        meter_hours,
        (epoch_us(started_at) - epoch_us(observed_from)) / 3.6e9 as watched_hours,
        computed.working_between_us(age_calendar_number, observed_from, started_at) as before_us,
        computed.working_between_us(age_calendar_number, started_at, down_until) as stopped_us
    from int_outages_merged
    inner join int_assets_observed using (asset_number)
),

-- Outages are numbered asset by asset. One running total, less that of the assets before, takes a
-- third of the time of a window for each asset.
assets as (
    select asset_number, sum(sum(stopped_us)) over (order by asset_number) - sum(stopped_us) as base_us
    from stops
    group by asset_number
),

summed as (
    select *, sum(stopped_us) over (order by outage_id rows unbounded preceding) as so_far_us
    from stops
)

select
    outage_id, asset_number, meter_hours, watched_hours, stopped_us,
    (before_us + stopped_us - (so_far_us - base_us))::bigint / 3.6e9 as uptime_hours
from summed
inner join assets using (asset_number)
