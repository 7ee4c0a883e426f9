"""The part of the PM step that dates the work and exports it."""

from dataclasses import dataclass
from datetime import date

import pyarrow as pa

from wearline.flows.arrays import arrays
from wearline.flows.publishing.calendar import write_calendar
from wearline.flows.run_context import RunContext
from wearline.transforms.messages.schedule import (
    TASK_NAMES,
    AgesUnknown,
    CalendarCutShort,
    task_line,
)
from wearline.transforms.pm.schedule.due_dates import date_tasks
from wearline.transforms.pm.schedule.exports import CalendarEntry, schedule_csv

_TASKS = """
    select
        task_number, asset_number, pace, interval_hours, visit_interval_hours, elapsed_hours,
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
        is_mandated,
        position
    from int_pm_tasks_dated
    order by place
"""

_CALENDAR = """
    with near as (
        select
            * exclude (waits_for_call),
            greatest(coalesce(visit_at, due_at), observed_to) as shown_at
        from int_pm_tasks_dated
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
        list(concat_ws(', ', component, position) order by due_at, place) as components,
        list(task order by due_at, place) as tasks,
        list(due_at::date order by due_at, place) as due_days,
        list(age_known order by due_at, place) as ages_known,
        entries
    from picked
    inner join near
        on near.asset_id = picked.asset_id and near.shown_at = picked.shown_at
        and (near.visit_number is null) = waits_for_call
    group by picked.asset_id, site, picked.shown_at, waits_for_call, picked.is_overdue, entries
    order by picked.shown_at, picked.asset_id, waits_for_call
"""


@dataclass(frozen=True)
class _Visit:
    asset_id: str
    site: str | None
    day: date
    waits_for_call: bool
    is_overdue: bool
    components: list[str]
    tasks: list[str]
    due_days: list[date]
    ages_known: list[bool]
    entries: int

    def entry(self) -> CalendarEntry:
        tasks = zip(self.tasks, self.due_days, self.ages_known, strict=True)
        return CalendarEntry(
            asset_id=self.asset_id,
            site=self.site,
            day=self.day,
            waits_for_call=self.waits_for_call,
            is_overdue=self.is_overdue,
            components=self.components,
            tasks=[task_line(*task, self.waits_for_call) for task in tasks],
        )


def schedule_work(context: RunContext) -> None:
    settings = context.settings.pm
    tasks = arrays(context, _TASKS)
    dates = date_tasks(tasks, settings.due_dates == "fixed", settings.visit_window_pct)
    context.put("pm_dates", pa.table({"task_number": tasks["task_number"], **dates}))
    context.put("task_names", pa.Table.from_pylist([vars(name) for name in TASK_NAMES]))
    (context.report_dir / "pm_schedule.csv").write_bytes(schedule_csv(context.arrow(_CSV)))
    _write_calendar(context)
    ((unknown,),) = context.execute(
        "select count(*) from pm_schedule where not age_known"
    ).fetchall()
    if unknown:
        context.note(AgesUnknown(unknown))


def _write_calendar(context: RunContext) -> None:
    settings = context.settings.pm
    bounds = {"days": settings.calendar_days, "most": settings.max_calendar_entries}
    visits = context.rows(_Visit, _CALENDAR, bounds)
    left_out = visits[0].entries - len(visits) if visits else 0
    write_calendar(context, [visit.entry() for visit in visits], left_out)
    if left_out:
        context.note(CalendarCutShort(len(visits), left_out))
