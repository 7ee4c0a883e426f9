"""The workbench's names for things that the settings and tables name in code."""

import re
from collections.abc import Mapping, Sequence
from datetime import datetime, tzinfo
from typing import Any

from markupsafe import Markup, escape

from wearline.transforms.messages import numbers
from wearline.transforms.messages.labels import capital, failure_mode_words

LOG_FIELDS = {
    "asset_id": "Asset",
    "started_at": "Start",
    "ended_at": "End",
    "duration_hours": "Duration",
    "unit_of_duration": "Column of units",
    "kind": "Kind of work",
    "status": "Order's status",
    "stopped": "Did it stop?",
    "description": "What was reported",
    "resolution": "What was done",
    "component": "Component",
    "cost": "Cost",
    "asset_type": "Asset type",
    "site": "Site",
    "event_id": "Order number",
    "updated_at": "Last changed",
    "meter_hours": "Hour meter",
    "code": "Fault code",
    "item": "Item",
    "work_action": "Action taken",
    "failure_mode": "Failure mode",
    "diagnosed_at": "Fault found",
    "repair_started_at": "Repair began",
    "indicated": "An alarm announced it",
    "indication_correct": "The alarm was right",
    "repaired": "A repair was needed",
    "outage_mode": "Outage mode",
}

KINDS = {
    "corrective": "Breakdown or repair",
    "preventive": "Preventive work",
    "inspection": "Inspection",
    "other": "Other work",
    "ignore": "Leave out",
}

OUTAGE_MODES = {
    "manual_repair": "Repaired; no alarm warned of it",
    "assisted_repair": "Repaired; an alarm showed the fault",
    "misled_repair": "Repaired; the alarm showed the wrong fault",
    "reset_okay": "A reset cleared it",
    "false_alarm": "A false alarm",
    "cannot_justify": "No fault was found",
}

DATE_ORDERS = {"dmy": "Day first: 31/01", "mdy": "Month first: 01/31", "ymd": "Year first"}
MARKS = {".": "Point: 1.5", ",": "Comma: 1,5"}
UNITS = {"seconds": "Seconds", "minutes": "Minutes", "hours": "Hours", "days": "Days"}
STATUSES = {
    "done": "The work is finished",
    "open": "The work is under way",
    "requested": "Reported, not yet begun",
    "not_begun": "Only planned: leave out",
    "cancelled": "Cancelled: leave out",
}
BLANK_ENDS = {"down": "The asset is still down", "unknown": "The end is unknown"}
ENCODINGS = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1256": "Arabic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "cp949": "Korean",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
}


def filled_in(rows: Sequence[Mapping[str, Any]]) -> set[str]:
    return {name for row in rows for name, value in row.items() if value is not None}


def cell_in_words(row: Mapping[str, Any], name: str, zone: tzinfo) -> str:
    """A field of a row that has been read. A month's name shows how the date was understood."""
    value = row[name]
    if isinstance(value, datetime):
        local = value.astimezone(zone)
        return numbers.day(local) + ("" if row["date_only"] else f", {local:%H:%M}")
    if isinstance(value, float):
        return numbers.amount(value)
    return KINDS.get(value, "") if name == "kind" else value or ""


def choices_of(column: str, names: Sequence[str]) -> list[tuple[str, str]]:
    """The values of a column of the corrections register, each with its words."""
    known = {"kind": KINDS, "outage_mode": OUTAGE_MODES}.get(column, {})
    return [(name, known.get(name) or capital(failure_mode_words(name))) for name in names]


def in_words(name: str | None) -> str:
    return (name or "").replace("_", " ")


def with_code(text: str) -> Markup:
    """Messages name settings and commands in backticks."""
    return Markup(re.sub(r"`([^`\n]+)`", r"<code>\1</code>", str(escape(text))))
