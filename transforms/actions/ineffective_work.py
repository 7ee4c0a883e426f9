"""Work that does not do its job: repairs that do not last, and PM that shows no effect."""

from collections.abc import Iterator
from typing import Literal

from wearline.transforms.actions.proposal import MANY_CASES, Proposal, confidence_from
from wearline.transforms.messages.actions.losses import (
    CheckRepairsAndSpares,
    FailuresRiseAfterPm,
    PmShowsNoEffect,
    RepairsRepeat,
)
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.losses import measures, whole_loss
from wearline.transforms.report.rows import Row

_LEAST_PM_SHARE = 0.1


class Repeating(Row):
    SQL = """
        from repeat_repairs where is_beyond_chance and recent_repeats >= 2
        order by component = 'whole asset', repeats - expected_repeats desc, asset_type, component
        limit 2
    """
    asset_type: str
    component: str
    visits: int
    repeats: int
    expected_repeats: float
    worst_asset_id: str
    worst_asset_repeats: int


class FailingEarly(Row):
    SQL = """
        select *, nullif(regexp_extract(warning_codes, 'early_failures_[a-z]+_([a-z]+)', 1), '')
            as origin
        from life_models
        where contains(warning_codes, 'early_failures')
            and asset_type in (select asset_type from assets where is_active)
        order by early_failures desc, asset_type, component limit 2
    """
    asset_type: str
    component: str
    failures: int
    early_failures: int
    early_mean_hours: float
    origin: Literal["repairs", "spares"] | None


class DoubtfulPm(Row):
    """PM that is still done, and that neither a rule nor the life model already speaks for."""

    SQL = f"""
        with totals as (
            select sum(jobs) as jobs, sum(cost) as cost, sum(downtime_hours) as hours
            from monthly_work
        )
        select pm.*, pm.jobs / totals.jobs as jobs_share,
            pm.cost / nullif(totals.cost, 0) as cost_share,
            pm.downtime_hours / nullif(totals.hours, 0) as downtime_share
        from logged_pm as pm
        anti join (
            from pm_policies
            where decided_by in ('saving', 'mandate', 'reliability_target')
                or current_verdict = 'not_earning'
        ) using (asset_type, component)
        cross join totals
        where verdict in ('no_fall', 'failures_rise') and recent_jobs > 0 and visits >= {MANY_CASES}
        order by pm.jobs desc, asset_type, component
    """
    asset_type: str
    component: str
    verdict: str
    jobs: int
    visits: int
    cost: float | None
    downtime_hours: float | None
    jobs_share: float
    cost_share: float | None
    downtime_share: float | None
    interval_days: float
    early_days: float
    early_failures: int
    later_failures: int
    rate_ratio: float
    rate_ratio_lower: float
    rate_ratio_upper: float


def repeat_repairs(facts: Facts) -> Iterator[Proposal]:
    whole, days = whole_loss(facts), facts.settings.modes.repeat_days
    for row in facts[Repeating]:
        counts = (row.repeats, row.visits, row.expected_repeats)
        yield Proposal(
            "repeats",
            RepairsRepeat(*counts, days, row.worst_asset_id, row.worst_asset_repeats),
            row.asset_type,
            row.component,
            cases=row.repeats,
            confidence=confidence_from(
                round(row.repeats - row.expected_repeats), facts.min_failures
            ),
            at_stake_share=(row.repeats - row.expected_repeats) / whole.jobs if whole else None,
            at_stake_of="reactive_jobs",
        )


def early_failures(facts: Facts) -> Iterator[Proposal]:
    whole = whole_loss(facts)
    for row in facts[FailingEarly]:
        yield Proposal(
            "early_failures",
            CheckRepairsAndSpares(
                row.early_failures, row.failures, row.early_mean_hours, row.origin
            ),
            row.asset_type,
            row.component,
            cases=row.early_failures,
            confidence=confidence_from(row.early_failures, facts.min_failures),
            at_stake_share=row.early_failures / whole.jobs if whole else None,
            at_stake_of="reactive_jobs",
        )


def doubtful_pm(facts: Facts) -> Iterator[Proposal]:
    """Confidence is never high: the log shows what follows PM, not what would follow without it."""
    measure = measures(facts)[0]
    for row in facts[DoubtfulPm]:
        failures = row.early_failures + row.later_failures
        bounds = (row.rate_ratio, row.rate_ratio_lower, row.rate_ratio_upper)
        evidence = (row.visits, row.interval_days, row.early_days, failures, *bounds)
        group = (row.asset_type, row.component)
        amount, share = {
            "jobs": (row.jobs, row.jobs_share),
            "cost": (row.cost, row.cost_share),
            "downtime": (row.downtime_hours, row.downtime_share),
        }[measure.name]
        if row.verdict == "failures_rise" and (whole := whole_loss(facts)):
            yield Proposal(
                "logged_pm",
                FailuresRiseAfterPm(*evidence),
                *group,
                cases=failures,
                confidence="medium",
                at_stake_share=row.early_failures * (1 - 1 / row.rate_ratio) / whole.jobs,
                at_stake_of="reactive_jobs",
            )
        elif amount and share and share >= _LEAST_PM_SHARE:
            yield Proposal(
                "logged_pm",
                PmShowsNoEffect(*evidence, measure, amount, share),
                *group,
                cases=failures,
                confidence="medium",
                at_stake_share=share,
                at_stake_of=f"all_{measure.name}",
            )
