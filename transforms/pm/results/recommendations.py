"""The table of recommended policies."""

import numpy as np
import pandas as pd

from wearline.schemas.settings.pm import PmSettings
from wearline.transforms.life.models import MILD_SHAPE
from wearline.transforms.numerics.arrays import Floats
from wearline.transforms.pm.components import least_by
from wearline.transforms.pm.inputs import KEY, PRIOR_BASES, column, steady_rate
from wearline.transforms.pm.optimise.choose import Decision
from wearline.transforms.pm.optimise.options import (
    TOLERANCE,
    arranged,
    too_near_retirement,
    worth_doing,
)
from wearline.transforms.pm.policies.inspections import inspection_grid
from wearline.transforms.pm.policies.rates import AT_CALLS, NO_PM, OWN_TRIP, SHARED_VISIT
from wearline.transforms.pm.results.outcomes import (
    chance_of_paying,
    cost_beyond_evidence,
    failures_avoided,
    interval_at_ratio,
    money_saved_at_bounds,
)

# A PM is near its best if one that is this much longer would gain little.
_LONGER = 1.25
_COPIED = (
    *("objective", "current_interval_hours", "planned_cost", "failure_cost", "visit_cost"),
    *("cost_basis", "costs_assumed", "improvement_factor", "call_interval_hours"),
    *("logged_call_interval_hours", "mandated_interval_hours", "reliability_target"),
    *("useful_life_hours", "planning_shape", "planning_scale_hours"),
)


def policy_table(
    table: pd.DataFrame,
    decision: Decision,
    outcomes: dict[str, pd.DataFrame],
    previous: pd.DataFrame,
    settings: PmSettings,
) -> pd.DataFrame:
    """The figures of `pm_policies`, from the outcomes `idle`, `chosen` and `current`."""
    idle, chosen, current = outcomes["idle"], outcomes["chosen"], outcomes["current"]
    yearly = column(table, "fleet_hours_per_year")
    saved = money_saved_at_bounds(table, decision) * yearly[:, None]
    avoided = failures_avoided(table, decision) * yearly
    has_work = decision.choice.arrangement != NO_PM
    decided_by = _decided_by(table, decision, settings)
    # A plan that pays only at ages beyond the log has no figure that can be claimed.
    saved[(decided_by == "saving") & (saved[:, 0] < 0) & table["objective"].eq("cost")] = np.nan
    policies = table[[*KEY, *_COPIED]].assign(
        **chosen[["policy", "interval_hours", "cost_per_hour", "interval_reliability"]],
        **chosen[["saving_pct", "saving_lower_pct"]],
        visit_interval_hours=decision.visit_hours,
        saving_per_year=saved[:, 0],
        saving_lower_per_year=saved[:, 1],
        saving_upper_per_year=saved[:, 2],
        chance_pm_pays=_chance_pm_pays(table, decision, chosen),
        failures_avoided_per_year=np.where(table["wear_out"] & has_work, avoided, 0.0),
        pms_per_year=chosen["pms_per_hour"] * yearly,
        decided_by=decided_by,
        is_held=decision.is_held,
        cost_ratio=table["failure_units"] / table["planned_units"].where(lambda cost: cost > 0),
        interval_at_half_ratio_hours=interval_at_ratio(table, decision, 0.5, settings),
        interval_at_double_ratio_hours=interval_at_ratio(table, decision, 2.0, settings),
        target_met=_target_met(table, decision, chosen),
        **_against_current(table, decision, outcomes, decided_by, settings),
    )
    # Without the PM's own records, its saving cannot be measured.
    unmeasured = (decided_by == "current_pm") & ~(table["pms_inferred"] & table["wear_out_shown"])
    policies.loc[unmeasured, _claims(policies)] = np.nan
    for when, result in (("before", idle), ("after", chosen), ("current", current)):
        policies[f"failures_per_hour_{when}"] = result["failures_per_hour"]
        policies[f"downtime_fraction_{when}"] = result["downtime_fraction"]
    return _with_grid(policies, table, decision, previous, settings)


