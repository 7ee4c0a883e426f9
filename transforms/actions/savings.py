"""The changes of PM that pay, and each component's best way to save downtime."""

from collections.abc import Iterator, Sequence
from datetime import date

from wearline.schemas.terms import DEFAULT_COMPONENT, REPAIR_MODES
from wearline.transforms.actions.proposal import MANY_CASES, Confidence, Proposal
from wearline.transforms.messages.actions.savings import ChangePm, SaveDowntime
from wearline.transforms.messages.measures import LargestEvent
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.rows import Row

_SURE_TO_PAY = 0.8
_REPAIRS = (*REPAIR_MODES, "unknown")
_MODES_BEHIND = {
    "remove_false_alarms": ("false_alarm",),
    "remove_wrong_indications": ("misled_repair",),
    "shorten_reset_wait": ("reset_okay",),
    "shorten_diagnosis": (*_REPAIRS, "false_alarm", "cannot_justify"),
    "meet_allocated_mttr": _REPAIRS,
}


class Plan(Row):
    """A gain is against today's PM where the register gives it, else against no PM."""

    SQL = """
        with returns as (
            select asset_type, component, hours_per_year, money_per_year as downtime_money_per_year
            from availability_returns where action = 'adopt_pm_plan' and not is_scenario
        )
        select
            pm.*, returns.hours_per_year, downtime_money_per_year,
            lives.failures, lives.preventive_events,
            lives.wear_out and not lives.shape_assumed and lives.warning is null as is_sound,
            inputs.plan_warning is not null as is_doubted,
            -- Where routine PM is logged but not registered, the log's own cost is today's.
            if(lives.preventive_events >= lives.failures / 2, fleet_hours_per_year * (
                (lives.failures * pm.failure_cost + lives.preventive_events * pm.planned_cost)
                    / nullif(inputs.exposure_hours, 0) - cost_per_hour
            ), null) as saving_vs_log_per_year
        from pm_policies as pm
        inner join life_models as lives using (asset_type, component)
        inner join int_pm_inputs as inputs using (asset_type, component)
        left join returns using (asset_type, component)
        where if(pm.current_interval_hours is null, decided_by = 'saving',
                current_verdict in ('too_often', 'too_rare', 'change_policy', 'not_earning'))
            and asset_type not in (
                select asset_type from assets group by all having not bool_or(is_active)
            )
    """
    asset_type: str
    component: str
    policy: str
    interval_hours: float | None
    objective: str
    costs_assumed: bool
    cost_basis: str | None
    chance_pm_pays: float | None
    warning: str | None
    current_interval_hours: float | None
    saving_per_year: float | None
    saving_pct: float | None
    saving_lower_pct: float | None
    saving_vs_current_per_year: float | None
    saving_vs_current_pct: float | None
    saving_vs_log_per_year: float | None
    hours_per_year: float | None
    downtime_money_per_year: float | None
    failures: int
    preventive_events: int
    is_sound: bool
    is_doubted: bool


class CostliestFailure(Row):
    SQL = """
        select asset_type, component, sum(cost) as total, max(cost) as amount,
            arg_max(asset_id, (cost, event_key)) as asset_id,
            arg_max(started_at, (cost, event_key))::date as day
        from job_losses where is_failure and cost > 0 group by all
    """
    asset_type: str
    component: str
    total: float
    amount: float
    asset_id: str
    day: date


class Return(Row):
    SQL = """
        from availability_returns
        where hours_per_year > 0 and action <> 'adopt_pm_plan' and not (
            action = 'meet_allocated_mttr'
            and asset_type in (select asset_type from mttr_allocations where target_assumed)
        )
        order by hours_per_year desc, action
    """
    asset_type: str
    component: str
    action: str
    is_scenario: bool
    rests_on_default: bool
    outages: int | None
    assumption: str
    hours_per_year: float
    hours_per_year_lower: float | None
    money_per_year: float | None


class LongestStop(Row):
    SQL = """
        select asset_type, component, outage_mode, sum(unplanned_hours) as total,
            max(unplanned_hours) as amount,
            arg_max(asset_id, (unplanned_hours, outage_id)) as asset_id,
            arg_max(started_at, (unplanned_hours, outage_id))::date as day
        from outages where unplanned_hours > 0 group by all
    """
    asset_type: str
    component: str
    outage_mode: str
    total: float
    amount: float
    asset_id: str
    day: date


def pm_changes(facts: Facts) -> Iterator[Proposal]:
    costliest = {}
    if any(plan.cost_basis == "log" for plan in facts[Plan]):
        costliest = {(row.asset_type, row.component): row for row in facts[CostliestFailure]}
    for plan in facts[Plan]:
        job = costliest.get((plan.asset_type, plan.component)) if plan.cost_basis == "log" else None
        if proposal := _pm_change(facts, plan, _largest([job] if job else [])):
            yield proposal


