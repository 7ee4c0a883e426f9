with dated as (
    select
        *,
        computed.after_working_hours(age_calendar_number, observed_to,
            round(greatest(due_in_hours, -100 * hours_per_year()) * 3600) / 3600) as due_at,
        computed.after_working_hours(age_calendar_number, observed_to,
            round(visit_in_hours * 3600) / 3600) as visit_at,
        due_in_hours < 0 and not waits_for_call as is_overdue
    from int_pm_tasks
    inner join computed.pm_dates using (task_number)
    where due_in_hours < 100 * hours_per_year()
)

select
    *,
    case when waits_for_call then 'at_next_call' when is_overdue then 'overdue' else 'planned' end
        as status,
    due_in_hours * pace as remaining_hours,
    row_number() over (
        order by
            is_overdue desc,
            is_overdue and policy = 'inspect',
            if(is_overdue, due_at, greatest(coalesce(visit_at, due_at), observed_to)),
            asset_id,
            due_at,
            component,
            position
    ) as place
from dated
inner join computed.task_names using (policy, waits_for_call, is_mandated)
-- A prior can put a task centuries away, beyond what calendars take.
where (epoch(due_at) - epoch(observed_to)) / 3600 < 100 * hours_per_year()
    and coalesce(due_at < retired_at, true)