def _chance_pm_pays(table: pd.DataFrame, decision: Decision, chosen: pd.DataFrame) -> Floats:
    """Of the PM chosen; else of the best one weighed; else of one at the mean life."""
    problem, choice = decision.problem, decision.choice
    own, called = (decision.options[way] for way in (OWN_TRIP, AT_CALLS))
    idle = choice.arrangement == NO_PM
    best = arranged(OWN_TRIP, own.interval_hours).unless(
        called.weight < own.weight, arranged(AT_CALLS, called.interval_hours)
    )
    best = best.unless(~problem.fleet.wear_out, arranged(OWN_TRIP, 1 / steady_rate(table)))
    tried = choice.unless(idle, best)
    settled = chosen["chance_pm_pays"].notna() | table["wear_out_doubted"] | table["pm_unseen"]
    tried = arranged(NO_PM, np.full(idle.size, np.nan)).unless(~settled.to_numpy(), tried)
    chance = column(chosen, "chance_pm_pays", chance_of_paying(table, tried, decision.visit_share))
    return np.where(table["pm_unseen"] & ~table["pms_inferred"], np.nan, chance)


def lost_production_per_year(table: pd.DataFrame, policies: pd.DataFrame) -> pd.Series:
    """What the added downtime costs, where an assumed ratio alone speaks for the PM; else 0."""
    by_ratio = table["costs_assumed"] & table["objective"].eq("cost")
    added = policies["downtime_fraction_after"] - policies["downtime_fraction_before"]
    lost = added * table["fleet_hours_per_year"] * table["downtime_cost_per_hour"]
    return lost.where(by_ratio & policies["decided_by"].eq("saving") & (lost > 0), 0.0)


def _claims(policies: pd.DataFrame) -> list[str]:
    return [name for name in policies if name.startswith("saving_") or "avoided" in name]


def _with_grid(
    policies: pd.DataFrame,
    table: pd.DataFrame,
    decision: Decision,
    previous: pd.DataFrame,
    settings: PmSettings,
) -> pd.DataFrame:
    """Add base intervals and CoMIs, and the inspections that fit in with them."""
    code, choice = decision.problem.fleet.type_code, decision.choice
    own = np.where(choice.arrangement == OWN_TRIP, choice.interval_hours, np.nan)
    base = np.where(choice.arrangement == SHARED_VISIT, decision.visit_hours, own)
    visits = least_by(code, decision.visit_hours)
    work_base = np.where(np.isnan(visits), least_by(code, own), visits)
    inspected = policies["decided_by"].eq("prior_only").to_numpy()
    limit = np.fmin(1 / steady_rate(table), column(table, "useful_life_hours"))
    was_inspected = previous["policy"].eq("inspect").to_numpy()
    type_base, inspection_comi = inspection_grid(
        code,
        np.where(inspected, limit, np.nan),
        work_base,
        np.where(was_inspected, column(previous, "base_interval_hours"), np.nan),
        np.where(was_inspected, column(previous, "comi"), np.nan),
        settings.inspection_change_pct,
    )
    base = np.where(inspected | ((base == work_base) & np.isfinite(type_base)), type_base, base)
    interval = np.where(inspected, inspection_comi * base, choice.interval_hours)
    policies.loc[inspected, [*_claims(policies), "cost_per_hour", "pms_per_year"]] = np.nan
    return policies.assign(
        policy=policies["policy"].mask(inspected, "inspect"),
        interval_hours=interval,
        base_interval_hours=base,
        comi=np.round(interval / base),
    )


def _decided_by(table: pd.DataFrame, decision: Decision, settings: PmSettings) -> np.ndarray:
    problem, options = decision.problem, decision.options
    forced, wear_out = np.isfinite(problem.limit_hours), table["wear_out"].to_numpy()
    own = options[OWN_TRIP]
    bound = forced & ~(own.eligible & (own.interval_hours < problem.limit_hours))
    bound |= forced & (decision.choice.interval_hours >= problem.limit_hours)
    bound &= problem.target_binds | (decision.choice.arrangement != AT_CALLS)
    # Whether some option is expected to pay, so that it is the chance that stops it.
    pays = [
        (options[way].weight < worth_doing(problem, settings))
        & ~too_near_retirement(problem, arranged(way, options[way].interval_hours))
        for way in (OWN_TRIP, AT_CALLS)
    ]
    doubted = (pays[0] | pays[1]) & ~decision.is_held
    fitted = table["basis"].eq("field").to_numpy()
    is_kept = problem.fleet.unseen_pm_hours < problem.fleet.mandated_hours
    causes = {
        "reliability_target": bound & problem.target_binds,
        "current_pm": bound & is_kept,
        "mandate": bound,
        "saving": decision.choice.arrangement != NO_PM,
        "saving_uncertain": wear_out & doubted,
        "saving_too_small": table["wear_out_shown"],
        "prior_only": table["basis"].isin(PRIOR_BASES).to_numpy() & np.isfinite(steady_rate(table)),
        "doubtful_wear_out": fitted & (table["wear_out_doubted"] | table["hidden_wear_out"].ne("")),
        "no_wear_out": fitted & (table["planning_shape_upper"] < MILD_SHAPE),
    }
    return np.select(list(causes.values()), list(causes), "no_evidence").astype(object)


