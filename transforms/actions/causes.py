"""The components and the failure mode that lose most, and the stops that last too long."""

from collections.abc import Iterator
from datetime import date

from wearline.transforms.actions.loss_breakdown import is_vague, make_up
from wearline.transforms.actions.proposal import Proposal, confidence_from
from wearline.transforms.messages.actions.losses import LargestLoss, LeadingFailureMode, LongStops
from wearline.transforms.messages.measures import LargestEvent, Measure
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.losses import Loss, measures, ranked, whole_loss
from wearline.transforms.report.rows import Row

_MOST_COMPONENTS = 3
_LEAST_COMPONENT_SHARE = 0.03
_LEAST_MODE_SHARE = 0.1
_LONG_HOURS = 24


class PolicyGrounds(Row):
    SQL = """
        select asset_type, component, decided_by from pm_policies
        where asset_type in (select asset_type from assets where is_active)
    """
    asset_type: str
    component: str
    decided_by: str


class ActiveAsset(Row):
    SQL = "from assets where is_active"
    asset_id: str
    asset_type: str


class StopLengths(Row):
    SQL = f"""
        select
            count(*) as stops,
            count(*) filter (unplanned_hours > {_LONG_HOURS}) as long_stops,
            round(sum(unplanned_hours), 6) as hours,
            round(sum(greatest(unplanned_hours - {_LONG_HOURS}, 0)), 6) as late_hours,
            max(unplanned_hours) as longest_hours,
            arg_max(asset_id, (unplanned_hours, outage_id)) as asset_id,
            arg_max(started_at, (unplanned_hours, outage_id))::date as day
        from outages
        where unplanned_hours > 0
            and started_at >= (select first_month from fleet_kpis where is_headline)
    """
    stops: int
    long_stops: int
    hours: float
    late_hours: float
    longest_hours: float
    asset_id: str
    day: date


def largest_losses(facts: Facts) -> Iterator[Proposal]:
    """Components that still fail, and that no PM plan deals with already."""
    if not (whole := whole_loss(facts)):
        return
    grounds = {(row.asset_type, row.component): row.decided_by for row in facts[PolicyGrounds]}
    main, *others = measures(facts)
    named: set[tuple[str, str]] = set()
    for measure, most in ((main, _MOST_COMPONENTS), *((m, 1) for m in others if m.name == "cost")):
        for row in _leading(facts, "component", measure)[:most]:
            group = (row.asset_type or "", row.name or "")
            share = row.amount(measure) / whole.amount(measure)
            is_open = grounds.get(group, "saving") != "saving" and group not in named
            if is_open and share >= _LEAST_COMPONENT_SHARE:
                named.add(group)
                yield _largest_loss(facts, row, measure, share, grounds[group] == "no_wear_out")


def _leading(facts: Facts, dimension: str, measure: Measure) -> list[Loss]:
    """Ranked without each one's largest job, so that one bad day puts nothing first."""
    rows = [row for row in ranked(facts, dimension, measure) if not is_vague(row.name or "")]
    rows = [row for row in rows if row.jobs >= facts.min_failures and row.recent_jobs]
    return sorted(rows, key=lambda row: row.largest(measure) - row.amount(measure))


def _largest_loss(
    facts: Facts, row: Loss, measure: Measure, share: float, shows_no_wear_out: bool
) -> Proposal:
    group = {"asset_type": row.asset_type or "", "component": row.name or ""}
    parts = make_up(facts, measure, **group)
    fleet = {asset.asset_id for asset in facts[ActiveAsset] if asset.asset_type == row.asset_type}
    stands_out = (
        parts.asset
        and parts.asset.name in fleet
        and parts.asset.share >= max(0.25, 1.5 / len(fleet))
    )
    action = parts.work_action if measure.name != "jobs" else None
    replaced = action if action and action.name == "replace" else None
    # A life that is fitted to many small repairs says little about the few replacements.
    shows_no_wear_out &= not (replaced and replaced.share > 0.5 > replaced.jobs / row.jobs)
    by_jobs = make_up(facts, Measure("jobs", facts.money), **group)
    advice = LargestLoss(
        measure=measure,
        amount=row.amount(measure),
        share=share,
        jobs=row.jobs,
        is_acute=row.is_acute(measure) and not row.is_chronic,
        item=parts.item if parts.item and parts.item.name != row.name else None,
        failure_mode=parts.failure_mode,
        commonest_mode=by_jobs.failure_mode,
        replacements=replaced,
        asset=parts.asset if stands_out else None,
        shows_no_wear_out=shows_no_wear_out,
        largest=parts.largest,
    )
    return Proposal(
        "component",
        advice,
        row.asset_type,
        row.name,
        cases=row.jobs,
        confidence=confidence_from(row.jobs, facts.min_failures, parts.largest),
        largest=parts.largest,
        at_stake_share=share,
        at_stake_of=f"reactive_{measure.name}",
    )


def leading_failure_mode(facts: Facts) -> Iterator[Proposal]:
    if not (whole := whole_loss(facts)):
        return
    measure, jobs = measures(facts)[0], Measure("jobs", facts.money)
    rows = _leading(facts, "failure_mode", jobs)
    if not rows or (share := rows[0].jobs / whole.jobs) < _LEAST_MODE_SHARE:
        return
    row, mode = rows[0], rows[0].name or ""
    measure = measure if row.amount(measure) > 0 else jobs
    largest = make_up(facts, measure, failure_mode=mode).largest
    parts = make_up(facts, jobs, failure_mode=mode)
    places = (parts.system, parts.item, largest)
    yield Proposal(
        "failure_mode",
        LeadingFailureMode(mode, row.jobs, share, measure, row.amount(measure), *places),
        failure_mode=mode,
        cases=row.jobs,
        confidence=confidence_from(row.jobs, facts.min_failures),
        at_stake_share=share,
        at_stake_of="reactive_jobs",
    )


def long_stops(facts: Facts) -> Iterator[Proposal]:
    row, period = facts.one(StopLengths), facts.headline_period
    if not (period and facts.min_failures <= row.long_stops <= 0.2 * row.stops):
        return
    if (share := row.late_hours / row.hours) < 0.2:
        return
    its_share = (row.longest_hours - _LONG_HOURS) / row.late_hours
    largest = LargestEvent(row.asset_id, row.day, row.longest_hours, its_share)
    yield Proposal(
        "long_stops",
        LongStops(
            _LONG_HOURS,
            row.long_stops,
            row.stops,
            row.late_hours,
            share,
            period.first_month,
            largest,
        ),
        cases=row.long_stops,
        confidence=confidence_from(row.long_stops, facts.min_failures, largest),
        largest=largest,
        at_stake_share=share,
        at_stake_of="reactive_downtime",
    )
