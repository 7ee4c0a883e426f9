"""System models as tables."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wearline.transforms.messages import systems as say
from wearline.transforms.numerics.arrays import Floats
from wearline.transforms.systems.asset_types import Assembly
from wearline.transforms.systems.curves import GRID

PLANS = ("without_plan", "with_plan")
# The grid is finer than a chart needs, for the sake of the sums done on it.
PUBLISHED = slice(None, None, 2)


@dataclass(frozen=True)
class SystemModel:
    scope: str
    name: str
    assembly: Assembly
    horizon_hours: float
    members: int
    members_without_model: int
    planned_members: int

    def named(self, name: str) -> "SystemModel":
        return replace(self, name=name)


def model_table(models: list[SystemModel]) -> pd.DataFrame:
    medians, availabilities = np.full((2, len(models), len(PLANS)), np.nan)
    for row, model in enumerate(models):
        if curves := model.assembly.curves:
            medians[row] = [_median(plan) * model.horizon_hours for plan in curves.reliability]
            availabilities[row] = curves.mean_availability()[:, -1]
    table = pd.DataFrame(
        {
            "scope": [model.scope for model in models],
            "name": [model.name for model in models],
            "structure": [model.assembly.structure for model in models],
            "has_redundancy": [model.assembly.has_redundancy for model in models],
            "method": [_method(model.assembly) for model in models],
            "members": [model.members for model in models],
            "members_without_model": [model.members_without_model for model in models],
            "planned_members": [model.planned_members for model in models],
            "horizon_hours": [model.horizon_hours for model in models],
            "reason": [_reason(model.assembly) for model in models],
        }
    )
    return table.assign(
        **_by_plan("median_hours", medians), **_by_plan("availability", availabilities)
    )


def curve_table(models: list[SystemModel]) -> pd.DataFrame:
    drawn = [(model, model.assembly.curves) for model in models if model.assembly.curves]
    points = GRID[PUBLISHED]

    def long(values: list[Floats]) -> Floats:
        stacked = np.reshape(values, (len(drawn), len(PLANS), len(GRID)))
        return stacked[:, :, PUBLISHED].swapaxes(1, 2).reshape(-1, len(PLANS))

    return pd.DataFrame(
        {
            "scope": np.repeat(np.array([model.scope for model, _ in drawn], object), len(points)),
            "name": np.repeat(np.array([model.name for model, _ in drawn], object), len(points)),
            "hours": np.outer([model.horizon_hours for model, _ in drawn], points).ravel(),
            **_by_plan("reliability", long([curves.reliability for _, curves in drawn])),
            **_by_plan("availability", long([curves.mean_availability() for _, curves in drawn])),
        }
    )


def _by_plan(quantity: str, values: Floats) -> dict[str, Floats]:
    return {f"{quantity}_{plan}": values[:, index] for index, plan in enumerate(PLANS)}


def _median(reliability: Floats) -> float:
    hazard = -np.log(np.maximum(reliability, 1e-300))
    return float(np.interp(np.log(2), hazard, GRID, right=np.nan))


def _method(assembly: Assembly) -> str | None:
    if assembly.curves is None:
        return None
    return "exact" if assembly.is_exact else "esary_proschan"


def _reason(assembly: Assembly) -> str:
    return say.system_reason(
        assembly.remarks,
        assembly.faults,
        has_curve=assembly.curves is not None,
        has_redundancy=assembly.has_redundancy,
    )
