"""The words of the PM schedule."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import product
from typing import ClassVar, Literal

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers
from wearline.transforms.messages.finding import Finding

_MOST_NAMED = 3


@dataclass(frozen=True)
class TaskName:
    policy: str
    waits_for_call: bool
    is_mandated: bool
    task: str


def _task_name(policy: str, waits_for_call: bool, is_mandated: bool) -> str:
    if policy == "first_call_after":
        if waits_for_call:
            return "Replace at the next service visit after the due date"
        return "Replace (mandated)"
    if policy == "periodic":
        return "Periodic PM (mandated)" if is_mandated else "Periodic PM"
    return "Inspect (provisional)" if policy == "inspect" else "Replace"


TASK_NAMES = tuple(
    TaskName(*facts, _task_name(*facts))
    for facts in product(
        ("age_replacement", "first_call_after", "inspect", "periodic"), (False, True), (False, True)
    )
)


def task_line(task: str, due_day: date, age_known: bool, waits_for_call: bool) -> str:
    """A task as a calendar entry lists it."""
    what = "Replace at the next service visit after" if waits_for_call else f"{task}, due"
    return f"{what} {due_day}{'' if age_known else ' or sooner (age unknown)'}"


class _OfSchedule(Finding):
    topic: ClassVar[str] = "PM schedule"
    severity: ClassVar[Literal["info", "warning"]] = "info"


class AgesUnknown(_OfSchedule):
    tasks: int

    def sentence(self) -> str:
        return (
            f"{count_of(self.tasks, 'task')} may be due sooner than shown, because the log does "
            "not say when the work was last done. Add that work to the log, or add `in_service_at` "
            "to the assets register."
        )


class CalendarCutShort(_OfSchedule):
    entries: int
    left_out: int

    def sentence(self) -> str:
        return (
            f"pm_schedule.ics holds the {numbers.count(self.entries)} most urgent entries and "
            f"leaves out {numbers.count(self.left_out)}. pm_schedule.csv has all the work. To get "
            "more entries, raise `pm.max_calendar_entries`."
        )


def visit_title(asset_id: str, components: Sequence[str], waits: bool, is_overdue: bool) -> str:
    names = ", ".join(components[:_MOST_NAMED])
    if (more := len(components) - _MOST_NAMED) > 0:
        names += f" and {more} more"
    if waits:
        return f"At the next service visit to {asset_id}: replace {names}"
    return f"{'Overdue PM' if is_overdue else 'PM'} on {asset_id}: {names}"


def calendar_remark(left_out: int) -> str:
    return f"{left_out} later entries are only in pm_schedule.csv."
