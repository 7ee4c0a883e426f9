with days as (
    select * from int_days_listed
),

outages as (
    select * from int_outages_judged
),

begun as (
    select
        asset_id,
        month,
        count(*) as outages,
        count(*) filter (is_failure) as failures,
        count(*) filter (is_untimed) as untimed_outages,
        count(repair_us) as closed_repairs,
        sum(repair_us)::bigint as repair_us
    from outages
    inner join days on day = floor(epoch_us(started_at) / 864e8)::bigint
    where epoch_us(started_at) >= opens_us and epoch_us(started_at) < closes_us
    group by asset_id, month
),

stretches as (
    select asset_id, calendar_number, false as is_unplanned, epoch_us(started_at) as from_us,
        epoch_us(down_until) as to_us
    from int_outages_merged
    union all
    select asset_id, calendar_number, true, epoch_us(started_at), epoch_us(down_until)
    from int_stops_unplanned
),

first_months as (
    select stretches.*, month, opens_us, closes_us
    from stretches
    inner join days on day = floor(from_us / 864e8)::bigint
    where from_us >= opens_us and from_us < closes_us
),

pieces as (
    select asset_id, month, is_unplanned,
        computed.working_us(calendar_number, from_us, least(to_us, closes_us)) as down_us
    from first_months
    union all
    select asset_id, later.month, is_unplanned,
        computed.working_us(calendar_number, later.opens_us, least(to_us, later.closes_us))
    from (select * from first_months where to_us > closes_us) as running_over
    inner join int_months_listed as later on later.opens_us > from_us and later.opens_us < to_us
),

down as (
    select
        asset_id,
        month,
        sum(down_us) filter (not is_unplanned)::bigint as downtime_us,
        sum(down_us) filter (is_unplanned)::bigint as unplanned_us
    from pieces
    group by asset_id, month
),

watched as (
    select
        asset_id, asset_type, site, month, operating_hours,
        uptime_hours is not null as is_downtime_known,
        greatest(epoch_us(observed_from), opens_us) as from_us,
        least(epoch_us(observed_to), closes_us) as to_us,
        to_us - from_us as observed_us,
        computed.working_us(calendar_number, from_us, to_us) as month_scheduled_us,
        computed.working_us(age_calendar_number, from_us, to_us) / nullif(month_scheduled_us, 0)
            as share_ageing
    from int_assets_measured
    inner join int_months_listed
        on closes_us > epoch_us(observed_from) and opens_us <= epoch_us(observed_to)
),

joined as (
    select
        * exclude (downtime_us, unplanned_us),
        coalesce(downtime_us, 0) as down_us,
        coalesce(unplanned_us, 0) as down_unplanned_us,
        month_scheduled_us - down_us as up_us,
        (up_us * coalesce(share_ageing, 1))::bigint as running_us
    from watched
    left join begun using (asset_id, month)
    left join down using (asset_id, month)
    where observed_us > 0 or begun.outages > 0
),

operated as (
    select
        * exclude (operating_hours),
        coalesce(
            operating_hours * running_us / nullif(sum(running_us) over (partition by asset_id), 0), 0
        ) as operating_hours
    from joined
)

select
    asset_id, asset_type, site, month, operating_hours,
    observed_us / 3.6e9 as observed_hours,
    month_scheduled_us / 3.6e9 as scheduled_hours,
    coalesce(outages, 0) as outages,
    coalesce(failures, 0) as failures,
    coalesce(closed_repairs, 0) as closed_repairs,
    coalesce(untimed_outages, 0) as untimed_outages,
    if(is_downtime_known, up_us / 3.6e9, null) as uptime_hours,
    if(is_downtime_known, down_us / 3.6e9, null) as downtime_hours,
    if(is_downtime_known, down_unplanned_us / 3.6e9, null) as unplanned_hours,
    if(is_downtime_known, (down_us - down_unplanned_us) / 3.6e9, null) as planned_hours,
    if(is_downtime_known, up_us / nullif(month_scheduled_us, 0), null) as availability,
    mtbf(operating_hours, failures) as mtbf_hours,
    mttr(repair_us / 3.6e9, closed_repairs) as mttr_hours
from operated
