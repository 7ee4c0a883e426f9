"""Gives Prefect a schedule that means what cron, and so `wearline status`, takes the line to mean.

Prefect's own reading differs where a line has both a day and a weekday, an L, or an odd step.
Such a line goes to it as the recurrence rules of RFC 5545 instead.
"""

import re
from collections.abc import Iterable
from datetime import datetime
from itertools import product
from typing import Any

from cronsim import CronSim

_WEEKDAYS = ("SU", "MO", "TU", "WE", "TH", "FR", "SA")
_ANY_WEEKDAY = frozenset(range(7))
_READ_ALIKE = re.compile(r"\*(/\d+)?|(\d+|[A-Z]{3})(,(\d+|[A-Z]{3}))*|(\w+)-(?!\5$)\w+")

# Days of the month, counted from its end if negative, on these weekdays only. Empty for every day.
_Days = tuple[tuple[int, ...], frozenset[int]]
# Weekdays, and which one of the month it must be: "" for any, "-1" for the last.
_Weekdays = tuple[frozenset[int], str]


def is_read_alike(cron: str) -> bool:
    fields = cron.upper().split()
    return "*" in (fields[2], fields[4]) and all(map(_READ_ALIKE.fullmatch, fields))


def recurrence_rules(cron: str, since: datetime) -> str:
    """Rules whose union is the cron line. `since` is local time, with no zone."""
    line = CronSim(cron, since)
    days, weekdays = _days(line.days), _weekdays(line.weekdays)
    pairs: Iterable[tuple[_Days, _Weekdays]] = (
        product(days, weekdays)
        if line.day_and
        else [*product(days, [(_ANY_WEEKDAY, "")]), *product([((), _ANY_WEEKDAY)], weekdays)]
    )
    times = (
        f"FREQ=MONTHLY;BYMONTH={_listed(line.months)};BYHOUR={_listed(line.hours)};"
        f"BYMINUTE={_listed(line.minutes)};BYSECOND=0"
    )
    rules = [f"DTSTART:{since:%Y%m%d}T000000"]
    for (month_days, allowed), (wanted, which) in pairs:
        if names := ",".join(which + _WEEKDAYS[day] for day in sorted(wanted & allowed)):
            by_day = f";BYMONTHDAY={_listed(month_days)}" if month_days else ""
            rules.append(f"RRULE:{times};BYDAY={names}{by_day}")
    return "\n".join(rules)


def _days(items: set[int]) -> list[_Days]:
    days: list[_Days] = []
    if numbers := tuple(-1 if n == CronSim.LAST else n for n in items - {CronSim.LAST_WEEKDAY}):
        days.append((numbers, _ANY_WEEKDAY))
    if CronSim.LAST_WEEKDAY in items:  # The last day, or the Friday before a closing weekend.
        days += [((-1,), frozenset(range(1, 6))), ((-2, -3), frozenset({5}))]
    return days


def _weekdays(items: set[Any]) -> list[_Weekdays]:
    every = frozenset(day % 7 for day in items if isinstance(day, int))
    counted = sorted(item for item in items if isinstance(item, tuple))
    return [
        (every, ""),
        *((frozenset({day % 7}), "-1" if n == CronSim.LAST else str(n)) for day, n in counted),
    ]


def _listed(numbers: Iterable[int]) -> str:
    return ",".join(map(str, sorted(numbers)))
