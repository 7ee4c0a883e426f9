"""One component's advice and cost curve, if its costs or today's interval were other."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wearline.schemas.errors import UsageError
from wearline.schemas.settings.pm import PmSettings
from wearline.transforms.pm.inputs import KEY, steady_rate, with_log_figures
from wearline.transforms.pm.plan import Workings, finite, make_plan
from wearline.transforms.pm.results.curves import COST_POINTS, cost_points

CHANGEABLE = ("planned_cost", "failure_cost", "current_interval_hours", "mandated_interval_hours")
_FIGURES = [
    *("policy", "hours", "relative_cost", "cost_per_year", "failures_per_year", "pms_per_year")
]


@dataclass(frozen=True)
class Trial:
    """The frames have the columns of `_FIGURES`. A year's figures are for all the active assets.

    `relative_cost` is the cost over that of no PM. Money is NaN where a cost is assumed.
    """

    policy: pd.Series
    """The row that `pm_policies` would get."""
    curve: pd.DataFrame
    """In order of `hours`. It is empty where nothing is known of the failure rate."""
    options: pd.DataFrame
    """Indexed by `no_pm`, `advice` and, if an interval was tried, `tried`."""


def try_values(
    groups: pd.DataFrame,
    policies: pd.DataFrame,
    component: str,
    settings: PmSettings,
    register: Mapping[str, float | None],
    tried_hours: float | None = None,
) -> Trial:
    """Give the planner's rows and the published policies of the component's whole asset type."""
    is_own = groups["component"].eq(component)
    if not is_own.any():
        raise UsageError(f'The plan has no component "{component}" for this asset type.')
    if unknown := register.keys() - CHANGEABLE:
        raise UsageError(f"{min(unknown)} cannot be tried. Use {', '.join(CHANGEABLE)}.")
    for name, value in {**register, "tried_hours": tried_hours}.items():
        _check(name, value)
    changed = {
        name: groups[name].astype(float).mask(is_own, np.nan if value is None else value)
        for name, value in register.items()
    }
    workings = make_plan(
        with_log_figures(groups.assign(**changed), settings), settings, policies, policies_only=True
    )
    row = int(np.flatnonzero(workings.table["component"].eq(component))[0])
    advice = workings.plan.policies.iloc[row]
    centre = advice["interval_hours"]
    centre = 1 / steady_rate(workings.table)[row] if math.isnan(centre) else centre
    curve = centre * COST_POINTS if math.isfinite(centre) else np.empty(0)
    is_costed = advice["policy"] != "inspect"
    options = {"no_pm": np.nan, "advice": advice["interval_hours"] if is_costed else np.nan}
    options |= {} if tried_hours is None else {"tried": tried_hours}
    points = _figures(workings, row, np.append(list(options.values()), curve))
    return Trial(
        advice,
        points.iloc[len(options) :].reset_index(drop=True),
        points.iloc[: len(options)].set_axis(list(options)),
    )


def _check(name: str, value: float | None) -> None:
    is_cost = name.endswith("_cost")
    if value is not None and not (math.isfinite(value) and (value > 0 or (is_cost and value == 0))):
        raise UsageError(f"{name} must be a number {'of 0 or more' if is_cost else 'above 0'}.")


def _figures(workings: Workings, row: int, hours: np.ndarray) -> pd.DataFrame:
    arrangement = workings.decision.choice.arrangement[row]
    points = cost_points(
        workings, np.full(hours.size, row), np.full(hours.size, arrangement), hours
    )
    yearly = workings.table["fleet_hours_per_year"].iloc[row]
    figures = points.drop(columns=KEY).assign(
        cost_per_year=points["cost_per_hour"] * yearly,
        failures_per_year=points["failures_per_hour"] * yearly,
        pms_per_year=points["pms_per_hour"] * yearly,
    )
    return finite(figures[_FIGURES])
