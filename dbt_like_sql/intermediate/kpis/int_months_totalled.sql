with days as (
    select * from int_days_listed
),

outages as not materialized (
    select * from int_outages_judged
),

first_months as not materialized (
    select *, epoch_us(started_at) as from_us, epoch_us(down_until) as to_us
    from outages
    inner join days on day = floor(epoch_us(started_at) / 864e8)::bigint
    where from_us >= opens_us and from_us < closes_us
),

-- Few outages run into a later month, and only those are cut into pieces.
running_over as (
    select outage_id, asset_number, calendar_number, from_us, to_us
    from first_months
    where to_us > closes_us
),

stretches as (
    select asset_number, calendar_number, false as is_unplanned, from_us, to_us from running_over
    union all
    select asset_number, stops.calendar_number, true, epoch_us(started_at), epoch_us(down_until)
    from int_stops_unplanned as stops
    inner join running_over using (outage_id)
),

cut_by_month as (
    select
        asset_number, month, is_unplanned,
        computed.working_us(calendar_number, greatest(from_us, opens_us), least(to_us, closes_us))
            as down_us
    from stretches
    inner join int_months_listed on closes_us > from_us and opens_us < to_us
),

pieces as (
    select
        asset_number, month, true as begins, is_failure, is_untimed, repair_us,
        if(to_us > closes_us, 0, downtime_us) as downtime_us,
        if(to_us > closes_us, 0, unplanned_us) as unplanned_us
    from first_months
    union all by name
    select
        asset_number, month,
        if(is_unplanned, 0, down_us) as downtime_us,
        if(is_unplanned, down_us, 0) as unplanned_us
    from cut_by_month
),

totals as (
    select
        asset_number,
        month,
        count(begins) as outages,
        count(nullif(is_failure, false)) as failures,
        count(nullif(is_untimed, false)) as untimed_outages,
        count(repair_us) as closed_repairs,
        sum(repair_us)::bigint as repair_us,
        sum(downtime_us)::bigint as downtime_us,
        sum(unplanned_us)::bigint as unplanned_us
    from pieces
    group by asset_number, month
),

watched as (
    select
        asset_number, month,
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
    left join totals using (asset_number, month)
    where observed_us > 0 or outages > 0
),

operated as (
    select
        joined.*, asset_id, asset_type, site,
        coalesce(assets.operating_hours * running_us / nullif(all_running_us, 0), 0)
            as operating_hours
    from joined
    inner join (
        select asset_number, sum(running_us)::bigint as all_running_us from joined group by all
    ) using (asset_number)
    inner join int_assets_measured as assets using (asset_number)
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
order by asset_number, month
