-- The rows that index.html is built from. `total_rows` lets a table say what it left out.

-- name: coverage
select
    count(*) as assets,
    count(distinct asset_type) as asset_types,
    min(observed_from)::date as first_day,
    max(observed_to)::date as last_day,
    (select count(*) from events) as events,
    (select count(*) from runs where status = 'published' and run_id < $run_id) as earlier_runs
from assets;

-- name: sites
select site as name from assets where site is not null
group by site order by count(*) desc, site limit 1000;

-- name: asset_types
select asset_type as name from assets
group by asset_type order by count(*) desc, asset_type limit 1000;

-- name: fleet
select * from fleet_kpis;

-- name: actions
select * from actions order by rank;

-- name: changes
select *, count(*) over () as total_rows
from changes
left join (select asset_type, component, importance_rank from life_models)
    using (asset_type, component)
where run_id = $run_id
order by subject <> 'policy', importance_rank, subject limit $rows;

-- name: new_rows
select count(*) as files, coalesce(sum(rows_loaded), 0)::bigint as rows_loaded
from loads
where status = 'loaded' and delivered_at > (
    select max(started_at) from runs where status = 'published' and run_id < $run_id
);

-- name: open_outages
select asset_id, assets.asset_type, site, component, started_at::date as since, downtime_hours,
    is_planned, count(*) over () as total_rows,
    count(downtime_hours) over () as believed
from outages inner join assets using (asset_id)
where is_open
order by downtime_hours desc nulls last, outage_id limit $rows;

-- name: trends
with span as (
    select count(distinct month) as months from monthly_kpis
),
cells as (
    select
        coalesce(site, '') as site, asset_type, month,
        max(observed_hours) as watched_hours,
        sum(failures) as failures,
        sum(closed_repairs) as repairs,
        sum((mttr_hours * closed_repairs)::decimal(18, 6)) as repair_hours,
        sum(operating_hours::decimal(18, 6)) as operating_hours,
        sum(uptime_hours::decimal(18, 6)) as uptime_hours,
        sum(downtime_hours::decimal(18, 6)) as downtime_hours
    from monthly_kpis
    group by all
),
periods as (
    select
        month,
        if(months > 180, 'year', if(months > 48, 'quarter', 'month')) as step,
        date_trunc(step, month)::date as period,
        max(watched_hours) as watched_hours
    from cells, span
    group by month, months
),
covered as (
    select period, step,
        sum(watched_hours order by month) / 730
            / case step when 'year' then 12 when 'quarter' then 3 else 1 end as covered_share
    from periods
    group by period, step
),
scoped as (
    select
        site, asset_type, period,
        sum(failures)::bigint as failures,
        (sum(uptime_hours) / nullif(sum(uptime_hours + downtime_hours), 0))::double as availability,
        (mtbf(sum(operating_hours), sum(failures)))::double as mtbf_hours,
        (sum(repair_hours) / nullif(sum(repairs), 0))::double as mttr_hours
    from cells inner join periods using (month)
    group by period, cube (site, asset_type)
    having site is distinct from ''
),
sized as (
    select *, sum(failures) over (partition by site, asset_type) as scope_failures,
        count(*) over (partition by site, asset_type) as scope_periods,
        dense_rank() over (order by site, asset_type) as scope
    from scoped
)
select * exclude (scope_failures, scope_periods, scope)
from sized inner join covered using (period)
qualify dense_rank() over (
    order by (site is not null)::int + (asset_type is not null)::int, scope_failures desc, scope
) <= 6000 // (select count(*) from covered)
order by period;

-- name: type_kpis
select
    asset_type,
    count(*) as assets,
    sum(failures)::bigint as failures,
    sum(unplanned_hours order by asset_id) as unplanned_hours,
    sum(planned_hours order by asset_id) as planned_hours,
    sum(uptime_hours order by asset_id)
        / nullif(sum(uptime_hours + downtime_hours order by asset_id), 0) as availability,
    mtbf(sum(operating_hours order by asset_id), sum(failures)) as mtbf_hours,
    mttr(sum(mttr_hours * closed_repairs order by asset_id), sum(closed_repairs))
        as mttr_hours,
    count(*) over () as total_rows
