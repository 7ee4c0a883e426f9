with named as (
    select group_id, asset_type, component, asset_id
    from int_bad_assets_named
    where group_id in (select group_id from int_lives_fitted where bad_assets_apart)
),

lived as (
    select
        group_id,
        asset_id,
        count(*) filter (failed) as failures,
        count(*) filter (serviced) as preventive_events,
        sum((exit_hours - entry_hours)::decimal(24, 6))::double as exposure_hours,
        max(exit_hours) filter (age_known) as oldest_age_hours
    from int_lives_aged
    inner join (
        select unit_id, asset_id from int_life_units semi join named using (group_id, asset_id)
    ) using (unit_id)
    group by all
)

select
    row_number() over (order by group_id, asset_id) - 1 as place,
    named.*,
    lived.* exclude (group_id, asset_id),
    if(is_active, hours_per_year() * usage, 0) as hours_per_year
from named
inner join lived using (group_id, asset_id)
inner join int_assets_measured using (asset_id)
