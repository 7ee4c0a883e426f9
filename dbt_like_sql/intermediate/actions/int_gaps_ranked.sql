with fleet as (
    select
        count(*) as assets,
        count(*) filter (uptime_hours is null) as untimed,
        count(*) filter (asset_type = 'all') as untyped,
        count(*) filter (is_active) as active,
        count(*) filter (is_active and downtime_cost_per_hour is null) as uncosted,
        (select count(*) from int_assets_quiet) as quiet
    from int_assets_measured
),

stops as (
    select
        count(*) as outages,
        count(*) filter (not is_planned) as unplanned,
        count(*) filter (outage_mode = 'unknown') as unknown,
        count(*) filter (downtime_hours is null) as untimed
    from int_outages_judged
),

lives as (
    select
        count(*) as groups,
        count(*) filter (failures < 5 and prior_mean_life_hours is null) as thin,
        count(*) filter (wear_out) as wearing,
        count(*) filter (wear_out and costs_assumed) as uncosted,
        count(*) filter (preventive_events > 0) as maintained,
        count(*) filter (preventive_events > 0 and current_interval_hours is null
            and mandated_interval_hours is null) as unscheduled,
        sum(failures)::bigint as failures,
        sum(failures - fitted_failures)::bigint as unaged,
        sum(failures) filter (component = 'whole asset')::bigint as unplaced
    from int_lives_reported
    left join int_policies_chosen using (asset_type, component)
),

targets as (
    select
        count(distinct asset_type) as types,
        count(distinct asset_type) filter (target_assumed) as assumed
    from int_mttr_allocated
    where observed_hours is not null
),

taken_in as (
    select sum(rows_read)::bigint as read, sum(rows_quarantined)::bigint as lost from int_loads_listed
),

-- `weight` is a judgement of how much of the analysis the input unlocks.
gaps (gap, weight, affected, total, noun, advice, finding) as (
    select 'no_log', 100, (outages = 0)::int, 1, '',
        if(exists (from int_loads_listed), 'Find out from the notes why no file gave an event',
            'Put a maintenance log in the inbox'),
        'No outage is on record, so every figure rests on the registers alone.'
    from stops
    union all
    select 'quarantine', 20, lost, read, 'row',
        'Mend the rows that were set aside',
        'Wearline could not use {}, so failures and downtime are undercounted.'
    from taken_in
    union all
    select 'service_dates', 15, quiet, assets, 'asset',
        'Enter in-service and retirement dates in the assets register',
        'The log of {} starts late or stops early. That time counts as running without '
        'trouble, which flatters the figures and skews comparisons.'
    from fleet
    union all
    select 'end_times', 10, untimed, outages, 'outage',
        'Record when each job ended',
        'The length is unknown for {}. With it, availability, repair times and the hours to be won '
        'can be measured.'
    from stops
    union all
    select 'history', 9, thin, groups, 'component',
        'Add older logs, a parts list or experts'' estimates',
        'There are under 5 failures, and no other evidence, for {}: too little to show wear-out.'
    from lives
    union all
    select 'components', 8, unplaced, failures, 'failure',
        'Name the component that failed',
        'The component is unknown for {}, which hides any part that wears out. Add a column to the log, or '
        'keywords to the components register.'
    from lives
    union all
    select 'costs', 7, uncosted, wearing, 'wearing component',
        'Enter the cost of a PM and of a failure in the components register',
        'A cost is missing for {}, so the plan rests on a default ratio and gives no saving in '
        'money.'
    from lives
    union all
    select 'asset_types', 6, if(assets > 1, untyped, 0), assets, 'asset',
        'Give each asset a type in the assets register',
        'The type is unknown for {}, so they are treated as alike.'
    from fleet
    union all
    select 'modes', 5, unknown, unplanned, 'unplanned outage',
        'Review the largest outages whose record does not say what happened',
        'For {} the log leaves open whether an alarm warned or a repair was needed. They count '
        'as failures, and may hide false alarms and resets.'
    from stops
    union all
    select 'ages', 4, unaged, failures, 'failure',
        'Add in-service dates to the assets register, or older logs',
        'The age is unknown at {}, which then say nothing of wear-out.'
    from lives
    union all
    select 'downtime_cost', 3, if(untimed < assets, uncosted, 0), active, 'asset',
        'Enter the cost of an hour down in the assets register',
        'It is missing for {} in service, so the hours to be won are not priced.'
    from fleet
    union all
    select 'current_intervals', 3, unscheduled, maintained, 'component',
        'Enter today''s PM intervals in the components register',
        'The interval is missing for {} with PM in the log, so that PM cannot be judged.'
    from lives
    union all
    select 'mttr_targets', 2, assumed, types, 'asset type',
        'Set a repair time target in the asset types register',
        'It is missing for {}, whose repairs are only compared with each other.'
    from targets
)

select
    row_number() over (order by weight * affected / total desc, gap) as rank,
    gap,
    advice,
    format(finding, case
        when total = 1 then format('the one {}', noun)
        when affected = total and total = 2 then format('both {}s', noun)
        when affected = total then format('all {:,} {}s', total, noun)
        else format('{:,} of {:,} {}s', affected, total, noun)
    end) as evidence,
    affected / total as affected_share
from gaps
where affected > 0 and affected >= if(gap = 'quarantine', 0.01, 0.1) * total