from asset_kpis
group by asset_type
order by 4 desc nulls last, 3 desc, asset_type limit $rows;

-- name: worst_assets
select *, count(*) over () as total_rows from int_assets_ranked order by rank limit $rows;

-- name: worst_components
select
    asset_type, component, component_kpis.failures, mttr_hours,
    mean_failure_cost * costed_failures as logged_cost,
    sum(component_kpis.failures) over ()::bigint as all_failures,
    unplanned_downtime_hours as unplanned_hours,
    coalesce(repeat_visits, 0) as repeat_visits,
    trend,
    count(*) over () as total_rows
from component_kpis
left join lane_parameters using (asset_type, component)
left join life_trends using (asset_type, component)
where component_kpis.failures > 0 or unplanned_downtime_hours > 0
order by unplanned_hours desc nulls last, component_kpis.failures desc, asset_type, component
limit $rows;

-- name: bad_assets
select bad_assets.*, site, count(*) over () as total_rows
from bad_assets inner join assets using (asset_id)
order by failures - expected_failures desc, asset_id, component limit $rows;

-- name: life_effects
select *, count(*) over () as total_rows from life_effects where changes_life
order by p_value, asset_type, component, level limit $rows;

-- name: modes
select
    outage_mode,
    sum(outages)::bigint as outages,
    sum(downtime_hours order by asset_type, component) as downtime_hours,
    sum(downtime_hours order by asset_type, component) / nullif(sum(timed_outages), 0) as mean_hours
from mode_downtime
group by outage_mode
order by 3 desc nulls last, 2 desc, outage_mode;

-- name: component_modes
select *, count(*) over () as total_rows from mode_downtime
order by downtime_hours desc nulls last, outages desc, asset_type, component, outage_mode
limit $rows;

-- name: returns
select *, count(*) over () as total_rows from availability_returns
where hours_per_year <> 0 or is_scenario
order by rank limit $rows;

-- name: system_returns
select *, count(*) over () as total_rows from system_returns
where hours_per_year <> 0 order by rank limit $rows;

-- name: unknown_outages
select unknown_outages.* replace (started_at::date as started_at), site,
    nullif(concat_ws(' / ', description, resolution), '') as written,
    concat(file, ', row ', row_number) as place,
    (select count(*) from outages where outage_mode = 'unknown') as total_rows
from unknown_outages inner join assets using (asset_id)
order by rank limit least($rows, 50);

-- name: policy_counts
select policy, decided_by, count(*) as components
from pm_policies semi join int_lives_reported using (asset_type, component)
group by all order by all;

-- name: policies
select pm_policies.*, count(*) over () as total_rows,
    if(current_interval_hours is null, saving_per_year, saving_vs_current_per_year) as gain_per_year,
    if(current_interval_hours is null, saving_pct, saving_vs_current_pct) / 100 as gain_share
from pm_policies inner join life_models using (asset_type, component)
where policy <> 'run_to_failure' or current_interval_hours is not null
order by policy = 'inspect', gain_per_year desc nulls last, importance_rank limit $rows;

-- name: unplanned_policies
select asset_type, component, decided_by, failures, mean_life_hours, count(*) over () as total_rows
from pm_policies inner join int_lives_reported using (asset_type, component)
where policy = 'run_to_failure'
order by importance_rank limit $rows;

-- name: schedule
with totals as (
    select
        count(*) as total_rows,
        count(*) filter (is_overdue) as overdue,
        count(*) filter (is_overdue and is_mandated) as overdue_mandated,
        count(*) filter (status = 'planned' and epoch(due_at) - epoch(observed_to) <= 30 * 86400)
            as soon
    from pm_schedule
),
firsts as (
    select *, [not is_overdue, not (is_overdue and is_mandated), status = 'at_next_call'] as urgency
    from pm_schedule
    order by urgency, due_at, asset_id, component limit $rows
)
select firsts.* replace (due_at::date as due_at, visit_at::date as visit_at), totals.*
from firsts, totals
order by urgency, firsts.due_at, asset_id, component;

