"""The missing inputs, ranked by what an answer is worth."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from wearline.schemas.terms import DEFAULT_COMPONENT
from wearline.transforms.messages.actions.advice import Advice
from wearline.transforms.messages.actions.gaps import HoursMissing, InputMissing, NoLog
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.losses import measures
from wearline.transforms.report.rows import Row

# A judgement of how much each input would improve the decisions about the loss that it concerns.
_WEIGHTS = {
    "quarantine": 20,
    "costs": 20,
    "service_dates": 15,
    "components": 12,
    "end_times": 10,
    "working_hours": 10,
    "history": 9,
    "asset_types": 6,
    "modes": 5,
    "ages": 4,
    "downtime_cost": 3,
    "current_intervals": 3,
    "mttr_targets": 2,
}
_LEAST_SHARE = 0.1
_LEAST_SHARE_SET_ASIDE = 0.01
# Round the clock, 2 stops in 7 would begin at a weekend, and as many between 22:00 and 05:00.
_MOST_SHARE_OFF_HOURS = 0.08
_LEAST_STOPS_FOR_HOURS = 50


@dataclass(frozen=True)
class MissingInput:
    gap: str
    advice: Advice
    affected_share: float
    loss_share: float | None
    worth: float


class Counts(Row):
    SQL = """
        from (
            select
                count(*) as assets,
                count(uptime_hours) as timed_assets,
                count(*) filter (asset_type = 'all') as untyped,
                count(*) filter (is_active) as active,
                count(*) filter (is_active and downtime_cost_per_hour is null) as uncosted,
                (select count(*) from int_assets_quiet) as quiet
            from assets
        ), (
            select
                count(*) as stops,
                count(*) filter (not is_planned) as unplanned,
                count(*) filter (outage_mode = 'unknown') as unknown,
                count(*) filter (downtime_hours is null) as untimed
            from outages
        ), (
            select
                count(distinct asset_type) as types,
                count(distinct asset_type) filter (target_assumed) as untargeted
            from mttr_allocations where observed_hours is not null
        ), (
            select
                count(*) as files,
                coalesce(sum(rows_read), 0)::bigint as rows_read,
                coalesce(sum(rows_quarantined), 0)::bigint as rows_set_aside
            from loads
        )
    """
    assets: int
    timed_assets: int
    untyped: int
    active: int
    uncosted: int
    quiet: int
    stops: int
    unplanned: int
    unknown: int
    untimed: int
    types: int
    untargeted: int
    files: int
    rows_read: int
    rows_set_aside: int


class StopTimes(Row):
    """When the latest unplanned stops began, on assets that are taken to run all the time."""

    SQL = """
        select
            count(*) as stops,
            count(*) filter (isodow(local) > 5) as at_weekends,
            count(*) filter (local::time > '00:00') as timed,
            count(*) filter (local::time > '00:00' and hour(local) not between 5 and 21) as at_night
        from (
            select started_at::timestamp as local from (
                select started_at from outages
                semi join (from assets where calendar is null) using (asset_id)
                where not is_planned order by started_at desc limit 1000
            )
        )
    """
    stops: int
    at_weekends: int
    timed: int
    at_night: int


class GroupWithGaps(Row):
    SQL = """
        select
            component, failures, failures - fitted_failures as unaged,
            prior_mean_life_hours is not null as has_prior,
            coalesce(wear_out or decided_by = 'saving', false) as wears,
            coalesce(costs_assumed, false) as costs_assumed,
            preventive_events > 0 as is_maintained,
            coalesce(current_interval_hours, mandated_interval_hours) is not null as has_interval,
            coalesce(jobs_share, 0) as jobs_share, coalesce(cost_share, 0) as cost_share,
            coalesce(downtime_share, 0) as downtime_share
        from int_lives_reported
        left join pm_policies using (asset_type, component)
        left join (
            select *, coalesce(name, 'whole asset') as component
            from loss_pareto where dimension = 'component'
        ) using (asset_type, component)
        order by asset_type, component
    """
    component: str
    failures: int
    unaged: int
    has_prior: bool
    wears: bool
    costs_assumed: bool
    is_maintained: bool
    has_interval: bool
    jobs_share: float
    cost_share: float
    downtime_share: float


def missing_inputs(facts: Facts) -> list[MissingInput]:
    """Worth is the input's weight times the share of the loss, or else of the data, concerned."""
    counts, measure = facts.one(Counts), measures(facts)[0]
    found = [] if counts.stops else [MissingInput("no_log", NoLog(counts.files > 0), 1, None, 100)]
    for gap, affected, total, loss_share in _shortfalls(facts, f"{measure.name}_share"):
        least = _LEAST_SHARE_SET_ASIDE if gap == "quarantine" else _LEAST_SHARE
        if affected and max(affected / total, loss_share or 0) >= least:
            loss = (measure, loss_share) if loss_share else None
            advice = InputMissing(gap, affected, total, facts.min_failures, loss)
            worth = _WEIGHTS[gap] * (affected / total if loss_share is None else loss_share)
            found.append(MissingInput(gap, advice, affected / total, loss_share, worth))
    found += _working_hours(facts.one(StopTimes))[:1]
    return sorted(found, key=lambda missing: (-missing.worth, missing.gap))


def _working_hours(times: StopTimes) -> list[MissingInput]:
    spans = ((True, times.at_weekends, times.stops), (False, times.at_night, times.timed))
    return [
        MissingInput(
            "working_hours",
            HoursMissing(is_weekend, off, stops),
            1,
            None,
            _WEIGHTS["working_hours"],
        )
        for is_weekend, off, stops in spans
        if stops >= _LEAST_STOPS_FOR_HOURS and off <= _MOST_SHARE_OFF_HOURS * stops
    ]


def _shortfalls(facts: Facts, share: str) -> Iterator[tuple[str, int, int, float | None]]:
    """Each gap, how many lack it, out of how many, and their share of the loss if that is known."""
    counts, groups = facts.one(Counts), facts[GroupWithGaps]
    failures = sum(group.failures for group in groups)

    def lacking(
        among: list[GroupWithGaps], lacks: Callable[[GroupWithGaps], bool]
    ) -> tuple[int, int, float | None]:
        affected = list(filter(lacks, among))
        loss_share = sum(getattr(group, share) for group in affected) if failures else None
        return len(affected), len(among), loss_share

    yield "quarantine", counts.rows_set_aside, counts.rows_read, None
    yield "service_dates", counts.quiet, counts.assets, None
    yield "end_times", counts.untimed, counts.stops, None
    yield "asset_types", counts.untyped if counts.assets > 1 else 0, counts.assets, None
    yield "modes", counts.unknown, counts.unplanned, None
    yield "downtime_cost", counts.uncosted if counts.timed_assets else 0, counts.active, None
    yield "mttr_targets", counts.untargeted, counts.types, None
    yield "ages", sum(group.unaged for group in groups), failures, None
    unnamed = [group for group in groups if group.component == DEFAULT_COMPONENT]
    yield "components", sum(g.failures for g in unnamed), failures, lacking(unnamed, bool)[2]
    yield "history", *lacking(groups, lambda g: g.failures < facts.min_failures and not g.has_prior)
    yield "costs", *lacking([g for g in groups if g.wears], lambda g: g.costs_assumed)
    maintained = [group for group in groups if group.is_maintained]
    yield "current_intervals", *lacking(maintained, lambda group: not group.has_interval)
