with models as (
    select * from int_lives_fitted
),

kpis as (
    select * from int_components_totalled
),

fleets as (
    select
        asset_type,
        hours_per_year() * sum(if(is_active, usage, 0) order by asset_id) as fleet_hours_per_year,
        max(operating_hours) as longest_run_hours,
        avg(downtime_cost_per_hour order by asset_id) filter (is_active) as downtime_cost_per_hour
    from int_assets_measured
    group by asset_type
),

-- A stop that a reset clears brings nobody with a spare part.
calls as (
    select asset_type, count(*) as calls
    from int_outages_merged as outages
    inner join int_outages_classified as classified using (outage_id)
    where not outages.is_planned and classified.outage_mode is distinct from 'reset_okay'
    group by all
),

parents as (
    select asset_type, parent from registers.components
    union
    select asset_type, 'whole asset' from models group by asset_type having count(*) > 1
),

apart as (
    select
        group_id,
        list(asset_id order by asset_id) as assets_apart,
        sum(hours_per_year order by asset_id) as hours_per_year
    from int_assets_planned_apart
    group by group_id
),

-- Routine work is no guide to what a replacement costs or how long it takes.
renewals as (
    select asset_type, component, planned_hours, costed_planned_events, mean_planned_cost
    from kpis
    inner join int_life_groups using (asset_type, component)
    anti join computed.routine_groups using (group_id)
),

ages as (
    select asset_type, component, max(exit_hours) as oldest_age_hours
    from int_lives_aged
    inner join (select unit_id, asset_type, component from int_life_units) using (unit_id)
    where age_known and (failed or to_hours > from_hours)
    group by asset_type, component
)

select
    models.* exclude (reason, warning, is_assembly),
    assets_apart,
    listed.planned_cost,
    listed.failure_cost,
    listed.current_interval_hours,
    listed.mandated_interval_hours,
    listed.linked_group,
    parents.parent is not null as is_assembly,
    (models.asset_type, models.component) in (
        select (asset_type, renewed_with) from int_life_groups where renewed_with is not null
    ) as renews_others,
    types.visit_cost,
    types.useful_life_hours,
    types.reliability_target,
    coalesce(
        listed.response_hours + listed.repair_hours,
        listed.response_hours + kpis.active_repair_hours,
        kpis.response_hours + listed.repair_hours,
        greatest(kpis.mttr_hours, listed.repair_hours)
    ) as failure_hours,
    -- King and Thompson: a planned change takes the repair time, without the wait.
    coalesce(
        listed.planned_hours, renewals.planned_hours, listed.repair_hours, kpis.active_repair_hours
    ) as planned_hours,
    kpis.costed_failures,
    kpis.mean_failure_cost,
    coalesce(renewals.costed_planned_events, 0) as costed_planned_events,
    renewals.mean_planned_cost,
    fleets.downtime_cost_per_hour,
    greatest(fleets.fleet_hours_per_year - coalesce(apart.hours_per_year, 0), 0) as fleet_hours_per_year,
    fleets.longest_run_hours,
    ages.oldest_age_hours,
    greatest(coalesce(calls.calls, 0) - models.failures, 0) as other_calls
from models
inner join kpis using (asset_type, component)
left join registers.components as listed using (asset_type, component)
left join apart using (group_id)
left join renewals using (asset_type, component)
left join ages using (asset_type, component)
left join registers.asset_types as types using (asset_type)
left join fleets using (asset_type)
left join calls using (asset_type)
left join parents on parents.asset_type = models.asset_type and parents.parent = models.component
