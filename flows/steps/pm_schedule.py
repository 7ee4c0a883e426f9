"""The part of the PM step that dates the work and exports it."""

import pyarrow as pa

from wearline.flows.publishing.calendar import write_calendar
from wearline.flows.run_context import RunContext
from wearline.schemas.notes import Note
from wearline.transforms.pm.schedule.due_dates import date_tasks
from wearline.transforms.pm.schedule.exports import CalendarEntry, schedule_csv

_TOPIC = "PM schedule"

_TASKS = """
    select
        task_number, asset_number, usage, interval_hours, visit_interval_hours, elapsed_hours,
        first_done_hours_ago, last_done_hours_ago, is_recurring, waits_for_call, is_limited
    from int_pm_tasks
    order by task_number
"""

# Dates are in the project's time zone.
_CSV = """
    select
        asset_id, asset_type, site, component, policy, task, status,
        strftime(due_at, '%Y-%m-%dT%H:%M:%S')
            || regexp_replace(strftime(due_at, '%z'), '^(...)$', '\\1:00') as due_at,
        due_at::date as due_date,
        visit_at::date as visit_date,
        visit_number,
        round(interval_hours, 2) as interval_hours,
        round(elapsed_hours, 2) as elapsed_hours,
        age_known,
        is_mandated
    from pm_schedule
"""

_CALENDAR = """
    with near as (
        select *, greatest(coalesce(visit_at, due_at), observed_to) as shown_at
        from pm_schedule
        where shown_at < observed_to + to_days($days)
    ),
    picked as (
        select
            asset_id, shown_at, visit_number is null as waits_for_call,
            bool_or(is_overdue) as is_overdue, count(*) over () as entries
        from near
        group by asset_id, shown_at, waits_for_call
        order by is_overdue desc, shown_at, asset_id, waits_for_call
        limit $most
    )
    select
        picked.asset_id, site, picked.shown_at::date as day, waits_for_call, picked.is_overdue,
        list(component order by due_at, component) as components,
        list(
            if(waits_for_call, 'Replace at the next call after ', task || ', due ')
                || due_at::date || if(age_known, '', ' or sooner (age unknown)')
            order by due_at, component
        ) as tasks,
        entries
    from picked
    inner join near
        on near.asset_id = picked.asset_id and near.shown_at = picked.shown_at
        and (near.visit_number is null) = waits_for_call
    group by picked.asset_id, site, picked.shown_at, waits_for_call, picked.is_overdue, entries
    order by picked.shown_at, picked.asset_id, waits_for_call
"""


def schedule_work(context: RunContext) -> None:
    settings = context.settings.pm
    table = context.arrow(_TASKS)
    tasks = {name: table[name].to_numpy() for name in table.column_names}
    dates = date_tasks(tasks, settings.due_dates == "fixed", settings.visit_window_pct)
    context.put("pm_dates", pa.table({"task_number": table["task_number"], **dates}))
    (context.report_dir / "pm_schedule.csv").write_bytes(schedule_csv(context.arrow(_CSV)))
    _write_calendar(context)
    [found] = context.records("select count(*) as tasks from pm_schedule where not age_known")
    if found["tasks"]:
        message = (
            f"Tasks that may be due sooner than shown: {found['tasks']:,}. The log does not say "
            "when they were last done; add that work, or in_service_at to the assets register."
        )
        context.note(Note(_TOPIC, message, "info"))


def _write_calendar(context: RunContext) -> None:
    settings = context.settings.pm
    bounds = {"days": settings.calendar_days, "most": settings.max_calendar_entries}
    records = context.records(_CALENDAR, bounds)
    left_out = max((record.pop("entries") for record in records), default=0) - len(records)
    entries = [CalendarEntry(**record) for record in records]
    write_calendar(context, entries, left_out)
    if left_out:
        message = (
            f"pm_schedule.ics holds the {len(entries):,} most urgent entries and leaves out "
            f"{left_out:,}. pm_schedule.csv has all the work; or raise pm.max_calendar_entries."
        )
        context.note(Note(_TOPIC, message, "info"))