def _target_met(table: pd.DataFrame, decision: Decision, chosen: pd.DataFrame) -> pd.Series:
    """With no PM, the span that has to be survived is the useful life."""
    life = decision.problem.fleet.life
    span = column(table, "useful_life_hours", np.inf)
    with np.errstate(over="ignore"):
        unaided = life.distribution.survival(span)
    reliability = chosen["interval_reliability"].mask(decision.choice.arrangement == NO_PM, unaided)
    met = (reliability >= table["reliability_target"] - TOLERANCE).astype("boolean")
    judged = table["reliability_target"].notna() & table["basis"].eq("field")
    return met.where(judged)


def _against_current(
    table: pd.DataFrame,
    decision: Decision,
    outcomes: dict[str, pd.DataFrame],
    decided_by: np.ndarray,
    settings: PmSettings,
) -> dict[str, pd.Series]:
    chosen, current = outcomes["chosen"], outcomes["current"]
    in_use, arrangement = table["current_interval_hours"], decision.choice.arrangement
    pct = 100 * (1 - chosen["weight"] / current["weight"].where(lambda weight: weight > 0))
    close = pct.abs() <= settings.change_threshold_pct
    close |= np.isclose(in_use, chosen["interval_hours"], rtol=0.02)
    # Doing less than today is not safe advice where the log cannot rule out that today's PM pays.
    unshown = ~table["wear_out"] | (decided_by == "saving_uncertain")
    unshown |= table["renews_others"] & ~(chosen["interval_hours"] < in_use)
    # The log cannot show that an unrecorded PM could be done less often, only that it need not be.
    is_kept = decided_by == "current_pm"
    longer = decision.problem.weight(
        arranged(OWN_TRIP, _LONGER * column(table, "current_interval_hours"))
    )
    is_near_best = longer >= chosen["weight"] * (1 - settings.change_threshold_pct / 100)
    close &= ~is_kept | (table["pms_inferred"] & table["wear_out_shown"] & is_near_best)
    unshown |= is_kept
    # Work that renews nothing is not the replacement that is costed here.
    is_other_work = table["pm_renews_nothing"] & ~(chosen["interval_hours"] < in_use)
    verdicts = {
        "too_rare": in_use > decision.problem.limit_hours,
        "not_earning": ~is_other_work & (arrangement == NO_PM) & ~current["may_pay"],
        "about_right": ~is_other_work & close & (arrangement != NO_PM),
        "unproven": is_other_work | (current["may_pay"] & (unshown | (arrangement == NO_PM))),
        "change_policy": arrangement == AT_CALLS,
        "too_often": in_use < chosen["interval_hours"],
    }
    verdict = pd.Series(
        np.select(list(verdicts.values()), list(verdicts), "too_rare"), dtype=object
    )
    claimed = in_use.notna() & verdict.ne("unproven")
    fleet, today = decision.problem.fleet, arranged(SHARED_VISIT, in_use.to_numpy())
    beyond = cost_beyond_evidence(table, fleet, today)
    beyond -= cost_beyond_evidence(table, fleet, decision.choice)
    money = (current["units"] - chosen["units"] - beyond) * table["fleet_hours_per_year"]
    money = money.mask((beyond != 0) & (money < 0) & (pct > 0))
    return {
        "current_verdict": verdict.where(in_use.notna(), None),
        "saving_vs_current_per_year": money.where(claimed & ~table["costs_assumed"]),
        "saving_vs_current_pct": pct.where(claimed & chosen["failures_per_hour"].notna()),
    }
