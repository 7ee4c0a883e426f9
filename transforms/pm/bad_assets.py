"""A plan of its own for each asset that fails far more often than the rest of its type."""

import numpy as np
import pandas as pd

from wearline.schemas.settings.pm import PmSettings
from wearline.transforms.life.distributions import EXPONENTIAL
from wearline.transforms.messages.pm.reasons import BadAssetAdvice
from wearline.transforms.pm.inputs import KEY
from wearline.transforms.pm.plan import Workings, make_plan

TEXTS = [*KEY, "asset_id", "policy", "reason"]
NUMBERS = [
    *("interval_hours", "failures", "mean_life_hours", "planning_shape", "planning_scale_hours"),
    *("chance_pm_pays", "saving_pct", "saving_per_year"),
]
# All else is the asset's own. It shares no visits, and has no other part's calls to wait for.
_OF_THE_TYPE = [
    *("repair", "improvement_factor", "planned_cost", "failure_cost", "visit_cost"),
    *("planned_hours", "failure_hours", "current_interval_hours", "mandated_interval_hours"),
    *("useful_life_hours", "reliability_target", "longest_run_hours"),
]


def plan_bad_assets(assets: pd.DataFrame, workings: Workings, settings: PmSettings) -> pd.DataFrame:
    """The rows of `pm_asset_policies`. `assets` has each one's failures, hours and likely lives."""
    if assets.empty:
        empty = pd.DataFrame(columns=[*TEXTS, *NUMBERS, "is_own_plan"])
        return empty.astype(
            dict.fromkeys(TEXTS, "string") | dict.fromkeys(NUMBERS, float) | {"is_own_plan": bool}
        )
    mean_life = assets["exposure_hours"] / assets["failures"]
    rows = assets.merge(workings.table[[*KEY, *_OF_THE_TYPE]], how="left", on=KEY).assign(
        asset_type=np.arange(len(assets)), distribution=EXPONENTIAL, mean_life_hours=mean_life
    )
    own = make_plan(rows, settings, policies_only=True).plan.policies
    usual = assets[KEY].merge(workings.plan.policies, how="left", on=KEY)
    is_own = own["decided_by"].isin(["saving", "reliability_target"])
    is_own &= ~(own["interval_hours"] >= usual["interval_hours"])
    table = assets[[*KEY, "asset_id", "failures"]].assign(
        **own[["planning_shape", "planning_scale_hours", "chance_pm_pays"]],
        **{name: own[name].where(is_own, usual[name]) for name in ("policy", "interval_hours")},
        **{name: own[name].where(is_own) for name in ("saving_pct", "saving_per_year")},
        mean_life_hours=mean_life,
        is_own_plan=is_own,
    )
    usual_life = assets[KEY].merge(workings.table, how="left", on=KEY)["mean_life_hours"]
    facts = table.assign(usual_life_hours=usual_life)[list(BadAssetAdvice.__dataclass_fields__)]
    return table.assign(reason=[BadAssetAdvice(*row).sentence() for row in facts.to_numpy()])
