"""Tells in words how log rows led to a model and a recommendation."""

from collections.abc import Iterator, Sequence
from typing import Any

from wearline.schemas.text import count_of
from wearline.transforms.messages.labels import label
from wearline.transforms.messages.numbers import availability, day, estimate, hours, percent

Row = dict[str, Any]
Paragraph = tuple[int, str]
"""How far to indent, and the text."""


def explain_asset(asset: Row) -> Iterator[Paragraph]:
    """`asset` is its rows of `assets` and `asset_kpis`, joined."""
    place = f" at {asset['site']}" if asset["site"] else ""
    yield 0, f"{asset['asset_id']}, of type {asset['asset_type']}{place}"
    clock = "by its hour meter" if asset["has_meter"] else "by the calendar and its utilisation"
    yield (
        1,
        f"Watched from {day(asset['observed_from'])} to {day(asset['observed_to'])}: "
        f"{hours(asset['operating_hours'])} of operation {clock}, "
        f"{count_of(asset['outages'], 'outage')} and {count_of(asset['failures'], 'failure')}.",
    )
    yield 1, kpi_line(asset)
    if asset["untimed_outages"] and asset["availability"] is not None:
        untimed = count_of(asset["untimed_outages"], "outage")
        yield 1, f"The availability is an upper bound: it leaves out {untimed} of unknown length."


def kpi_line(kpis: Row) -> str:
    figures = (
        ("Availability", kpis["availability"], availability),
        ("MTBF", kpis["mtbf_hours"], hours),
        ("MTTR", kpis["mttr_hours"], hours),
    )
    shown = (f"{name} {'unknown' if v is None else show(v)}" for name, v, show in figures)
    return f"{', '.join(shown)}."


def explain_component(group: Row, events: Sequence[Row], all_events: int) -> Iterator[Paragraph]:
    """`events` are the latest of the component's `all_events` on this asset, oldest first."""
    yield 0, group["component"]
    shown = f"; the latest {len(events)}" if all_events > len(events) else ""
    yield 1, f"Log: {count_of(all_events, 'event')} on this asset{shown}{':' if events else '.'}"
    for event in events:
        yield 2, _event(event)
    yield 1, f"Model, for all assets of the type: {group['model_reason']}"
    if group["model_warning"]:
        yield 2, f"Warning: {group['model_warning']}"
    if group["age_hours"] is not None:
        yield 1, f"Now: {_present_state(group)}"
    interval = f", {hours(group['interval_hours'])}" if group["interval_hours"] else ""
    yield 1, f"Recommendation: {label(group['policy'])}{interval}. {group['policy_reason']}"
    if group["policy_warning"]:
        yield 2, f"Warning: {group['policy_warning']}"
    if group["due_at"]:
        due = "overdue since" if group["is_overdue"] else "due"
        due = "at the first call after" if group["policy"] == "first_call_after" else due
        yield 1, f"Next: {group['task'].rstrip('.')}; {due} {day(group['due_at'])}."


def _event(event: Row) -> str:
    sheet = f", sheet {event['sheet']}" if event["sheet"] else ""
    text = " / ".join(filter(None, (event["description"], event["resolution"])))
    parts = [f"{day(event['started_at'])} ({event['file']}{sheet}, row {event['row_number']})"]
    if text:
        parts.append(f'"{text}"')
    if event["kind"] == "corrective":
        evidence = f" [{event['mode_evidence']}]" if event["mode_evidence"] else ""
        verdict = "a failure" if event["is_failure"] else "not counted as a failure"
        if event["is_failure"] and event["in_window"] and event["exit_hours"] is None:
            verdict = "the same failure as another row of this outage"
        parts.append(f"{label(event['outage_mode'])}{evidence}: {verdict}")
    else:
        parts.append(f"Planned work ({event['kind']})")
    if not event["in_window"]:
        parts.append("Outside the watched time, so unused")
    elif event["exit_hours"] is not None:
        at_least = "" if event["age_known"] else "at least "
        parts.append(f"Age then: {at_least}{hours(event['exit_hours'])}")
    return ". ".join(parts) + "."


def _present_state(group: Row) -> str:
    at_least = "" if group["age_known"] else "at least "
    state = f"its age is {at_least}{hours(group['age_hours'])}."
    if group["failure_chance_90_days"] is None:
        return state
    return (
        f"{state} Its chance of failing is {percent(group['failure_chance_30_days'])} in 30 days, "
        f"{percent(group['failure_chance_90_days'])} in 90 and "
        f"{percent(group['failure_chance_365_days'])} in a year, with "
        f"{estimate(group['expected_failures_365_days'])} failures to expect in that year."
    )
