"""Each component's prior mean life, from the `parts` and `experts` registers."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wearline.schemas.settings.life import Pool
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.life import priors as said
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
    findings: list[Finding]
    """Entries of the registers that could not be used."""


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
    rows = [_prior(row, pool) for row in both.itertuples()]
    findings: list[Finding] = []
    if incomplete := int(both.unrated.notna().sum()):
        findings.append(said.PartsListsIncomplete(incomplete))
    if untrusted := sorted(set(pools.component[pools.experts == 0])):
        findings.append(said.ExpertsHaveNoWeight(untrusted))
    if unmatched := sorted(set(listed.part_type[listed["_merge"] == "left_only"])):
        findings.append(said.EstimatedPartsNotListed(unmatched))
    return Priors(
        components=pd.DataFrame(rows, columns=COLUMNS).astype({"prior_mean_life_hours": float}),
        expert_pools=pools.drop(columns="part_key"),
        findings=findings,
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
    counts["unrated"] = lines[lines.rate.isna()].groupby(GROUP).part_type.agg(list)
    return counts.reset_index()


def _prior(row: Any, pool: Pool) -> tuple[Any, ...]:
    """`COLUMNS`, from a component's row of `_counts` and of `_pools`."""
    group, remark = (row.asset_type, row.component), None
    if isinstance(row.unrated, list):
        remark = said.PartsListUnused(row.unrated, row.rate).sentence()
    elif row.rate > 0:
        count = said.PartsCountSource(int(row.lines), int(row.by_experts))
        return (*group, "parts_count", 1 / row.rate, count.sentence(), None)
    if pd.isna(row.life):
        return (*group, None, np.nan, None, remark)
    span = row.lowest_hours, row.highest_hours
    experts = said.ExpertSource(pool, int(row.experts), *span, bool(row.weights_assumed))
    return (*group, "expert_pool", row.life, experts.sentence(), remark)
