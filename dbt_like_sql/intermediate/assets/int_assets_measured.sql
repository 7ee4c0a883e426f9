with stops as (
    select
        asset_id,
        sum(downtime_us)::bigint as downtime_us,
        count(downtime_hours) as timed_outages,
        -- A stale open row is flagged and left out; a log that never records ends is another matter.
        bool_or(unplanned_hours is null and is_breakdown and not is_open) as has_untimed_failure
    from int_outages_merged
    where not shows_no_stop
    group by asset_id
),

timed as (
    select
        assets.*,
        epoch_us(observed_to) - epoch_us(observed_from) as observed_us,
        (observed_us - coalesce(downtime_us, 0)) / 3.6e9 as not_down_hours,
        coalesce(timed_outages > 0 and not has_untimed_failure, records_ends) as is_downtime_known
    from int_assets_observed as assets
    left join stops using (asset_id)
)

select
    timed.*,
    has_meter,
    observed_us / 3.6e9 as observed_hours,
    if(is_downtime_known, not_down_hours, null) as uptime_hours,
    last_clock_hours + (not_down_hours - last_uptime_hours) * run_share as operating_hours,
    coalesce(nullif(operating_hours, 0) / nullif(observed_hours, 0), run_share) as usage
from timed
inner join int_assets_clocked using (asset_id)
