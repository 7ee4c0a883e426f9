"""What an asset type's returns are worth to the systems that its assets serve."""

import pandas as pd

from wearline.schemas.terms import HOURS_PER_YEAR
from wearline.transforms.availability.returns import ranked
from wearline.transforms.systems.availability_gain import system_gains

_KEY = ["system", "asset_type", "component", "action"]


def rank_system_returns(
    returns: pd.DataFrame, members: pd.DataFrame, systems: pd.DataFrame
) -> pd.DataFrame:
    """The rows of `system_returns`. A system with a member of unknown availability has none."""
    changes = returns[returns["asset_type"].isin(members["asset_type"])]

    def gains(gain: str) -> pd.DataFrame:
        after = (changes["availability_before"] + changes[gain].fillna(0.0)).clip(0.0, 1.0)
        found = system_gains(changes.assign(availability_after=after), members, systems)
        found.columns = ["change", "system", "availability_before", "availability_after"]
        gained = found["availability_after"] - found["availability_before"]
        is_known = changes[gain].notna().loc[found["change"]].to_numpy()
        return found.assign(availability_gain=gained.where(is_known))

    rows = gains("availability_gain")
    rows["hours_per_year"] = rows["availability_gain"] * HOURS_PER_YEAR
    for end in ("lower", "upper"):
        bound = gains(f"availability_gain_{end}")["availability_gain"]
        rows[f"hours_per_year_{end}"] = bound * HOURS_PER_YEAR
    cost = rows["system"].map(systems.set_index("system")["downtime_cost_per_hour"])
    rows["money_per_year"] = rows["hours_per_year"] * cost.astype(float)
    rows = rows.join(changes[[*_KEY[1:], "action_kind"]], on="change").drop(columns="change")
    return ranked(rows.dropna(subset="availability_gain"), _KEY)
