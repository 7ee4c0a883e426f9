"""Simulates the stops of one asset. Components age only while it runs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from random import Random
from typing import Any

Record = dict[str, Any]

HOUR = timedelta(hours=1)
HOURS_PER_YEAR = 8760
MISLEADING_SHARE = 0.1
# Mean hours lost before the real work starts, or in all where there is none.
DIAGNOSIS_HOURS = {
    "reset_okay": 0.2,
    "cannot_justify": 1.2,
    "false_alarm": 0.7,
    "assisted_repair": 0.3,
    "misled_repair": 2.5,
    "manual_repair": 1.0,
}


@dataclass(frozen=True)
class Stop:
    """One outage. `cause` is an outage mode, `preventive` or `inspection`."""

    asset_id: str
    asset_type: str
    component: str
    cause: str
    started_at: datetime
    repair_started_at: datetime | None
    ended_at: datetime
    meter_hours: float


class _Part:
    """A component's virtual age, and the meter readings at which it next fails and is due."""

    def __init__(self, name: str, spec: Record, asset: Record, random: Random) -> None:
        self.name, self.random = name, random
        self.truth, self.register = spec["truth"], spec["register"]
        factors = self.truth.get("life_factors", {})
        factor = factors.get(asset["asset_id"], 1) * factors.get(asset.get("make"), 1)
        self.scale_hours = self.truth["scale_hours"] * factor
        self.interval_hours = self.register.get("current_interval_hours", math.inf)
        self.is_minimal = self.register.get("repair") == "minimal"
        self.born = self.age_after_pm = 0.0
        self.due = self._next_due(0.0)
        self.fails = self._next_failure(0.0)

    def repair(self, meter: float) -> None:
        if not self.is_minimal:
            self.born, self.due = meter, self._next_due(meter)
        self.fails = self._next_failure(meter)

    def service(self, meter: float) -> None:
        gained = meter - self.born - self.age_after_pm
        self.age_after_pm += (1 - self.truth.get("improvement_factor", 1)) * gained
        self.born, self.due = meter - self.age_after_pm, self._next_due(meter)
        self.fails = self._next_failure(meter)

    def failure_mode(self) -> str:
        if self.truth.get("is_sensor"):
            return "misled_repair"
        if self.random.random() >= self.truth.get("indicated", 0):
            return "manual_repair"
        return "misled_repair" if self.random.random() < MISLEADING_SHARE else "assisted_repair"

    def _next_due(self, meter: float) -> float:
        # Planners are a little early or rather late.
        return meter + self.interval_hours * self.random.uniform(0.93, 1.12)

    def _next_failure(self, meter: float) -> float:
        shape = self.truth["shape"]
        hazard = ((meter - self.born) / self.scale_hours) ** shape + self.random.expovariate(1)
        return self.born + self.scale_hours * hazard ** (1 / shape)


def simulate_asset(
    asset_type: str, spec: Record, asset: Record, until: datetime, random: Random
) -> Iterator[Stop]:
    """The asset's stops that are over by `until`, from the day it entered service."""
    truth = spec["truth"]
    parts = {
        name: _Part(name, component, asset, random)
        for name, component in spec["components"].items()
        if "truth" in component
    }
    share = asset.get("runs") or asset["utilisation"]
    now, meter = datetime.combine(asset["in_service_at"], time()), 0.0
    inspection_hours = HOURS_PER_YEAR / truth.get("inspections_per_year", 1e-9)
    inspected = -inspection_hours * random.random() * share
    calls = _call_rates(truth, parts)
    while parts:
        waits = [((part.fails - meter) / share, "failure", name) for name, part in parts.items()]
        waits += [(random.expovariate(rate), cause, name) for rate, cause, name in calls]
        due = [((part.due - meter) / share, "preventive", name) for name, part in parts.items()]
        due.append(((inspected - meter) / share + inspection_hours, "inspection", ""))
        hours, cause, name = min(due)
        if hours < (until - now) / HOUR:
            waits.append((_wait_for_day_shift(now, hours, random), cause, name))
        hours, cause, name = min(waits)
        if hours >= (until - now) / HOUR:
            return
        started_at = now + _whole_minutes(hours)
        meter += hours * share
        if cause == "failure":
            cause = parts[name].failure_mode()
            parts[name].repair(meter)
        elif cause == "preventive":
            parts[name].service(meter)
        elif cause == "inspection":
            inspected = meter
        repair_started_at, now = _durations(cause, started_at, truth, parts.get(name), random)
        if now > until:
            return
        yield Stop(
            asset["asset_id"], asset_type, name, cause, started_at, repair_started_at, now, meter
        )


def _call_rates(truth: Record, parts: dict[str, _Part]) -> list[tuple[float, str, str]]:
    """Stops an hour that are no failure, with their mode and component."""
    yearly = [(truth.get("no_fault_calls_per_year", 0), "cannot_justify", "")]
    for name, part in parts.items():
        yearly.append((part.truth.get("resets_per_year", 0), "reset_okay", name))
        yearly.append((part.truth.get("false_alarms_per_year", 0), "false_alarm", name))
    return [(rate / HOURS_PER_YEAR, cause, name) for rate, cause, name in yearly if rate]


def _wait_for_day_shift(now: datetime, hours: float, random: Random) -> float:
    """Planned work starts on the first weekday morning after it falls due."""
    day = (now + max(hours, 0) * HOUR).date() + timedelta(days=1)
    while day.weekday() >= 5:
        day += timedelta(days=1)
    start = datetime.combine(day, time(random.randint(7, 10), random.choice([0, 15, 30, 45])))
    return (start - now) / HOUR


def _durations(
    cause: str, start: datetime, truth: Record, part: _Part | None, random: Random
) -> tuple[datetime | None, datetime]:
    """When the repair began, if there was one, and when the asset was back."""

    def about(mean_hours: float, spread: float) -> timedelta:
        return _whole_minutes(mean_hours * random.lognormvariate(-(spread**2) / 2, spread))

    if cause == "inspection":
        return None, start + about(1, 0.2)
    if cause == "preventive" and part:
        return None, start + about(part.register["planned_hours"], 0.2)
    if cause == "reset_okay":
        return None, start + about(DIAGNOSIS_HOURS[cause], 0.4)
    found_at = start + about(truth["response_hours"], 0.6) + about(DIAGNOSIS_HOURS[cause], 0.4)
    if part is None or cause == "false_alarm":
        return None, found_at
    return found_at, found_at + about(part.truth["repair_hours"], 0.4)


def _whole_minutes(hours: float) -> timedelta:
    return timedelta(minutes=max(1, round(hours * 60)))
