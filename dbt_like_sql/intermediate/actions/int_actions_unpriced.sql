with fleet as (
    select
        *,
        coalesce(unplanned_hours, 0) > 0 as is_timed,
        strftime(first_month, '%b %Y') as since
    from int_periods_totalled
    where is_headline
),

-- An asset that was away for part of the time makes the rest of its type look bad.
comparable as (
    select * from int_assets_ranked
    where is_active and failures > 0 and asset_type not in (
        select asset_type from int_assets_measured
        group by asset_type
        having count(*) filter (asset_id in (select asset_id from int_assets_quiet))
            >= 0.1 * count(*)
    )
),

worst as (
    select
        list(asset_id order by rank) as ids,
        count(*) as named,
        sum(failures) as their_failures,
        sum(unplanned_hours order by rank) as their_hours
    from (
        select * from int_assets_ranked
        where is_active and failures > 0 and (
            (select period from fleet) <> 'whole_log' or asset_id in (select asset_id from comparable)
        )
        qualify row_number() over (order by rank) <= least(3, (select ceil(assets / 10) from fleet))
    )
),

worst_assets as (
    select
        format('find out why {} {}',
            concat_ws(' and ', nullif(array_to_string(ids[:-2], ', '), ''), ids[-1]),
            if(is_timed, if(named = 1, 'is down so long', 'are down so long'),
                if(named = 1, 'fails so often', 'fail so often'))) as task,
        if(is_timed, their_hours / unplanned_hours, their_failures / nullif(failures, 0)) as share,
        format('{} of {:,} assets had {:.0f}% of the {} since {}.', named, assets, 100 * share,
            if(is_timed, format('unplanned downtime ({:,.0f} h)', their_hours), 'failures'), since)
            as evidence,
        their_failures as cases
    from worst, fleet
    where share >= 2 * named / assets and their_failures >= 3
),

unlike_asset as (
    select
        asset_type,
        component,
        format('find out why {} fails far more often than its peers', asset_id) as task,
        format('It had {:,} failures, where {:,.0f} would be its share. Look for a local cause: '
            'duty, fitting or setting.', failures, expected_failures) as evidence,
        failures as cases
    from int_bad_assets_named
    semi join comparable using (asset_id)
    order by failures - expected_failures desc, asset_id, component
    limit 1
),

stops as (
    select
        count(*) as stops,
        count(*) filter (unplanned_hours > 24) as cases,
        sum(greatest(unplanned_hours - 24, 0)::decimal(18, 6))::double as late_hours,
        late_hours / nullif(sum(unplanned_hours::decimal(18, 6)), 0)::double as share
    from int_outages_judged
    where unplanned_hours > 0 and started_at >= (select first_month from fleet)
),

long_stops as (
    select
        'escalate any breakdown that passes 24 hours' as task,
        format('Only {:,} of {:,} lasted so long since {}, but their time past the first day was '
            '{:.0f}% of the unplanned downtime ({:,.0f} h).',
            cases, stops, since, 100 * share, late_hours) as evidence,
        cases
    from stops, fleet
    where cases >= 5 and cases <= 0.2 * stops and share >= 0.2
),

-- A loss is measured in downtime, else in logged cost, else in failures.
losses as (
    select
        *,
        case
            when max(unplanned_downtime_hours) over () > 0 then 'unplanned downtime'
            when 2 * sum(costed_failures) over () >= sum(failures) over () then 'logged repair cost'
            else 'failures'
        end as measure,
        case measure
            when 'unplanned downtime' then unplanned_downtime_hours
            when 'logged repair cost' then mean_failure_cost * costed_failures
            else failures
        end as loss
    from int_components_totalled
),

root_causes as (
    select
        asset_type,
        component,
        'look for the root cause of its failures' as task,
        format('It accounts for {:.0f}% of all {}, with {:,} failures. ', 100 * share, measure,
            failures) || 'They show no wear-out, so replacing it early would not help.' as evidence,
        failures as cases,
        -share as place
    from (select *, loss / nullif(sum(loss::decimal(24, 4)) over (), 0)::double as share from losses)
    semi join (select * from int_policies_chosen where decided_by = 'no_wear_out')
        using (asset_type, component)
    where component <> 'whole asset' and failures >= 5 and share >= 0.03
    order by place, asset_type, component
    limit 2
),

-- What fails often has repeat visits by chance alone; a shape below 1 shows that there are more.
repeats as (
    select
        asset_type,
        component,
        'check whether repairs hold' as task,
        format('{:,} of {:,} unplanned outages came soon after an earlier visit. Some would by '
            'chance, but failures are likeliest just after a repair.', repeat_visits, outages)
            as evidence
    from int_lane_estimated
    semi join (select * from int_lives_fitted where weibull_shape_upper < 1) using (asset_type, component)
    -- A few bad assets pull the shape down too, and then the repairs are not to blame.
    anti join int_bad_assets_named using (asset_type, component)
    where repeat_visits >= 5 and repeat_visits >= 0.1 * outages
    order by component = 'whole asset', repeat_visits desc, asset_type, component
    limit 1
),

leads as (
    select 1 as step, 'assets' as kind, task, evidence, cases from worst_assets
    union all by name
    select 2 as step, 'long_stops' as kind, * from long_stops
    union all by name
    select 3 as step, 'assets' as kind, * from unlike_asset
    union all by name
    select 4 as step, 'component' as kind, * from root_causes
    union all by name
    select 5 as step, 'repeats' as kind, * from repeats
)

select
    row_number() over (order by step, place, asset_type, component) as place,
    kind, asset_type, component, task, evidence,
    case when cases >= 20 then 'high' when cases < 5 then 'low' else 'medium' end as confidence
from leads
