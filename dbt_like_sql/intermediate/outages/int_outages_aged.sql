with stops as (
    select
        outage_id,
        asset_id,
        asset_number,
        meter_hours,
        (epoch_us(started_at) - epoch_us(observed_from)) / 3.6e9 as watched_hours,
        computed.working_between_us(age_calendar_number, observed_from, started_at) as before_us,
        computed.working_between_us(age_calendar_number, started_at, down_until) as stopped_us
    from int_outages_merged
    inner join int_assets_observed using (asset_id)
)

select
    * exclude (before_us),
    (
        before_us + stopped_us
        - sum(stopped_us) over (
            partition by asset_number order by outage_id rows unbounded preceding
        )
    )::bigint / 3.6e9 as uptime_hours
from stops
