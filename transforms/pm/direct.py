"""Plans and rates for lives that a caller gives directly, with checks on what they give."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from wearline.schemas.errors import UsageError
from wearline.schemas.settings.pm import PmSettings
from wearline.schemas.terms import DEFAULT_ASSET_TYPE
from wearline.transforms.pm.inputs import KEY, NUMBERS, build_fleet, complete
from wearline.transforms.pm.optimise.options import arranged, pose
from wearline.transforms.pm.plan import PmPlan, make_plan
from wearline.transforms.pm.policies.rates import AT_CALLS, NO_PM, OWN_TRIP
from wearline.transforms.pm.results.outcomes import outcome

Components: TypeAlias = pd.DataFrame | Iterable[Mapping[str, Any]]
Policy = Literal["run_to_failure", "age_replacement", "first_call_after", "periodic"]

_DURATIONS = ("response_hours", "repair_hours")
_POSITIVE = (
    *("weibull_shape", "weibull_scale_hours", "mean_life_hours", "call_interval_hours"),
    *("current_interval_hours", "mandated_interval_hours", "useful_life_hours"),
    *("reliability_target", "failure_rate_per_hour"),
)
_ARRANGEMENTS = {
    "run_to_failure": NO_PM,
    "age_replacement": OWN_TRIP,
    "periodic": OWN_TRIP,
    "first_call_after": AT_CALLS,
}


@dataclass(frozen=True)
class PolicyRates:
    """Long-run figures for one asset. Those that need an input that was left out are NaN."""

    cost_per_hour: float
    downtime_fraction: float
    failures_per_hour: float
    pms_per_hour: float
    interval_reliability: float


def plan_pm(
    components: Components, settings: PmSettings | None = None, previous: pd.DataFrame | None = None
) -> PmPlan:
    """Choose a policy for each component, as a run does.

    Each row needs `component`, `weibull_shape` and `weibull_scale_hours`. It may have the other
    columns of `life_models` and of the components and asset types registers, and
    `call_interval_hours`. Savings are for one asset that runs all year, unless a row gives
    `fleet_hours_per_year`. `previous` is an earlier plan's `policies`, to hold steady.
    """
    return make_plan(_checked(components), settings or PmSettings(), previous).plan


def policy_rates(
    component: Mapping[str, Any], policy: Policy, interval_hours: float | None = None
) -> PolicyRates:
    """What one policy gives at one interval or threshold. `component` is a row for `plan_pm`."""
    if policy not in _ARRANGEMENTS:
        raise UsageError(f'policy is "{policy}"; use one of {", ".join(_ARRANGEMENTS)}.')
    if policy != "run_to_failure" and not 0 < (interval_hours or 0) < np.inf:
        raise UsageError(f"{policy} needs an interval_hours above 0.")
    settings = PmSettings()
    table = complete(_checked([{"component": "part", **component}]), settings)
    # The formulas hold for any shape, so a caller can see what PM does without wear-out.
    table["wear_out"] = table["planning_shape"].notna()
    renews = table["repair"].eq("replace") & table["improvement_factor"].eq(1)
    if policy in ("age_replacement", "first_call_after") and not renews.all():
        raise UsageError(f"{policy} needs a part that repair and PM both renew; use periodic.")
    if policy == "first_call_after" and table["call_interval_hours"].isna().all():
        raise UsageError("first_call_after needs the component's call_interval_hours.")
    choice = arranged(_ARRANGEMENTS[policy], np.array([interval_hours], dtype=float))
    row = outcome(table, pose(build_fleet(table), settings), choice).iloc[0]
    return PolicyRates(*(float(row[name]) for name in PolicyRates.__dataclass_fields__))


def _checked(components: Components) -> pd.DataFrame:
    table = pd.DataFrame(components).reset_index(drop=True)
    numbers = [*NUMBERS, *_DURATIONS]
    for name in table.columns.difference(numbers):
        if close := get_close_matches(str(name), numbers, n=1, cutoff=0.93):
            raise UsageError(f'There is no column "{name}". Did you mean "{close[0]}"?')
    if "component" not in table or table["component"].isna().any():
        raise UsageError('Give at least one row, each with a "component".')
    table = table.reindex(columns=table.columns.union([*numbers, "asset_type"]))
    table["asset_type"] = table["asset_type"].astype(object).where(pd.notna, DEFAULT_ASSET_TYPE)
    for name in numbers:
        values = pd.to_numeric(table[name], errors="coerce").astype(float)
        least = values > 0 if name in _POSITIVE else values >= 0
        rule = "above 0" if name in _POSITIVE else "of 0 or more"
        wrong = table[name].notna() & ~(least & np.isfinite(values))
        _refuse(table, wrong, f"{name} must be a finite number {rule}")
        table[name] = values
    _refuse(table, table["improvement_factor"] > 1, "improvement_factor must be at most 1")
    _refuse(table, table["reliability_target"] >= 1, "reliability_target must be below 1")
    _refuse(table, table.duplicated(KEY), "it is listed twice")
    if "repair" in table:
        known = table["repair"].isin(["replace", "minimal"]) | table["repair"].isna()
        _refuse(table, ~known, 'repair must be "replace" or "minimal"')
    lifeless = table[["weibull_shape", "weibull_scale_hours"]].isna().any(axis=1)
    lifeless &= table["mean_life_hours"].isna() & (table.get("basis", "field") != "none")
    _refuse(table, lifeless, "give weibull_shape and weibull_scale_hours, or mean_life_hours")
    # A type's figures may be given on any one of its rows.
    for name in ("visit_cost", "useful_life_hours", "reliability_target"):
        by_type = table.groupby("asset_type")[name]
        _refuse(table, by_type.transform("nunique") > 1, f"its asset type has more than one {name}")
        table[name] = by_type.transform("first")
    repair = table["repair_hours"]
    # A shape given with no bounds is taken as known.
    bounds = ["weibull_shape_lower", "weibull_shape_upper"]
    exact = table["weibull_shape"].where(table[bounds].isna().all(axis=1))
    return table.assign(
        **{name: table[name].fillna(exact) for name in bounds},
        failure_hours=table["failure_hours"].fillna(repair + table["response_hours"].fillna(0)),
        planned_hours=table["planned_hours"].fillna(repair),
    )


def _refuse(table: pd.DataFrame, rows: pd.Series, rule: str) -> None:
    if rows.any():
        raise UsageError(f'Component "{table["component"][rows].iloc[0]}": {rule}.')
