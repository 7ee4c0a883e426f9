with policies as (
    select * from int_policies_chosen
    anti join int_pm_declined using (asset_type, component)
),

own_plans as (
    select asset_id, component, policy, interval_hours
    from computed.pm_asset_policies
    where is_own_plan
),

planned as (
    select
        units.*,
        policies.* exclude (asset_type, component) replace (
            coalesce(own_plans.policy, policies.policy) as policy,
            coalesce(own_plans.interval_hours, policies.interval_hours) as interval_hours,
            if(own_plans.policy is null, visit_interval_hours, null) as visit_interval_hours
        )
    from int_life_units_aged as units
    inner join policies using (asset_type, component)
    left join own_plans using (asset_id, component)
    where coalesce(own_plans.policy, policies.policy) <> 'run_to_failure'
),

active as (
    select * from int_assets_measured where is_active and pace > 0
),

done as (
    select
        asset_id,
        component,
        min(done_at) as first_done_at,
        max(done_at) as last_done_at,
        max(clock_hours) as last_done_hours
    from int_pm_work_logged
    inner join policies using (asset_type, component)
    where is_pm or (is_inspection and policy = 'inspect')
    group by asset_id, component
),

counted as (
    select
        active.* exclude (asset_type),
        planned.* exclude (asset_id),
        policy in ('periodic', 'inspect') as is_recurring,
        -- A new part starts the count again, except where a rule asks for the work regardless.
        repair = 'replace' and mandated_interval_hours is null as restarts,
        greatest(operating_hours - coalesce(last_done_hours, 0), 0) as since_done_hours,
        case
            when not is_recurring then age_hours
            when restarts then least(since_done_hours, age_hours)
            else since_done_hours
        end as logged_hours,
        -- A PM that the log does not hold is taken to have been done on time.
        pm_unseen and done.last_done_at is null and mandated_interval_hours is null as is_guessed,
        if(is_guessed, logged_hours % current_interval_hours, logged_hours) as elapsed_hours,
        case
            when is_guessed then false
            when not is_recurring then age_known
            else last_done_at is not null or new_in_window or (restarts and age_known)
        end as count_known,
        first_done_at,
        if(is_recurring, last_done_at, last_pm_at) as last_done_at
    from planned
    inner join int_lives_fitted using (asset_type, component)
    inner join active using (asset_id)
    left join done using (asset_id, component)
)

select
    row_number() over (order by asset_number, component, position) as task_number,
    asset_number,
    asset_id,
    asset_type,
    site,
    component,
    position,
    policy,
    watched_to as observed_to,
    retired_at,
    age_calendar_number,
    pace,
    -- With no call in sight and the mandated age near, the work needs a date of its own.
    policy = 'first_call_after'
        and coalesce(elapsed_hours < 0.9 * mandated_interval_hours, true) as waits_for_call,
    if(policy = 'first_call_after' and not waits_for_call, mandated_interval_hours, interval_hours)
        as interval_hours,
    visit_interval_hours,
    elapsed_hours,
    count_known as age_known,
    last_done_at,
    computed.working_between_us(age_calendar_number, first_done_at, watched_to) / 3.6e9
        as first_done_hours_ago,
    computed.working_between_us(age_calendar_number, last_done_at, watched_to) / 3.6e9
        as last_done_hours_ago,
    is_recurring,
    mandated_interval_hours is not null as is_mandated,
    is_mandated or decided_by = 'reliability_target' as is_limited
from counted
