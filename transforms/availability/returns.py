"""From hours saved to ranked returns in availability, hours a year and money."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wearline.schemas.settings.returns import ACTION_KINDS, ReturnSettings, Scenario
from wearline.schemas.terms import HOURS_PER_YEAR
from wearline.transforms.availability.actions import GROUP, standard_savings
from wearline.transforms.availability.scenarios import price_scenarios
from wearline.transforms.messages.availability import ScenarioNotPriced

_ENDS = ("", "_lower", "_upper")
_GAINS = [
    *GROUP,
    *("action", "action_kind", "is_scenario", "availability_before", "availability_after"),
    *("availability_gain_lower", "availability_gain_upper"),
    *("outages", "rests_on_default", "assumption"),
]


@dataclass(frozen=True)
class Measurements:
    """What the returns are priced from."""

    modes: pd.DataFrame
    """Counts and sums of hours for each asset type, component and mode."""
    types: pd.DataFrame
    """Each type's uptime_hours, availability, assets, costed_assets and downtime_cost_per_hour."""
    groups: pd.DataFrame
    """Every asset type and component."""
    allocations: pd.DataFrame
    plans: pd.DataFrame


@dataclass(frozen=True)
class Returns:
    """The rows of `availability_returns`, and why any scenario is missing from them."""

    table: pd.DataFrame
    problems: list[ScenarioNotPriced]


def rank_returns(
    data: Measurements, settings: ReturnSettings, scenarios: tuple[Scenario, ...] = ()
) -> Returns:
    """Price the standard actions and the scenarios, each on its own against today."""
    savings = standard_savings(data.modes, data.allocations, data.plans, settings)
    gains = _gains(savings, data.types)
    priced = price_scenarios(scenarios, data.modes, data.types, data.groups, settings.confidence)
    if priced.returns:
        own = pd.DataFrame(priced.returns).assign(is_scenario=True, rests_on_default=False)[_GAINS]
        gains = pd.concat([gains, own], ignore_index=True) if len(gains) else own
    table = _per_year(gains, data.types).join(_unknown_shares(data.modes), on=GROUP)
    return Returns(ranked(table, [*GROUP, "action"]), priced.problems)


def ranked(returns: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    """Best first. Money decides only if every row has it, as hours and money cannot be compared."""
    by = ["money_per_year"] * bool(returns["money_per_year"].notna().all()) + ["hours_per_year"]
    order = returns.sort_values([*by, *key], ascending=[False] * len(by) + [True] * len(key))
    return order.assign(rank=np.arange(1, len(order) + 1)).reset_index(drop=True)


def _gains(savings: pd.DataFrame, types: pd.DataFrame) -> pd.DataFrame:
    """A after = 1 / (1/A - hours saved / uptime).

    The bounds vary the downtime that the action removes, and hold what is left.
    """
    rows = savings.merge(types[types["uptime_hours"] > 0], on="asset_type")
    before, uptime = (rows[name].to_numpy(float) for name in ("availability", "uptime_hours"))
    # Lane's A leaves planned downtime out, so what is dropped has first to be counted in.
    dropped = rows["dropped_planned_hours"].to_numpy(float) / uptime
    before = np.where(dropped > 0, 1 / (1 / before + dropped), before)
    saved, lower, upper = (rows[f"saved{end}_hours"].to_numpy(float) / uptime for end in _ENDS)
    j_after = np.maximum(1 / before - 1 - saved, 0.0)
    after = np.where(saved == 0, before, 1 / (1 + j_after))
    gain_at = [after - 1 / (1 + np.maximum(j_after + end, 0.0)) for end in (lower, upper)]
    # Where the action costs more than all the downtime left, hold the start instead.
    worst = 1 / (1 + np.maximum(1 / before - 1 - lower, 0.0)) - before
    gain_at[0] = np.where(lower == 0, 0.0, np.where(lower < 0, worst, gain_at[0]))
    return rows.assign(
        action_kind=rows["action"].map(ACTION_KINDS),
        is_scenario=False,
        availability_before=before,
        availability_after=after,
        availability_gain_lower=np.minimum(gain_at[0], after - before),
        availability_gain_upper=np.maximum(gain_at[1], after - before),
    )[_GAINS]


def _per_year(gains: pd.DataFrame, types: pd.DataFrame) -> pd.DataFrame:
    fleet = types[["asset_type", "assets", "costed_assets", "downtime_cost_per_hour"]]
    rows = gains.merge(fleet, on="asset_type", how="left")
    # A scenario may be about a type that the project does not have: it is priced for one asset.
    rows["assets"] = rows["assets"].astype(float).fillna(1)
    rows["costed_assets"] = rows["costed_assets"].astype(float).fillna(0)
    rows["availability_gain"] = rows["availability_after"] - rows["availability_before"]
    for end in _ENDS:
        hours_each = rows[f"availability_gain{end}"] * HOURS_PER_YEAR
        rows[f"hours_per_year{end}"] = hours_each * rows["assets"]
        rows[f"money_per_year{end}"] = hours_each * rows["downtime_cost_per_hour"]
    return rows.drop(columns="downtime_cost_per_hour")


def _unknown_shares(modes: pd.DataFrame) -> pd.Series:
    hours = modes[GROUP].assign(
        total=modes["downtime_hours"],
        unknown=modes["downtime_hours"].where(modes["outage_mode"] == "unknown", 0.0),
    )
    sums = hours.groupby(GROUP).sum()
    return (sums["unknown"] / sums["total"].where(sums["total"] > 0)).rename("unknown_share")
