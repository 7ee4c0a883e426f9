with steps as (
    select
        asset_id,
        asset_number,
        outage_id,
        uptime_hours,
        meter_hours,
        assets.new_in_window,
        assets.utilisation / season_share as utilisation,
        assets.age_calendar_number,
        -- A new asset's meter starts at zero.
        meter_hours - lag(meter_hours, 1, if(new_in_window, 0, null)) over readings as meter_gain,
        uptime_hours - lag(uptime_hours, 1, 0) over readings as uptime_gain,
        -- A day of slack, for dates without times and for late readings.
        watched_hours - lag(watched_hours, 1, 0) over readings + 24 as most_gain
    from int_outages_aged
    inner join int_assets_observed as assets using (asset_number)
    where meter_hours is not null
    window readings as (partition by asset_id order by outage_id)
),

judged as (
    select *, coalesce(meter_gain between 0 and most_gain, false) as is_believed from steps
),

-- Meter hours for each hour of uptime, which fills in wherever the meter cannot speak.
rated as (
    select
        *,
        coalesce(
            -- Overtime can take an asset past the hours of its calendar.
            least(if(age_calendar_number is null, 1, null), nullif(sum(meter_gain::decimal(24, 6)) filter (is_believed) over asset, 0)
                / nullif(sum(uptime_gain::decimal(24, 6)) filter (is_believed) over asset, 0))
                * if(sum(meter_gain) filter (is_believed) over asset > 0
                    and sum(uptime_gain) filter (is_believed) over asset > 0, 1, null),
            least(utilisation, 1)
        ) as run_share
    from judged
    window asset as (partition by asset_id)
),

gained as (
    select
        *,
        case
            when is_believed then meter_gain
            -- After a reset the asset has run at least what the meter now shows.
            when meter_gain < 0 and meter_hours <= most_gain
                then greatest(meter_hours, uptime_gain * run_share)
            else uptime_gain * run_share
        end as gain_hours
    from rated
)

select
    asset_id,
    asset_number,
    outage_id,
    uptime_hours,
    uptime_gain,
    gain_hours,
    run_share,
    meter_gain is not null and not is_believed as is_doubted,
    sum(gain_hours::decimal(24, 6)) over (
        partition by asset_id order by outage_id rows unbounded preceding
    )::double as clock_hours
from gained
