select
    outage_id,
    asset_id,
    meter_hours,
    (epoch_us(started_at) - epoch_us(assets.observed_from)) / 3.6e9 as elapsed_hours,
    (
        epoch_us(started_at) - epoch_us(assets.observed_from) + downtime_us
        - sum(downtime_us) over (partition by asset_id order by outage_id rows unbounded preceding)
    )::bigint / 3.6e9 as uptime_hours
from int_outages_merged
inner join int_assets_observed as assets using (asset_id)
