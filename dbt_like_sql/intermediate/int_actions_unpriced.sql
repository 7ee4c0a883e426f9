with recent as (
    select *, sum(unplanned_hours::decimal(18, 6)) over ()::double as fleet_hours,
        sum(failures) over () as fleet_failures, count(*) over () as fleet_assets
    from int_assets_ranked
),

worst as (
    select
        string_agg(asset_id, ', ' order by rank) as names,
        count(*) as assets,
        any_value(fleet_assets) as fleet_assets,
        any_value(fleet_hours) > 0 as is_timed,
        sum(failures) as failures,
        if(any_value(fleet_hours) > 0,
            sum(unplanned_hours order by rank) / any_value(fleet_hours),
            sum(failures) / nullif(any_value(fleet_failures), 0)) as share
    from (
        select * from recent where is_active and failures > 0
        qualify row_number() over (order by rank) <= least(3, ceil(fleet_assets / 10))
    )
),

components as (
    select
        *,
        sum(unplanned_downtime_hours::decimal(18, 6)) over () > 0 as is_timed,
        if(is_timed,
            unplanned_downtime_hours
                / sum(unplanned_downtime_hours::decimal(18, 6)) over ()::double,
            failures / nullif(sum(failures) over (), 0)) as share
    from component_kpis
),

repeats as (
    select * from lane_parameters where repeat_visits >= 5 and repeat_visits >= 0.1 * outages
)

(
    select
        1 as place, 'assets' as kind, null::varchar as asset_type, null::varchar as component,
        format('find out why {} {}', names,
            if(is_timed, if(assets = 1, 'is down so long', 'are down so long'),
                if(assets = 1, 'fails so often', 'fail so often'))) as task,
        format('{} of {:,} assets had {:.0f}% of the {} in the last 12 months of the log.', assets,
            fleet_assets, 100 * share, if(is_timed, 'unplanned downtime', 'failures')) as evidence,
        if(failures >= 20, 'high', if(failures >= 5, 'medium', 'low')) as confidence
    from worst
    where share >= 1.5 * assets / fleet_assets and failures >= 3
)
union all
(
    select
        2, 'component', asset_type, component,
        'look for the root cause of its failures',
        format('It accounts for {:.0f}% of all {}, with {:,} failures. ', 100 * share,
            if(is_timed, 'unplanned downtime', 'failures'), failures)
            || 'They show no wear-out, so replacing it early would not help.',
        if(failures >= 20, 'high', 'medium')
    from components
    semi join (select * from pm_policies where decided_by = 'no_wear_out')
        using (asset_type, component)
    where component <> 'whole asset' and failures >= 5 and share >= 0.03
    order by share desc, asset_type, component
    limit 2
)
union all
(
    select
        3, 'repeats', asset_type, component,
        'find out why repairs do not hold',
        format('{:,} of {:,} unplanned outages ({:.0f}%) came soon after an earlier visit.',
            repeat_visits, outages, 100 * repeat_visits / outages),
        'medium'
    from repeats
    order by repeat_visits desc, asset_type, component
    limit 1
)
