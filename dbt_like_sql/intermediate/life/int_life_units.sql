with groups as (
    select *, unnest(range(positions)) as position_number from int_life_groups
),

meters as (
    select outages.asset_id, arg_min(meter_hours - clock_hours, outage_id) as hours_at_opening
    from int_outages_clocked
    inner join (select * from int_outages_merged where meter_hours is not null) as outages
        using (outage_id)
    group by all
),

-- An asset that no register lists is known only because something happened to it.
logged as (
    select asset_id, bool_and(kind = 'corrective') and min(component) = max(component)
        as has_one_kind_of_row
    from int_events_placed
    group by asset_id
),

aged as (
    select
        assets.*,
        has_one_kind_of_row,
        (epoch_us(observed_from) - epoch_us(in_service_at)) / 3.6e9 as hours_in_service,
        case
            when new_in_window then 0
            when hours_at_opening between 0 and hours_in_service then hours_at_opening
            when hours_in_service >= 0 then hours_in_service * usage
        end as hours_before_window
    from int_assets_measured as assets
    left join meters using (asset_id)
    left join logged using (asset_id)
)

select
    row_number() over (order by group_id, asset_id, position_number) - 1 as unit_id,
    group_id,
    asset_id,
    asset_number,
    asset_type,
    component,
    string_split(position_names, '; ') as position_list,
    position_list[position_number + 1] as position,
    repair = 'minimal' as is_minimal,
    services_count,
    renewed_with,
    renewed_at_its_failure,
    -- A part that failures renew may have been renewed before the log began.
    if(is_minimal or new_in_window, -hours_before_window, null) as new_at_hours,
    not new_in_window and arrived_at is null and not seems_idle as there_from_start,
    not is_registered and coalesce(has_one_kind_of_row, false) as is_known_by_failures,
    round(operating_hours, 6) as operating_hours,
    usage,
    in_service_at,
    observed_from,
    observed_to,
    watched_to,
    is_active,
    coalesce(retired_at <= observed_to, false) or left_at is not null as is_retired,
    site,
    make
from groups
inner join aged using (asset_type)
