"""The table of every option that was weighed."""

import numpy as np
import pandas as pd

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
        pms_per_hour=outcomes["chosen"]["pms_per_hour"].mask(inspected),
        arrangement=_ARRANGEMENTS[arrangement],
        verdict=np.where(decision.is_held, "Kept: the best is only slightly better.", "Chosen."),
    )
    on_visits = np.isfinite(least_by(decision.problem.fleet.type_code, decision.visit_hours))
    shares = policies["base_interval_hours"].notna() & on_visits
    chosen.loc[inspected, "arrangement"] = np.where(shares[inspected], "shared_visit", "own_trip")
    idle = outcomes["idle"].assign(
        arrangement="none",
        verdict=np.select(
            [inspected, table["mandated_interval_hours"].notna(), decision.problem.target_binds],
            [
                "Leaves an untested prior unwatched.",
                "Breaks the mandated interval.",
                "Misses the reliability target.",
            ],
            "Another option does better.",
        ),
    )
    current = outcomes["current"].assign(arrangement="current", verdict="In use today.")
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
    # An option that fails at the bounds is shown at its best, which is what a reader will look for.
    choice = arranged(
        arrangement, np.where(option.eligible, option.interval_hours, option.optimum_hours)
    )
    result = outcome(table, problem, choice)
    forced = np.isfinite(problem.limit_hours)
    missed = result["interval_reliability"] < table["reliability_target"] - 1e-6
    verdicts = {
        "Misses the reliability target.": problem.target_binds & missed,
        "A call may not come before the mandated age.": risks_mandate(problem, choice),
        "Falls too near the end of the useful life.": too_near_retirement(problem, choice),
        "Does no better than running to failure.": ~forced & (result["saving_pct"] <= 1e-3),
        "Its saving does not hold across the bounds of the fit.": ~allowed(problem, choice),
        "Its saving is too small to act on.": ~forced & ~option.eligible,
        "Better, but by too little to change the plan.": result["weight"] < chosen["weight"],
    }
    result["verdict"] = np.select(
        list(verdicts.values()), list(verdicts), "Another option does better."
    )
    result["arrangement"] = _ARRANGEMENTS[arrangement]
    return result[(choice.arrangement != NO_PM) & (decision.choice.arrangement != arrangement)]
