"""The table of every option that was weighed."""

import numpy as np
import pandas as pd

from wearline.transforms.messages.pm.options import Verdict
from wearline.transforms.pm.components import least_by
from wearline.transforms.pm.inputs import KEY
from wearline.transforms.pm.optimise.choose import Decision
from wearline.transforms.pm.optimise.options import (
    allowed,
    arranged,
    risks_mandate,
    too_near_retirement,
)
from wearline.transforms.pm.policies.rates import AT_CALLS, NO_PM, OWN_TRIP
from wearline.transforms.pm.results.outcomes import outcome

_ARRANGEMENTS = np.array(["none", "own_trip", "shared_visit", "at_calls"], dtype=object)
_FIGURES = [
    *("policy", "interval_hours", "cost_per_hour", "downtime_fraction", "failures_per_hour"),
    *("pms_per_hour", "interval_reliability", "saving_pct", "saving_lower_pct"),
    "chance_pm_pays",
]


def candidate_table(
    table: pd.DataFrame,
    decision: Decision,
    outcomes: dict[str, pd.DataFrame],
    policies: pd.DataFrame,
) -> pd.DataFrame:
    """The rows of `pm_candidates`: the choice, the other arrangements, and today's interval."""
    arrangement, inspected = decision.choice.arrangement, policies["policy"].eq("inspect")
    chosen = outcomes["chosen"].assign(
        **policies[["policy", "interval_hours", "cost_per_hour", "saving_pct", "saving_lower_pct"]],
        chance_pm_pays=policies["chance_pm_pays"].where(arrangement != NO_PM),
        pms_per_hour=outcomes["chosen"]["pms_per_hour"].mask(inspected),
        arrangement=_ARRANGEMENTS[arrangement],
        verdict=np.where(decision.is_held, Verdict.HELD, Verdict.CHOSEN),
    )
    on_visits = np.isfinite(least_by(decision.problem.fleet.type_code, decision.visit_hours))
    shares = policies["base_interval_hours"].notna() & on_visits
    chosen.loc[inspected, "arrangement"] = np.where(shares[inspected], "shared_visit", "own_trip")
    against_idle = {
        Verdict.UNWATCHED: inspected,
        Verdict.BREAKS_MANDATE: table["mandated_interval_hours"].notna(),
        Verdict.MISSES_TARGET: decision.problem.target_binds,
        Verdict.STOPS_UNLOGGED_PM: table["pm_unseen"],
    }
    idle = outcomes["idle"].assign(
        arrangement="none",
        verdict=np.select(list(against_idle.values()), list(against_idle), Verdict.BEATEN),
    )
    current = outcomes["current"].assign(arrangement="current", verdict=Verdict.IN_USE.value)
    parts = [
        chosen.assign(is_chosen=True),
        idle[(arrangement != NO_PM) | inspected],
        *(_passed_over(table, decision, outcomes["chosen"], way) for way in (OWN_TRIP, AT_CALLS)),
        current[table["current_interval_hours"].notna()],
    ]
    rows = pd.concat([parts[0], *(part.assign(is_chosen=False) for part in parts[1:] if len(part))])
    rows = table[KEY].join(rows[[*_FIGURES, "arrangement", "is_chosen", "verdict"]], how="inner")
    return rows.sort_values([*KEY, "policy", "arrangement"], ignore_index=True)


def _passed_over(
    table: pd.DataFrame, decision: Decision, chosen: pd.DataFrame, arrangement: int
) -> pd.DataFrame:
    """An arrangement's outcome where it applied and was not chosen."""
    problem, option = decision.problem, decision.options[arrangement]
    is_other = decision.choice.arrangement != arrangement
    choice = arranged(arrangement, np.where(is_other, option.interval_hours, np.nan))
    result = outcome(table, problem, choice)
    forced = np.isfinite(problem.limit_hours)
    missed = result["interval_reliability"] < table["reliability_target"] - 1e-6
    # An eligible option is known to be allowed, and that is slow to find.
    unproven = choice.unless(option.eligible, problem.fallback)
    verdicts = {
        Verdict.MISSES_TARGET: problem.target_binds & missed,
        Verdict.RISKS_MANDATE: risks_mandate(problem, choice),
        Verdict.NEAR_RETIREMENT: too_near_retirement(problem, choice),
        Verdict.NO_GAIN: ~forced & (result["saving_pct"] <= 1e-3),
        Verdict.UNSURE: ~option.eligible & ~allowed(problem, unproven),
        Verdict.SMALL_GAIN: ~forced & ~option.eligible,
        Verdict.SLIGHTLY_BETTER: result["weight"] < chosen["weight"],
    }
    result["verdict"] = np.select(list(verdicts.values()), list(verdicts), Verdict.BEATEN)
    result["arrangement"] = _ARRANGEMENTS[arrangement]
    return result[choice.arrangement != NO_PM]
