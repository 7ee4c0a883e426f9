with units as (
    select * from int_units_described
),

type_repairs as (
    select
        asset_type,
        mttr(sum(mttr_hours * closed_repairs order by component), sum(closed_repairs))
            as type_mttr_hours
    from units
    group by asset_type
),

-- Durations are read back from the plan, so that the curves and the plan cannot disagree.
plans as (
    select
        asset_type,
        component,
        policy,
        interval_hours,
        improvement_factor,
        call_interval_hours,
        downtime_fraction_before / nullif((1 - downtime_fraction_before) * failures_per_hour_before, 0)
            as down_hours,
        downtime_fraction_after / nullif(1 - downtime_fraction_after, 0)
            - failures_per_hour_after * down_hours as pm_down_ratio
    from int_policies_chosen
),

lives as (
    select
        asset_type,
        component,
        repair,
        -- A falling or doubtful shape mostly reflects repeat failures and unlike assets. Run from
        -- new, it would give several times the downtime in the log.
        distribution = 'weibull' and (wear_out or shape_assumed) as is_weibull,
        -- Other lives that the plan acts on are drawn as the Weibull that is nearest to them.
        not is_weibull and failures_avoided_per_year > 0 as is_as_planned,
        distribution <> 'exponential' and not is_weibull and is_as_planned is not true
            as shape_set_aside,
        case when is_weibull then weibull_shape when is_as_planned then planning_shape else 1 end
            as shape,
        case
            when is_weibull then weibull_scale_hours
            when is_as_planned then planning_scale_hours
            else 1 / failure_rate_per_hour
        end as scale_hours
    from int_lives_fitted
    left join (
        select asset_type, component, failures_avoided_per_year, planning_shape, planning_scale_hours
        from int_policies_chosen
    ) using (asset_type, component)
)

select
    units.*,
    lives.repair,
    lives.shape,
    lives.shape_set_aside,
    lives.scale_hours,
    plans.policy,
    plans.interval_hours,
    plans.improvement_factor,
    plans.call_interval_hours,
    if(plans.pm_down_ratio < 0, 0, plans.pm_down_ratio) as pm_down_ratio,
    coalesce(
        plans.down_hours,
        units.mttr_hours,
        components.repair_hours + coalesce(components.response_hours, 0)
    ) as own_down_hours,
    coalesce(own_down_hours, type_repairs.type_mttr_hours) as down_hours,
    own_down_hours is null and type_repairs.type_mttr_hours is not null as down_hours_assumed
from units
inner join lives using (asset_type, component)
left join plans using (asset_type, component)
left join registers.components using (asset_type, component)
left join type_repairs using (asset_type)
