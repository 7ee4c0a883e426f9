"""Turns simulated stops into the rows that technicians and the alarm system would leave."""

from datetime import datetime, timedelta
from random import Random

from wearline.data.example.history import HOUR, Record, Stop
from wearline.schemas.terms import REPAIR_MODES

LABOUR_COST_PER_HOUR = 70
VAGUE_SHARE = 0.04
NO_COMPONENT_SHARE = 0.15
WRITTEN_UP_RESET_SHARE = 0.06
ALARMED = ("reset_okay", "false_alarm", "assisted_repair", "misled_repair")

WORK_ORDER_COLUMNS = (
    "event_id",
    "asset_id",
    "component",
    "kind",
    "started_at",
    "repair_started_at",
    "ended_at",
    "description",
    "resolution",
    "cost",
    "meter_hours",
)
ALARM_COLUMNS = ("event_id", "asset_id", "started_at", "ended_at", "code", "description")


def alarm_row(stop: Stop, spec: Record, phrases: Record) -> Record | None:
    """The alarm that announced the stop, if one did. It clears when the asset is back."""
    if stop.cause not in ALARMED:
        return None
    alarm = _alarm(stop, spec, phrases)
    return {
        "asset_id": stop.asset_id,
        "started_at": stop.started_at,
        "ended_at": stop.ended_at,
        "code": alarm["code"],
        "description": alarm["text"],
    }


def work_order_row(stop: Stop, spec: Record, phrases: Record, random: Random) -> Record | None:
    """The stop's work order. Operators clear most resets without raising one."""
    if stop.cause == "reset_okay" and random.random() >= WRITTEN_UP_RESET_SHARE:
        return None
    description, resolution = _words(stop, spec, phrases, random)
    component, is_vague = stop.component, False
    if stop.cause == "manual_repair":
        draw = random.random()
        if is_vague := draw < VAGUE_SHARE:
            description = random.choice(phrases["descriptions"]["unknown"])
            resolution = random.choice(phrases["resolutions"]["unknown"])
        elif draw < VAGUE_SHARE + NO_COMPONENT_SHARE:
            component = ""
    return {
        "asset_id": stop.asset_id,
        "component": component,
        "kind": {"preventive": "PM", "inspection": "Inspection"}.get(stop.cause, "Breakdown"),
        "started_at": stop.started_at,
        "repair_started_at": stop.repair_started_at,
        "ended_at": stop.ended_at,
        "description": description,
        "resolution": resolution.upper() if random.random() < 0.1 else resolution,
        "cost": _cost(stop, spec, random),
        "meter_hours": round(stop.meter_hours) if spec["truth"].get("has_meter") else None,
        "cause": stop.cause,
        "is_vague": is_vague,
    }


def spoiled_rows(orders: list[Record], random: Random) -> tuple[list[Record], list[Record]]:
    """Extra orders that cannot be loaded, and extra orders that were cancelled."""
    closed = [row for row in orders if row["ended_at"] and row["kind"] == "Breakdown"]
    first, second, third, fourth, *others = random.sample(closed, 10)
    bad = [
        first | {"ended_at": first["started_at"] - timedelta(days=1)},
        second | {"ended_at": second["started_at"] - timedelta(hours=12)},
        third | {"asset_id": ""},
        fourth | {"started_at": "tbc", "ended_at": None, "repair_started_at": None},
    ]
    cancelled = [
        row | {"kind": "Cancelled", "resolution": "Raised twice in error", "cost": None}
        for row in others
    ]
    return bad, cancelled


def as_exported(row: Record, moment: datetime) -> Record:
    """The order as an export taken at `moment` shows it."""
    if row["ended_at"] is None or row["ended_at"] <= moment:
        return row
    return row | {"repair_started_at": None, "ended_at": None, "resolution": "", "cost": None}


def _is_sensor(stop: Stop, spec: Record) -> bool:
    return bool(spec["components"][stop.component]["truth"].get("is_sensor"))


def _alarm(stop: Stop, spec: Record, phrases: Record) -> Record:
    if stop.cause == "misled_repair" and not _is_sensor(stop, spec):
        return phrases["misleading_alarm"]
    return phrases["components"][stop.component]["alarm"]


def _words(stop: Stop, spec: Record, phrases: Record, random: Random) -> tuple[str, str]:
    resolutions = phrases["resolutions"]
    if not stop.component:
        descriptions = phrases["descriptions"][stop.cause]
        return random.choice(descriptions), random.choice(resolutions[stop.cause])
    own = phrases["components"][stop.component]
    if stop.cause == "preventive":
        return own["planned"]["description"], random.choice(own["planned"]["resolutions"])
    if stop.cause == "manual_repair":
        description, style = random.choice(own["symptoms"]), "repair"
    elif stop.cause == "misled_repair" and _is_sensor(stop, spec):
        description, style = random.choice(own["symptoms"]), "sensor_repair"
    else:
        description, style = _alarm(stop, spec, phrases)["text"], stop.cause
    text = random.choice(resolutions[style]).format(fix=random.choice(own["fixes"]))
    return description, text[0].upper() + text[1:]


def _cost(stop: Stop, spec: Record, random: Random) -> int:
    """Labour and parts. Lost production is not on a work order."""
    hours = (stop.ended_at - (stop.repair_started_at or stop.started_at)) / HOUR
    cost = LABOUR_COST_PER_HOUR * hours
    if stop.cause in (*REPAIR_MODES, "preventive"):
        parts_cost = spec["components"][stop.component]["truth"]["parts_cost"]
        cost += parts_cost * random.uniform(0.85, 1.15)
    return round(cost)
