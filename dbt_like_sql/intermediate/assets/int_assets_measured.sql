with stops as (
    select
        asset_number,
        sum(downtime_us)::bigint as downtime_us,
        count(downtime_hours) as timed_outages,
        -- A stale open row is flagged and left out; a log that never records ends is another matter.
        count(*) filter (unplanned_hours is null and is_breakdown and not is_open) as untimed,
        bool_or(unplanned_hours is null and is_breakdown and not is_open and not file_has_ends)
            as has_log_without_ends
    from int_outages_merged
    where not shows_no_stop
    group by asset_number
),

out_of_running as (
    select asset_number, sum(stopped_us)::bigint as stopped_us from int_outages_aged group by all
),

timed as (
    select
        assets.*,
        (epoch_us(observed_to) - epoch_us(observed_from)) / 3.6e9 as observed_hours,
        computed.working_between_us(calendar_number, observed_from, observed_to) as scheduled_us,
        computed.working_between_us(age_calendar_number, observed_from, observed_to) as ageing_us,
        computed.working_between_us(age_calendar_number, watched_to, watched_to + to_hours(hours_per_year()))
            as year_ahead_us,
        (scheduled_us - coalesce(downtime_us, 0)) / 3.6e9 as not_down_hours,
        (ageing_us - coalesce(stopped_us, 0)) / 3.6e9 as running_hours,
        coalesce(timed_outages >= greatest(untimed, 1) and not has_log_without_ends, records_ends)
            as is_downtime_known
    from int_assets_observed as assets
    left join stops using (asset_number)
    left join out_of_running using (asset_number)
)

select
    timed.*,
    has_meter,
    scheduled_us / 3.6e9 as scheduled_hours,
    if(is_downtime_known, not_down_hours, null) as uptime_hours,
    last_clock_hours + (running_hours - last_uptime_hours) * run_share as operating_hours,
    -- Operating hours for each hour of the calendar that its ages follow.
    coalesce(nullif(operating_hours, 0) / nullif(ageing_us / 3.6e9, 0), run_share) as pace,
    -- The year ahead, because a past shutdown or half a season is no guide to it.
    pace * coalesce(nullif(year_ahead_us, 0) / (hours_per_year() * 3.6e9), nullif(ageing_us, 0)
        / (observed_hours * 3.6e9), 1) as usage
from timed
inner join int_assets_clocked using (asset_id)
