"""What `wearline explain` says: the advice first, then the evidence, down to the log's rows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from wearline.schemas.terms import DEFAULT_ASSET_TYPE, REPAIR_MODES
from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import capital, label
from wearline.transforms.messages.totals import kpi_sentence

Paragraph = tuple[int, str]
"""How far to indent, and the text."""

_WORK = {"preventive": "Preventive work", "inspection": "An inspection", "other": "Other work"}


@dataclass(frozen=True)
class AssetTotals:
    asset_id: str
    asset_type: str
    site: str | None
    observed_from: datetime | None
    observed_to: datetime | None
    has_meter: bool
    operating_hours: float
    outages: int
    failures: int
    untimed_outages: int
    availability: float | None
    mtbf_hours: float | None
    mttr_hours: float | None


@dataclass(frozen=True)
class AssetAction:
    action: str
    evidence: str


@dataclass(frozen=True)
class ComponentAdvice:
    component: str
    policy: str
    policy_reason: str
    policy_warning: str | None
    model_reason: str
    model_warning: str | None
    weibull_shape: float | None
    age_hours: float | None
    age_known: bool | None
    failure_chance_30_days: float | None
    failure_chance_365_days: float | None
    due_at: datetime | None
    is_overdue: bool | None


@dataclass(frozen=True)
class LogRow:
    component: str
    started_at: datetime
    file: str
    sheet: str | None
    row_number: int
    description: str | None
    resolution: str | None
    kind: str
    outage_mode: str | None
    mode_evidence: str | None
    is_failure: bool
    in_window: bool
    exit_hours: float | None
    age_known: bool | None


def explain_asset(asset: AssetTotals, actions: Sequence[AssetAction]) -> Iterator[Paragraph]:
    kind = [] if asset.asset_type == DEFAULT_ASSET_TYPE else [asset.asset_type]
    details = ", ".join(kind + [f"at {asset.site}"] * bool(asset.site))
    yield 0, asset.asset_id + (f" ({details})" if details else "")
    for row in actions:
        yield 1, f"{row.action}. {row.evidence}"
    clock = "by its hour meter" if asset.has_meter else "estimated from the calendar"
    yield (
        1,
        f"From {n.day(asset.observed_from)} to {n.day(asset.observed_to)} it ran "
        f"{n.hours(asset.operating_hours)} ({clock}). It had {count_of(asset.outages, 'stop')} "
        f"and {count_of(asset.failures, 'failure')}.",
    )
    yield 1, kpi_sentence(asset.availability, asset.mtbf_hours, asset.mttr_hours)
    if asset.untimed_outages and asset.availability is not None:
        untimed = count_of(asset.untimed_outages, "stop")
        yield 1, f"The true availability may be lower: it leaves out {untimed} of unknown length."


def explain_component(
    advice: ComponentAdvice, rows: Sequence[LogRow], all_rows: int
) -> Iterator[Paragraph]:
    """`rows` are the latest of the component's `all_rows` on this asset, the oldest first."""
    yield 0, capital(advice.component)
    yield 1, f"Advice: {advice.policy_reason}"
    if advice.policy_warning:
        yield 2, f"Note: {advice.policy_warning}"
    if advice.due_at:
        due = "has been overdue since" if advice.is_overdue else "is due on"
        due = (
            "is due at the first service visit after"
            if advice.policy == "first_call_after"
            else due
        )
        yield 1, f"When: The work {due} {n.day(advice.due_at)}."
    if advice.age_hours is not None:
        yield 1, f"Today: {_present_state(advice)}"
    yield 1, f"Evidence from the assets of this type: {advice.model_reason}"
    if advice.model_warning:
        yield 2, f"Note: {advice.model_warning}"
    shown = f". These are the latest {len(rows)}" if all_rows > len(rows) else ""
    logged = f"{count_of(all_rows, 'row')} about it{shown}:" if rows else "no rows about it."
    yield 1, f"This asset's log has {logged}"
    for row in rows:
        yield 2, _log_row(row)


def explain_terms(components: Sequence[ComponentAdvice]) -> Iterator[Paragraph]:
    if any(advice.weibull_shape is not None for advice in components):
        yield 0, "About the Weibull shape"
        yield (
            1,
            "It says how fast a part wears: 1 is random failure, and 3 is clear wear-out. The "
            "shape in the evidence is the one that fits the log best. The advice weighs all the "
            "likely shapes, so the shape that it gives can differ.",
        )


def _log_row(row: LogRow) -> str:
    sheet = f", sheet {row.sheet}" if row.sheet else ""
    parts = [f"{n.day(row.started_at)} ({row.file}{sheet}, row {row.row_number})"]
    if text := " / ".join(filter(None, (row.description, row.resolution))):
        parts.append(f'"{text}"')
    parts.append(_WORK.get(row.kind) or _verdict(row))
    if not row.in_window:
        parts.append("It is outside the period that is analysed, so it is not used")
    elif row.exit_hours is not None:
        parts.append(f"The part's age was {_age(row.exit_hours, row.age_known)}")
    return ". ".join(parts) + "."


def _verdict(row: LogRow) -> str:
    verdict = "A failure" if row.is_failure else "Not a failure"
    if row.is_failure and row.in_window and row.exit_hours is None:
        verdict = "Counted with another row as one failure"
    elif not row.is_failure and row.outage_mode in REPAIR_MODES:
        return "An alarm, whose repair counts on another row"
    if row.outage_mode in (None, "unknown"):
        return verdict
    evidence = f', from "{row.mode_evidence}"' if row.mode_evidence else ""
    return f"{verdict} ({label(row.outage_mode or '').lower()}{evidence})"


def _age(hours: float | None, is_known: bool | None) -> str:
    return ("" if is_known else "at least ") + n.hours(hours)


def _present_state(advice: ComponentAdvice) -> str:
    state = f"Its age is {_age(advice.age_hours, advice.age_known)}."
    if advice.failure_chance_30_days is None:
        return state
    return (
        f"{state} Its chance of failing is {n.percent(advice.failure_chance_30_days)} within 30 "
        f"days, and {n.percent(advice.failure_chance_365_days)} within a year."
    )
