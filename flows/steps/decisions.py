"""Weighs each decision in the register against today's evidence and what has happened since."""

from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any

import pyarrow as pa

from wearline.flows.run_context import RunContext
from wearline.schemas.settings.decisions import DecisionSettings
from wearline.transforms.decisions.evidence import Evidence, what_moved
from wearline.transforms.decisions.outcomes import WatchedPeriod, expected_since, outcome
from wearline.transforms.messages.decisions import (
    CountedOver,
    DecisionsNotRecognised,
    DecisionsRaisedAgain,
)


@dataclass(frozen=True)
class _Decision:
    action_key: str
    decision: str
    reason: str | None
    decided_at: datetime | None
    action: str | None
    kind: str | None
    asset_type: str | None
    component: str | None
    asset_id: str | None


@dataclass(frozen=True)
class _Matched(_Decision):
    evidence_then: dict[str, Any]
    evidence_now: dict[str, Any] | None


@dataclass(frozen=True)
class _Judged(_Decision):
    is_still_proposed: bool
    is_raised_again: bool
    raised_code: str | None
    raised_because: str | None
    failures_since: float | None
    expected_failures: float | None
    downtime_hours_since: float | None
    expected_downtime_hours: float | None
    outcome: str
    what_happened: str


def weigh_decisions(context: RunContext) -> None:
    judged = []
    if context.execute("from registers.decisions limit 1").fetchall():
        followed = context.execute("""
            select action_key, is_since, watched_hours, failures, downtime_hours
            from int_decisions_followed
        """)
        periods = {
            (key, is_since): WatchedPeriod(*rest) for key, is_since, *rest in followed.fetchall()
        }
        for row in context.rows(_Matched, "from int_decisions_matched order by action_key"):
            before, since = (periods.get((row.action_key, side)) for side in (False, True))
            judged.append(_judge(row, before, since, context.settings.decisions))
    names = [field.name for field in fields(_Judged)]
    context.put("decisions", pa.table({n: [getattr(row, n) for row in judged] for n in names}))
    if raised := tuple(row.action or row.action_key for row in judged if row.is_raised_again):
        context.note(DecisionsRaisedAgain(raised))
    if unknown := tuple(row.action_key for row in judged if row.action is None):
        context.note(DecisionsNotRecognised(unknown))


def _judge(
    row: _Matched,
    before: WatchedPeriod | None,
    since: WatchedPeriod | None,
    settings: DecisionSettings,
) -> _Judged:
    moved = None
    if row.evidence_now:
        then, now = Evidence(**row.evidence_then), Evidence(**row.evidence_now)
        moved = what_moved(then, now, row.decision == "accepted", settings)
    expected = expected_since(before, since) if before and since else None
    seen = since if since and since.watched_hours else None
    happened = outcome(row.decided_at is not None, before, since)
    said = (
        [happened, CountedOver(row.asset_type, row.component, row.asset_id)] if seen else [happened]
    )
    return _Judged(
        **{field.name: getattr(row, field.name) for field in fields(_Decision)},
        is_still_proposed=row.evidence_now is not None,
        is_raised_again=moved is not None,
        raised_code=moved.code if moved else None,
        raised_because=moved.sentence() if moved else None,
        failures_since=seen.failures if seen else None,
        expected_failures=expected.failures if expected else None,
        downtime_hours_since=seen.downtime_hours if seen else None,
        expected_downtime_hours=expected.downtime_hours if expected else None,
        outcome=happened.code,
        what_happened=" ".join(finding.sentence() for finding in said),
    )
