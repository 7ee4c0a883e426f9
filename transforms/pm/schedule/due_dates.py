"""Due dates, and the grouping of an asset's work into visits."""

from datetime import date, timedelta
from typing import TypeVar

import numpy as np

from wearline.schemas.errors import UsageError
from wearline.transforms.numerics.arrays import Floats
from wearline.transforms.pm.components import Rows

When = TypeVar("When", bound=date)


def hours_to_fixed_date(done_hours: Floats, interval_hours: Floats) -> Floats:
    """Hours from a date of a fixed calendar to the date after the one that a PM stood for.

    A PM, done `done_hours` after that first date, stands for the nearest date of the calendar.
    """
    return (np.floor(done_hours / interval_hours + 0.5) + 1) * interval_hours


def next_pm_due(done_at: When, interval: timedelta, fixed_from: When | None = None) -> When:
    """When a PM is next due: an interval after it was done, or on a fixed calendar.

    `fixed_from` is any due date of that calendar. A 90-day PM due 1 June and done 28 May is next
    due 26 August, or 30 August on the fixed calendar.
    """
    if interval <= timedelta(0):
        raise UsageError("interval must be longer than nothing.")
    if fixed_from is None:
        return done_at + interval
    steps = hours_to_fixed_date(np.array((done_at - fixed_from) / interval), np.array(1.0))
    return fixed_from + int(steps) * interval


def group_into_visits(asset: Rows, due_hours: Floats, slack_hours: Floats) -> tuple[Rows, Floats]:
    """Each task's visit number on its asset, and that visit's time. Work is never put off.

    A visit is made when the most urgent task left is due, and takes every task that may be
    brought that far forward. Tasks must be sorted by asset and then due time.
    """
    number, visit_hours = np.zeros(asset.size, dtype=np.intp), np.zeros(asset.size)
    rows, visit = np.arange(asset.size), 0
    while rows.size:
        visit += 1
        opens = np.append(True, asset[rows][1:] != asset[rows][:-1])
        at = due_hours[rows[opens]][np.cumsum(opens) - 1]
        taken = opens | (due_hours[rows] - slack_hours[rows] <= at)
        number[rows[taken]], visit_hours[rows[taken]] = visit, at[taken]
        rows = rows[~taken]
    return number, visit_hours


def date_tasks(
    tasks: dict[str, np.ndarray], fixed: bool, visit_window_pct: float
) -> dict[str, np.ndarray]:
    """Hours on the asset's calendar from the end of observation to each task and to its visit.

    `tasks` holds the numeric columns of `int_pm_tasks`; NaN is unknown.
    """
    pace, interval = tasks["pace"], tasks["interval_hours"]
    due = (interval - tasks["elapsed_hours"]) / pace
    if fixed:
        # The pace drifts a little each night, and a fixed calendar must not.
        period = interval / (np.ceil(pace * 20 - 1e-9) / 20)
        first, last = tasks["first_done_hours_ago"], tasks["last_done_hours_ago"]
        on_calendar = hours_to_fixed_date(first - last, period) - first
        # Work done early must not stretch the gap past a limit.
        on_calendar = np.where(tasks["is_limited"], np.minimum(on_calendar, due), on_calendar)
        due = np.where(tasks["is_recurring"] & np.isfinite(on_calendar), on_calendar, due)
    slack = np.fmax(interval * visit_window_pct / 100, tasks["visit_interval_hours"] / 2) / pace
    dated = np.flatnonzero(~tasks["waits_for_call"])
    soonest = np.maximum(due, 0)
    dated = dated[np.lexsort((soonest[dated], tasks["asset_number"][dated]))]
    number, visit = np.full((2, due.size), np.nan)
    number[dated], visit[dated] = group_into_visits(
        tasks["asset_number"][dated], soonest[dated], slack[dated]
    )
    return {"due_in_hours": due, "visit_number": number, "visit_in_hours": visit}
