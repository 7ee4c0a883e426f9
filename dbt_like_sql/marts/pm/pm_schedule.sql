with tasks as (
    select * from int_pm_tasks
),

dated as (
    select * from tasks inner join computed.pm_dates using (task_number)
    -- A prior can put a task centuries away, beyond what calendars take.
    where due_in_hours < 100 * 8760
        and coalesce(due_in_hours * 3600 < epoch(retired_at - observed_to), true)
)

select
    asset_id,
    asset_type,
    site,
    component,
    policy,
    case policy
        when 'age_replacement' then 'Replace'
        when 'first_call_after'
            then if(waits_for_call, 'Replace at the next call after the due date', 'Replace (mandated)')
        when 'inspect' then 'Inspect (provisional)'
        else if(is_mandated, 'Periodic PM (mandated)', 'Periodic PM')
    end as task,
    due_in_hours < 0 and not waits_for_call as is_overdue,
    case when waits_for_call then 'at_next_call' when is_overdue then 'overdue' else 'planned' end
        as status,
    observed_to + to_microseconds(round(greatest(due_in_hours, -876000) * 3600)::bigint * 1000000)
        as due_at,
    visit_number,
    observed_to + to_microseconds(round(visit_in_hours * 3600)::bigint * 1000000) as visit_at,
    interval_hours,
    elapsed_hours,
    due_in_hours * usage as remaining_hours,
    age_known,
    last_done_at,
    is_mandated,
    observed_to
from dated
order by
    is_overdue desc,
    is_overdue and policy = 'inspect',
    if(is_overdue, due_at, greatest(coalesce(visit_at, due_at), observed_to)),
    asset_id,
    due_at,
    component
