"""The workbench's names for things that the settings and tables name in code."""

import re

from markupsafe import Markup, escape

from wearline.transforms.messages import numbers

LOG_FIELDS = {
    "asset_id": "Asset",
    "started_at": "Start",
    "ended_at": "End",
    "duration_hours": "Duration",
    "kind": "Kind of work",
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
    "finished": "The work is finished",
    "none": "The work is under way",
    "no_downtime": "Not started; the asset runs",
    "cancelled": "Cancelled: leave out",
}


_POLICIES = {
    "run_to_failure": "Run to failure",
    "age_replacement": "Replace at {}",
    "first_call_after": "Replace at the first visit after {}",
    "periodic": "PM every {}",
    "inspect": "Inspect every {}",
}


def policy_in_words(policy: str, interval_hours: float | None) -> str:
    return _POLICIES[policy].format(numbers.hours(interval_hours))


def in_words(name: str | None) -> str:
    return (name or "").replace("_", " ")


def with_code(text: str) -> Markup:
    """Messages name settings and commands in backticks."""
    return Markup(re.sub(r"`([^`\n]+)`", r"<code>\1</code>", str(escape(text))))
