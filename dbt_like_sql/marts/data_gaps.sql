with fleet as (
    select
        count(*) as assets,
        count(*) filter (uptime_hours is null) as untimed,
        count(*) filter (asset_type = 'all') as untyped,
        count(*) filter (is_active) as active,
        count(*) filter (is_active and downtime_cost_per_hour is null) as uncosted
    from assets
),

stops as (
    select
        count(*) as outages,
        count(*) filter (not is_planned) as unplanned,
        count(*) filter (outage_mode = 'unknown') as unknown,
        count(*) filter (downtime_hours is null) as untimed
    from outages
),

lives as (
    select
        count(*) as groups,
        count(*) filter (failures < 5 and prior_mean_life_hours is null) as thin,
        count(*) filter (wear_out) as wearing,
        count(*) filter (wear_out and costs_assumed) as uncosted,
        count(*) filter (preventive_events > 0) as maintained,
        count(*) filter (preventive_events > 0 and current_interval_hours is null
            and pm_policies.mandated_interval_hours is null) as unscheduled,
        sum(failures)::bigint as failures,
        sum(failures - fitted_failures)::bigint as unaged,
        sum(failures) filter (component = 'whole asset')::bigint as unplaced
    from life_models
    left join pm_policies using (asset_type, component)
),

targets as (
    select
        count(distinct asset_type) as types,
        count(distinct asset_type) filter (target_assumed) as assumed
    from mttr_allocations
    where observed_hours is not null
),

taken_in as (
    select sum(rows_read)::bigint as read, sum(rows_quarantined)::bigint as lost from loads
),

-- `weight` is a judgement of how much of the analysis the input unlocks.
gaps (gap, weight, affected, total, advice, finding) as (
    select 'no_log', 100, (outages = 0)::int, 1,
        'Put a maintenance log in the inbox',
        'No outage is on record, so every figure rests on the registers alone.'
    from stops
    union all
    select 'quarantine', 20, lost, read,
        'Mend the rows that were set aside',
        '{:,} of {:,} rows could not be used, so failures and downtime are undercounted.'
    from taken_in
    union all
    select 'end_times', 10, untimed, outages,
        'Record when each job ended',
        '{:,} of {:,} outages have no known length. With it, availability, repair times and '
        'the hours to be won can be measured.'
    from stops
    union all
    select 'components', 8, unplaced, failures,
        'Name the failed component, in the log or by keywords in the components register',
        '{:,} of {:,} failures name no component. Wear-out belongs to a part, and is hidden '
        'when all of an asset''s parts are pooled.'
    from lives
    union all
    select 'asset_types', 6, if(assets > 1, untyped, 0), assets,
        'Give each asset a type in the assets register',
        '{:,} of {:,} assets have no type, so they are treated as alike.'
    from fleet
    union all
    select 'history', 9, thin, groups,
        'Add older logs, or a parts list or experts'' estimates',
        '{:,} of {:,} components have under 5 failures and no other evidence: too little to '
        'show wear-out.'
    from lives
    union all
    select 'costs', 7, uncosted, wearing,
        'Enter the cost of a PM and of a failure in the components register',
        '{:,} of {:,} components that wear out lack a cost, so their intervals rest on a '
        'default ratio and no saving is given in money.'
    from lives
    union all
    select 'modes', 5, unknown, unplanned,
        'Review the largest outages whose record does not say what happened',
        'For {:,} of {:,} unplanned outages the log does not tell whether an alarm warned or a '
        'repair was needed. All count as failures, and may hide false alarms and resets.'
    from stops
    union all
    select 'ages', 4, unaged, failures,
        'Add in-service dates to the assets register, or older logs',
        '{:,} of {:,} failures came at an unknown age, so they say nothing of wear-out.'
    from lives
    union all
    select 'downtime_cost', 3, if(untimed < assets, uncosted, 0), active,
        'Enter the cost of an hour down in the assets register',
        '{:,} of {:,} assets in service have none, so the hours to be won are not priced.'
    from fleet
    union all
    select 'current_intervals', 3, unscheduled, maintained,
        'Enter today''s PM intervals in the components register',
        '{:,} of {:,} components with PM in the log have no stated interval, so that PM cannot '
        'be judged.'
    from lives
    union all
    select 'mttr_targets', 2, assumed, types,
        'Set a repair time target in the asset types register',
        '{:,} of {:,} asset types have none, so their repairs are only compared with each other.'
    from targets
)

select
    row_number() over (order by weight * affected / total desc, gap) as rank,
    gap,
    advice,
    format(finding, affected, total) as evidence,
    affected / total as affected_share
from gaps
where affected > 0 and affected >= if(gap = 'quarantine', 0.01, 0.1) * total
order by rank
