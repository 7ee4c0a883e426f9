"""The PM plan for a table of components."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wearline.schemas.settings.pm import PmSettings
from wearline.transforms.messages.pm.reasons import PolicyReason
from wearline.transforms.pm.advice import PmAdvice
from wearline.transforms.pm.components import Components, least_by
from wearline.transforms.pm.inputs import build_fleet, column, complete, within_evidence
from wearline.transforms.pm.optimise.choose import Decision, Previous, decide
from wearline.transforms.pm.optimise.options import Choice, arranged
from wearline.transforms.pm.optimise.service_calls import with_calls_left
from wearline.transforms.pm.policies.rates import AT_CALLS, NO_PM, OWN_TRIP, SHARED_VISIT
from wearline.transforms.pm.results.candidates import candidate_table
from wearline.transforms.pm.results.cautions import cautions_about
from wearline.transforms.pm.results.changes import align, change_table
from wearline.transforms.pm.results.outcomes import current_outcome, outcome
from wearline.transforms.pm.results.recommendations import lost_production_per_year, policy_table


@dataclass(frozen=True)
class PmPlan:
    """The tables `pm_policies`, `pm_candidates` and `changes`."""

    policies: pd.DataFrame
    candidates: pd.DataFrame
    changes: pd.DataFrame


@dataclass(frozen=True)
class Workings:
    """A plan with the completed inputs and the decision behind it, row for row."""

    plan: PmPlan
    table: pd.DataFrame
    decision: Decision


# A very steep fit overflows at long intervals. Those never win, and are published as unknown.
@np.errstate(over="ignore", invalid="ignore", divide="ignore")
def make_plan(
    groups: pd.DataFrame,
    settings: PmSettings,
    previous: pd.DataFrame | None = None,
    policies_only: bool = False,
) -> Workings:
    """Plan every group. `previous` is the last plan, which is held where little would be gained."""
    table = with_calls_left(complete(groups, settings), settings)
    fleet, old = build_fleet(table), align(previous, table)
    decision = decide(fleet, settings, as_previous(old, fleet))
    problem = decision.problem
    outcomes = {
        "idle": outcome(table, problem, arranged(NO_PM, np.full(len(table), np.nan))),
        "chosen": outcome(table, problem, decision.choice, decision.visit_share),
        "current": current_outcome(table, problem),
    }
    policies = finite(policy_table(table, decision, outcomes, old, settings))
    rows = policies.join(table[table.columns.difference(policies.columns)]).assign(
        limit_hours=problem.limit_hours,
        floor_hours=problem.floor_hours,
        baseline_hours=fleet.life.baseline_hours,
        claimed_hours=within_evidence(table, fleet).life.baseline_hours,
        current_saving_pct=outcomes["current"]["saving_pct"],
        lost_production_per_year=lost_production_per_year(table, policies),
        target_missed=~policies["target_met"].fillna(True),
    )
    words = [_words(advice, settings) for advice in PmAdvice.rows(rows)]
    policies = policies.join(pd.DataFrame(words, columns=["reason", "warning"], dtype=object))
    if policies_only:
        return Workings(PmPlan(policies, pd.DataFrame(), pd.DataFrame()), table, decision)
    candidates = finite(candidate_table(table, decision, outcomes, policies))
    return Workings(PmPlan(policies, candidates, change_table(rows, previous)), table, decision)


def _words(advice: PmAdvice, settings: PmSettings) -> tuple[str, str | None]:
    cautions = [caution.sentence() for caution in cautions_about(advice, settings)]
    warning = " ".join(filter(None, [advice.plan_warning, *cautions]))
    return PolicyReason(advice, settings).sentence(), warning or None


def finite(table: pd.DataFrame) -> pd.DataFrame:
    """The table with NaN for each infinite figure."""
    figures = table.select_dtypes(float)
    return table.assign(**figures.where(np.isfinite(figures)))


def as_previous(old: pd.DataFrame, fleet: Components) -> Previous:
    """A published plan, aligned with the fleet, in the planner's terms."""
    policy, visit = old["policy"], column(old, "visit_interval_hours")
    timed = policy.isin(["age_replacement", "periodic"]).to_numpy()
    arrangement = np.select(
        [timed & np.isfinite(visit), timed, policy.eq("first_call_after")],
        [SHARED_VISIT, OWN_TRIP, AT_CALLS],
        NO_PM,
    )
    interval = np.where(arrangement == NO_PM, np.nan, column(old, "interval_hours"))
    known = policy.notna().to_numpy()
    return Previous(Choice(arrangement, interval), known, least_by(fleet.type_code, visit))
