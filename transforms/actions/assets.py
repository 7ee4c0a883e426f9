"""The assets in service that stand out from the rest."""

import math
from collections.abc import Iterator
from datetime import date

from wearline.schemas.terms import DEFAULT_ASSET_TYPE
from wearline.transforms.actions.loss_breakdown import LOSS_OF_JOB, make_up
from wearline.transforms.actions.proposal import Proposal, confidence_from
from wearline.transforms.messages.actions.losses import (
    BadActor,
    ComponentFailsOnOneAsset,
    WorstAssets,
)
from wearline.transforms.messages.measures import LargestEvent, Measure, MeasureName
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.losses import measures, whole_loss
from wearline.transforms.report.rows import Row

_MOST_NAMED = 3


class PeerComparison(Row):
    """Bad actors that are still in service, and still lose more than their peers."""

    SQL = """
        from peer_comparisons
        where is_bad_actor and is_active and recent_loss > 1.25 * recent_expected_loss
        order by loss - expected_loss desc, asset_id
    """
    asset_id: str
    asset_type: str
    measure: MeasureName
    peers: int
    jobs: int
    loss: float
    expected_loss: float
    recent_from: date
    recent_loss: float
    recent_expected_loss: float


class RecentLoss(Row):
    SQL = f"""
        with jobs as (
            select *, {LOSS_OF_JOB} as loss
            from job_losses
            where work = 'reactive'
                and month >= (select first_month from fleet_kpis where is_headline)
        )
        from (
            select
                asset_id, count(*) as jobs, round(sum(loss), 4) as amount, max(loss) as largest,
                arg_max(started_at, (loss, event_key))::date as largest_day,
                round(sum(amount) over (), 4) as total
            from jobs where loss > 0 group by asset_id
        )
        semi join (from assets where is_active) using (asset_id)
        order by amount desc, asset_id limit 3
    """
    asset_id: str
    jobs: int
    amount: float
    largest: float
    largest_day: date
    total: float


class BadComponent(Row):
    SQL = """
        from bad_assets semi join (from assets where is_active) using (asset_id)
        where component <> 'whole asset'
        order by failures - expected_failures desc, asset_id, component limit 20
    """
    asset_id: str
    asset_type: str
    component: str
    failures: int
    expected_failures: float


def assets_that_stand_out(facts: Facts) -> list[Proposal]:
    found = list(_bad_actors(facts)) or list(_worst_assets(facts))
    named = {proposal.asset_id for proposal in found}
    others = (row for row in facts[BadComponent] if row.asset_id not in named)
    # An asset that was away for part of the time makes the rest of its type look bad.
    if (row := next(others, None)) and not facts.gap_share("service_dates"):
        found.append(_bad_component(facts, row))
    return found


def _bad_actors(facts: Facts) -> Iterator[Proposal]:
    if not (whole := whole_loss(facts)):
        return
    chosen: dict[str, tuple[PeerComparison, Measure]] = {}
    for measure in measures(facts):
        for row in facts[PeerComparison]:
            if row.measure == measure.name and len(chosen) < _MOST_NAMED:
                chosen.setdefault(row.asset_id, (row, measure))
    for row, measure in chosen.values():
        parts = make_up(facts, measure, asset_id=row.asset_id)
        recent = (row.recent_from, row.recent_loss, row.recent_expected_loss)
        advice = BadActor(
            asset_id=row.asset_id,
            measure=measure,
            loss=row.loss,
            expected=row.expected_loss,
            peers=row.peers,
            is_typed=row.asset_type != DEFAULT_ASSET_TYPE,
            recent=recent if row.recent_loss < row.loss else None,
            always_had_peers=row.loss >= 0.999 * parts.total,
            component=parts.component,
            failure_mode=parts.failure_mode,
            largest=parts.largest,
        )
        yield Proposal(
            "assets",
            advice,
            row.asset_type,
            asset_id=row.asset_id,
            cases=row.jobs,
            confidence=confidence_from(row.jobs, facts.min_failures, parts.largest),
            largest=parts.largest,
            at_stake_share=(row.loss - row.expected_loss) / whole.amount(measure),
            at_stake_of=f"reactive_{measure.name}",
        )


def _worst_assets(facts: Facts) -> Iterator[Proposal]:
    """Where no asset is a proven bad actor: the few that have twice their share of the loss."""
    if not (period := facts.headline_period) or facts.gap_share("service_dates"):
        return
    measure = measures(facts)[0]
    rows = facts.rows(RecentLoss, measure=measure.name)[: math.ceil(period.assets / 10)]
    amount, jobs = sum(row.amount for row in rows), sum(row.jobs for row in rows)
    if jobs < _MOST_NAMED or (share := amount / rows[0].total) < 2 * len(rows) / period.assets:
        return
    top = max(rows, key=lambda row: row.largest)
    largest = LargestEvent(top.asset_id, top.largest_day, top.largest, top.largest / amount)
    names = tuple(row.asset_id for row in rows)
    confidence = confidence_from(jobs, facts.min_failures, largest)
    yield Proposal(
        "assets",
        WorstAssets(names, period.assets, measure, amount, share, period.first_month, largest),
        asset_id=names[0] if len(names) == 1 else None,
        topic="worst",
        cases=jobs,
        confidence="medium" if confidence == "high" else confidence,  # it may be chance
        largest=largest,
        at_stake_share=share,
        at_stake_of=f"reactive_{measure.name}",
    )


def _bad_component(facts: Facts, row: BadComponent) -> Proposal:
    whole = whole_loss(facts)
    return Proposal(
        "assets",
        ComponentFailsOnOneAsset(row.asset_id, row.failures, row.expected_failures),
        row.asset_type,
        row.component,
        row.asset_id,
        cases=row.failures,
        confidence=confidence_from(row.failures, facts.min_failures),
        at_stake_share=(row.failures - row.expected_failures) / whole.jobs if whole else None,
        at_stake_of="reactive_jobs",
    )
