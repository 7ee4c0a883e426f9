-- Today is the interval in the register; else the PM that the log shows; else no PM at all.
with policies as (
    select
        *,
        -- Hours down for each operating hour, and the part of them that is planned.
        downtime_fraction_before / (1 - downtime_fraction_before)
            / nullif(failures_per_hour_before, 0) as hours_per_failure,
        greatest(downtime_fraction_after / (1 - downtime_fraction_after)
            - failures_per_hour_after * hours_per_failure, 0) as planned_ratio_after,
        greatest(downtime_fraction_current / (1 - downtime_fraction_current)
            - failures_per_hour_current * hours_per_failure, 0) as planned_ratio_current,
        downtime_fraction_current is not null as has_interval
    from int_policies_chosen
    where policy <> 'inspect'
        and downtime_fraction_after is not null
        and (policy <> 'run_to_failure' or (has_interval and current_verdict <> 'unproven'))
),

logged as (
    select
        asset_type,
        component,
        failures,
        planned_events,
        planned_events * planned_hours as logged_hours,
        sum(logged_hours order by component) over (partition by asset_type) as type_logged_hours
    from int_components_totalled
),

compared as (
    select
        policies.*,
        operating_hours,
        case
            when has_interval then 'current_interval'
            when planned_events > 0 then 'logged_pm'
            else 'run_to_failure'
        end as baseline,
        case
            when has_interval then failures_per_hour_current
            when planned_events > 0 then failures / nullif(all_operating_hours, 0)
            else failures_per_hour_before
        end as failures_per_hour_today,
        case
            -- Where the log holds PM, no more of it can be saved than was done.
            when has_interval then least(planned_ratio_current,
                coalesce(logged_hours, type_logged_hours) / nullif(all_operating_hours, 0))
            else coalesce(logged_hours, 0) / nullif(all_operating_hours, 0)
        end as planned_ratio_today
    from policies
    inner join logged using (asset_type, component)
    inner join int_types_measured using (asset_type)
    where hours_per_failure is not null
)

select
    asset_type,
    component,
    baseline,
    costs_assumed,
    1 - failures_per_hour_after / nullif(failures_per_hour_today, 0) as failure_cut,
    (planned_ratio_after - planned_ratio_today) * operating_hours as added_planned_hours
from compared
where isfinite(failure_cut) and isfinite(added_planned_hours)