def _pm_change(facts: Facts, plan: Plan, largest: LargestEvent | None) -> Proposal | None:
    money, pct = plan.saving_vs_current_per_year, plan.saving_vs_current_pct
    is_stated, is_partly_saved = plan.current_interval_hours is not None, False
    if not is_stated:
        money, pct = plan.saving_per_year, plan.saving_pct
        if money is not None and (rest := plan.saving_vs_log_per_year) is not None and rest < money:
            money, is_partly_saved = rest, True
    on_defaults = plan.costs_assumed and plan.objective == "cost"
    # A gain that rests on a default does not outweigh a loss that the plant has priced.
    is_outweighed = on_defaults and (plan.downtime_money_per_year or 0) < 0
    if not pct or pct < 0 or is_outweighed or (is_partly_saved and (money or 0) <= 0):
        return None
    advice = ChangePm(
        policy=plan.policy,
        interval_hours=plan.interval_hours,
        is_whole_asset=plan.component == DEFAULT_COMPONENT,
        failures=plan.failures,
        shows_wear_out=plan.is_sound,
        chance_pm_pays=plan.chance_pm_pays,
        saves_cost=plan.objective == "cost",
        saving_pct=pct,
        current_interval_hours=plan.current_interval_hours,
        rests_on_default_costs=on_defaults,
        caveat=plan.warning,
        has_unstated_pm=not is_stated and plan.preventive_events > 0,
        is_partly_saved=is_partly_saved,
        largest_cost=largest,
        money=facts.money,
    )
    return Proposal(
        "pm",
        advice,
        plan.asset_type,
        plan.component,
        cases=plan.failures,
        confidence=_pm_confidence(plan, advice),
        largest=largest,
        policy=plan.policy,
        interval_hours=plan.interval_hours,
        gain_money_per_year=money,
        gain_hours_per_year=plan.hours_per_year,
        gain_pct=pct,
    )


def _pm_confidence(plan: Plan, advice: ChangePm) -> Confidence:
    chance = plan.chance_pm_pays
    is_unsure = plan.policy != "run_to_failure" and chance is not None and chance < _SURE_TO_PAY
    on_one_job = advice.largest_cost is not None and advice.largest_cost.dominates
    if advice.rests_on_default_costs or plan.is_doubted or is_unsure or on_one_job:
        return "low"
    is_firm = plan.is_sound and (plan.saving_lower_pct or 0) >= advice.saving_pct / 2
    is_plain = not (advice.has_unstated_pm or plan.warning or plan.current_interval_hours)
    return "high" if is_firm and is_plain and plan.failures >= MANY_CASES else "medium"


def downtime_savings(facts: Facts) -> Iterator[Proposal]:
    """A component's returns overlap, so only its best one stands."""
    if not facts[Return]:
        return
    stops = {(row.asset_type, row.component, row.outage_mode): row for row in facts[LongestStop]}
    best: dict[tuple[str, str], Proposal] = {}
    for row in facts[Return]:
        group = (row.asset_type, row.component)
        if group in best and best[group].confidence != "low":
            continue
        behind = (stops.get((*group, mode)) for mode in _MODES_BEHIND.get(row.action, ()))
        longest = _largest([stop for stop in behind if stop])
        confidence = _return_confidence(facts, row, longest)
        if group not in best or confidence != "low":
            best[group] = Proposal(
                "mttr" if row.action == "meet_allocated_mttr" else "return",
                SaveDowntime(row.action, row.outages, row.assumption, longest),
                *group,
                topic=row.action,
                cases=row.outages,
                confidence=confidence,
                largest=longest,
                gain_money_per_year=row.money_per_year,
                gain_hours_per_year=row.hours_per_year,
            )
    yield from best.values()


def _return_confidence(facts: Facts, row: Return, longest: LargestEvent | None) -> Confidence:
    stops, lower = row.outages or 0, row.hours_per_year_lower or 0
    is_assumed = row.is_scenario or row.rests_on_default
    if is_assumed or stops < facts.min_failures or lower <= 0 or (longest and longest.dominates):
        return "low"
    # A repair time target says what is wanted, not what can be done.
    is_firm = lower >= row.hours_per_year / 2 and row.action != "meet_allocated_mttr"
    return "high" if is_firm and stops >= MANY_CASES else "medium"


def _largest(rows: Sequence[LongestStop | CostliestFailure]) -> LargestEvent | None:
    if not rows:
        return None
    top = max(rows, key=lambda row: row.amount)
    return LargestEvent(top.asset_id, top.day, top.amount, top.amount / sum(r.total for r in rows))