-- name: workload
select
    if(due_at > observed_to, date_trunc('month', due_at::date)::date, null) as month,
    status, count(*) as tasks
from pm_schedule
where epoch(due_at) - epoch(observed_to) < 365 * 86400
group by all order by month nulls first, status;

-- name: compliance
select *, count(*) over () as total_rows from pm_compliance
order by compliance nulls last, asset_type, component limit $rows;

-- name: linked
select * from pm_linked where is_chosen and strategy not in ('separate', 'not_simulated')
order by saving_pct desc, asset_type, linked_group limit 20;

-- name: systems
select *, if(scope = 'asset_type', name, null) as asset_type, count(*) over () as total_rows
from system_models
where has_redundancy or planned_members > 0
order by scope desc, name limit $rows;

-- name: allocations
select *, count(*) over () as total_rows,
    count(*) filter (not is_feasible) over () as infeasible
from mttr_allocations
where is_preferred and (allocated_hours is not null or not is_feasible)
order by target_assumed, gap_rank nulls last, asset_type, component limit $rows;

-- name: spares_totals
select horizon_days, sum(expected_failures order by asset_type, component) as expected_failures
from spares_forecast where expected_failures is not null group by horizon_days;

-- name: spares
select
    asset_type, component, any_value(basis) as basis,
    max(expected_failures) filter (horizon_days = 30) as expected_30,
    max(expected_failures) filter (horizon_days = 90) as expected_90,
    max(failures_upper) filter (horizon_days = 90 and component <> 'whole asset') as stock_90,
    max(expected_failures) filter (horizon_days = 365) as expected_365,
    max(failures_lower) filter (horizon_days = 365) as lower_365,
    max(failures_upper) filter (horizon_days = 365) as upper_365,
    count(*) over () as total_rows
from spares_forecast
where expected_failures > 0
group by asset_type, component
order by expected_90 desc, asset_type, component limit $rows;

-- name: risks
select failure_risks.*, site, count(*) over () as total_rows
from failure_risks inner join assets using (asset_id)
where failure_chance_30_days > 0
order by failure_chance_30_days desc, asset_id, component limit $rows;

-- name: backtest
select * from backtest_summary order by level desc;

-- name: panels
select
    lives.*, pm_policies.* exclude (asset_type, component, reason, warning, improvement_factor),
    if(current_interval_hours is null, saving_per_year, saving_vs_current_per_year) as gain_per_year,
    pm_policies.reason as policy_reason, pm_policies.warning as policy_warning,
    count(*) over () as total_rows
from int_lives_reported as lives inner join pm_policies using (asset_type, component)
order by decided_by <> 'saving', if(gain_per_year > 0, gain_per_year, null) desc nulls last, importance_rank
limit $components;

-- name: life_curves
select * from life_curves
where curve <> 'kaplan_meier' and list_contains($groups, [asset_type, component])
order by hours;

-- name: pm_curves
select * from pm_curves where list_contains($groups, [asset_type, component])
order by policy, hours;

-- name: gaps
select * from data_gaps order by rank;

-- name: notes
select * from notes order by severity desc, topic, message limit 50;

-- name: load_totals
select
    count(*) filter (status = 'loaded') as files,
    count(*) filter (needs_attention) as refused,
    sum(rows_read)::bigint as rows_read,
    sum(rows_loaded)::bigint as rows_loaded,
    sum(rows_duplicate)::bigint as rows_duplicate,
    sum(rows_ignored)::bigint as rows_ignored,
    sum(rows_quarantined)::bigint as rows_quarantined
from loads;

-- name: loads
select *, count(*) over () as total_rows from loads
order by needs_attention desc, delivery_id desc limit $rows;

-- name: quarantine
select *, count(*) over () as total_rows from quarantine
order by delivery_id desc, sheet, row_number limit least($rows, 100);

-- name: silent_sources
select source, newest_at::date as newest_at from sources where is_silent order by source limit 5;
