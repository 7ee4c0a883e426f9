"""Decides what a recommendation has to warn of."""

from collections.abc import Iterator
from math import isnan

from wearline.schemas.settings.pm import PmSettings
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.pm import warnings as said
from wearline.transforms.pm.advice import PmAdvice
from wearline.transforms.pm.inputs import REACH

_MUCH_MORE_DOWNTIME = 0.02


def cautions_about(advice: PmAdvice, settings: PmSettings) -> Iterator[Finding]:
    if advice.target_missed and advice.wear_out_shown:
        yield said.TargetOutOfReach(advice.reliability_target, settings.shortest_interval_hours)
    elif advice.target_missed:
        yield said.TargetNeedsBetterPart(advice.reliability_target)
    if advice.costs_assumed and advice.objective == "cost":
        yield from _assumed_costs(advice)
    if advice.wear_out:
        yield from _assumptions(advice, settings)
    yield from _slips(advice, settings)


def _assumed_costs(advice: PmAdvice) -> Iterator[Finding]:
    if advice.wear_out:
        yield said.IntervalRestsOnRatio(
            advice.cost_ratio,
            advice.interval_at_half_ratio_hours,
            advice.interval_at_double_ratio_hours,
        )
        if advice.lost_production_per_year > 0:
            yield said.RatioLeavesOutDowntime(advice.lost_production_per_year)
        if advice.visit_cost > advice.visit_units:
            yield said.VisitCostLeftOut()
    elif advice.current_verdict == "not_earning":
        yield said.VerdictRestsOnRatio(advice.cost_ratio)


def _assumptions(advice: PmAdvice, settings: PmSettings) -> Iterator[Finding]:
    if advice.objective != settings.objective:
        yield said.PlannedOnCost()
    if advice.repair == "minimal":
        if advice.improvement_basis == "default":
            yield said.PmAssumedPerfect()
        if isnan(advice.useful_life_hours):
            yield said.UsefulLifeAssumed(advice.baseline_hours)
        if advice.baseline_hours > REACH * advice.oldest_age_hours:
            yield said.CostedBeyondLog(advice.baseline_hours, advice.oldest_age_hours)
        if advice.claimed_hours < advice.baseline_hours:
            yield said.GainsCountedInPart(advice.claimed_hours)
    if advice.interval_hours > 1.1 * advice.oldest_age_hours:
        yield said.IntervalBeyondLog(advice.oldest_age_hours)
    if advice.interval_hours <= advice.floor_hours * 1.001 and advice.decided_by == "saving":
        yield said.PmAlmostFree()


def _slips(advice: PmAdvice, settings: PmSettings) -> Iterator[Finding]:
    """Register values that give a plan which no planner would mean."""
    for name in ("mandated_interval_hours", "current_interval_hours"):
        if getattr(advice, name) < settings.shortest_interval_hours:
            yield said.IntervalVeryShort(name, getattr(advice, name))
    before, after = advice.downtime_fraction_before, advice.downtime_fraction_after
    if advice.decided_by == "saving" and after > before + _MUCH_MORE_DOWNTIME:
        yield said.PlanAddsDowntime(before, after)
