"""Each component's prior mean life, from the `parts` and `experts` registers."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wearline.schemas.settings.life import Pool
from wearline.schemas.text import some_of
from wearline.transforms.messages.life.evidence import amount, counted
from wearline.transforms.numerics.arrays import Segments
from wearline.transforms.priors.experts import pool_estimates
from wearline.transforms.priors.parts import MILLION, part_rates

GROUP = ["asset_type", "component"]
COLUMNS = [*GROUP, "prior_basis", "prior_mean_life_hours", "prior_source", "prior_remark"]


@dataclass(frozen=True)
class Priors:
    components: pd.DataFrame
    """`COLUMNS`, for each component in either register. The last two are prose."""
    expert_pools: pd.DataFrame
    incomplete_lists: int
    """Parts lists that were not used, because a part has no rate."""
    untrusted: list[str]
    """Components whose experts all have a quality of 0."""
    unmatched_parts: list[str]
    """Parts that experts estimated, and that are on no parts list."""


def priors_from_registers(parts: pd.DataFrame, experts: pd.DataFrame, pool: Pool) -> Priors:
    """A parts count where every part has a rate, else the experts' pool, else nothing.

    Leaving out a part with no rate would count it as unable to fail.
    """
    pools = _pools(experts)
    pooled = pools.assign(life=pools[f"{pool}_mean_life_hours"]).dropna(subset="life")
    for_parts = pooled[pooled.part_key != ""]
    parts = parts.assign(part_key=_part_keys(parts))
    listed = for_parts.merge(parts[[*GROUP, "part_key"]], how="left", indicator=True)
    whole = pooled[pooled.part_key == ""]
    both = _counts(parts, for_parts).merge(whole, on=GROUP, how="outer")
    rows = [_prior(row, pool) for row in both.to_dict("records")]
    return Priors(
        components=pd.DataFrame(rows, columns=COLUMNS).astype({"prior_mean_life_hours": float}),
        expert_pools=pools.drop(columns="part_key"),
        incomplete_lists=int(both.unrated.notna().sum()),
        untrusted=sorted(set(pools.component[pools.experts == 0])),
        unmatched_parts=sorted(set(listed.part_type[listed["_merge"] == "left_only"])),
    )


def _part_keys(rows: pd.DataFrame) -> pd.Series:
    return pd.Series(
        ["" if pd.isna(name) else name.strip().casefold() for name in rows.part_type],
        index=rows.index,
        dtype=object,
    )


def _numbers(column: pd.Series, default: float = np.nan) -> np.ndarray:
    return np.asarray(column.to_numpy(dtype=np.float64, na_value=default))


def _pools(experts: pd.DataFrame) -> pd.DataFrame:
    keys = [*GROUP, "part_key"]
    rows = experts.assign(part_key=_part_keys(experts)).dropna(subset="mean_life_hours")
    rows = rows.sort_values([*keys, "expert"])
    firsts = np.flatnonzero(~rows.duplicated(keys).to_numpy(dtype=bool))
    pools = Segments(np.diff(firsts, append=len(rows)))
    columns = pool_estimates(pools, _numbers(rows.mean_life_hours), _numbers(rows.quality_pct))
    return rows.iloc[firsts][[*keys, "part_type"]].assign(**columns)


def _counts(parts: pd.DataFrame, for_parts: pd.DataFrame) -> pd.DataFrame:
    lines = parts.merge(for_parts[[*GROUP, "part_key", "life"]], how="left")
    listed = _numbers(lines.failures_per_million_hours)
    by_experts = ~(listed > 0) & lines.life.notna().to_numpy()
    generic = np.where(by_experts, MILLION / _numbers(lines.life), listed)
    lines = lines.assign(
        rate=part_rates(_numbers(lines.quantity, 1), generic, _numbers(lines.quality_factor, 1)),
        by_experts=by_experts,
    ).sort_values([*GROUP, "part_key", "rate"])
    counts = lines.groupby(GROUP).agg(
        rate=("rate", "sum"), lines=("rate", "size"), by_experts=("by_experts", "sum")
    )
    counts["unrated"] = lines[lines.rate.isna()].groupby(GROUP).part_type.agg(list).map(some_of)
    return counts.reset_index()


def _prior(row: dict[str, Any], pool: Pool) -> tuple[Any, ...]:
    group = (row["asset_type"], row["component"])
    remark = None
    if pd.notna(row["unrated"]):
        remark = f"The parts list is not used, as it has no rate for {row['unrated']}"
        if row["rate"] > 0:
            remark += f" (the rated parts alone cap the mean life at {amount(1 / row['rate'])} h)"
        remark += "; fill that in, or add experts' estimates with that `part_type`."
    elif row["rate"] > 0:
        source = f"A parts count over {counted(row['lines'], 'part type')}"
        if row["by_experts"]:
            source += f" ({row['by_experts']:g} rated by experts)"
        return (*group, "parts_count", 1 / row["rate"], source, None)
    if pd.isna(row["life"]):
        return (*group, None, np.nan, None, remark)
    source = "One expert's estimate"
    if row["experts"] > 1:
        span = f"{amount(row['lowest_hours'])} to {amount(row['highest_hours'])} h"
        equal = "; a blank quality was filled in" if row["weights_assumed"] else ""
        source = f"The {pool} pool of {counted(row['experts'], 'expert')} ({span}{equal})"
    return (*group, "expert_pool", row["life"], source, remark)
