"""Whether the parts of each linked group should be changed together."""

import math
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from wearline.schemas.settings.pm import PmSettings
from wearline.transforms.messages.pm.reasons import Row, percent
from wearline.transforms.pm.plan import Workings
from wearline.transforms.pm.policies.linked_simulator import (
    LinkedPart,
    LinkedResult,
    simulate_linked,
)
from wearline.transforms.pm.policies.rates import downtime_fraction

TEXTS = ["asset_type", "linked_group", "components", "strategy", "reason"]
NUMBERS = [
    *("link_pct", "cost_per_hour", "saving_pct", "saving_error_pct", "saving_per_year"),
    *("failures_per_hour", "stops_per_hour", "downtime_fraction"),
]
_STRATEGIES = {
    "separate": math.inf,
    "together_past_75": 0.75,
    "together_past_50": 0.5,
    "together_past_25": 0.25,
    "together": 0.0,
}
_MOST_PARTS = 30
# The best of several noisy figures flatters, so a saving must clear this many standard errors.
_ERRORS_TO_CLEAR = 3

Record = dict[str, Any]


@dataclass(frozen=True)
class LinkedGroup:
    """One group, ready to be simulated anywhere."""

    labels: Record
    parts: tuple[LinkedPart, ...]
    # The same parts with each shape at its lower bound, and at its upper.
    bound_parts: tuple[tuple[LinkedPart, ...], ...]
    call_interval_hours: float
    by_downtime: bool
    costs_assumed: bool
    fleet_hours_per_year: float
    settings: PmSettings


def linked_groups(
    workings: Workings, settings: PmSettings
) -> tuple[list[LinkedGroup], list[Record]]:
    """The groups to simulate, those with most failures first, and a row for each of the others."""
    table, policies = workings.table, workings.plan.policies
    planned = ["policy", "interval_hours", "visit_interval_hours", "failures_per_hour_after"]
    rows = table.join(policies[planned])
    rows = rows[rows["linked_group"].notna()]
    rows = rows.assign(
        usable=rows["wear_out"] & rows["repair"].eq("replace") & rows["improvement_factor"].eq(1)
    )
    members: dict[tuple[str, str], list[Row]] = {}
    for row in rows.itertuples():
        members.setdefault((row.asset_type, row.linked_group), []).append(row)
    groups: list[LinkedGroup] = []
    skipped = []
    for key in sorted(members, key=lambda key: -np.nansum([row.failures for row in members[key]])):
        usable = [row for row in members[key] if row.usable]
        labels = {"asset_type": key[0], "linked_group": key[1]}
        if why := _why_not(len(usable), len(groups), settings):
            skipped.append(labels | {"strategy": "not_simulated", "reason": why})
        else:
            labels["components"] = ", ".join(row.component for row in usable)
            groups.append(_group(labels, usable, settings))
    return groups, skipped


def compare_strategies(groups: Sequence[LinkedGroup]) -> list[Record]:
    """Simulate each group under each strategy. A group's seed depends only on its name."""
    return [record for group in groups for record in _compare(group)]


def linked_table(records: list[Record]) -> pd.DataFrame:
    """The rows of `pm_linked`."""
    table = pd.DataFrame(records, columns=[*TEXTS, *NUMBERS, "is_chosen"])
    table["is_chosen"] = table["is_chosen"].eq(True)
    table = table.astype(dict.fromkeys(TEXTS, "string") | dict.fromkeys(NUMBERS, float))
    return table.sort_values(["asset_type", "linked_group", "strategy"], ignore_index=True)


def _why_not(usable: int, simulated: int, settings: PmSettings) -> str | None:
    if usable < 2:
        return (
            "Fewer than two of its components are replaced whole and show wear-out, so nothing "
            "supports changing them together."
        )
    if usable > _MOST_PARTS:
        return f"It has more than {_MOST_PARTS} components; split it into smaller groups."
    if simulated >= settings.max_linked_groups:
        return "Other groups have more failures; raise pm.max_linked_groups to simulate it too."
    return None


def _group(labels: Record, rows: list[Row], settings: PmSettings) -> LinkedGroup:
    assumed = any(row.costs_assumed for row in rows)
    # Money and bare ratios cannot be mixed, so then every PM counts as one unit.
    mixed = any(not (row.planned_cost > 0 or row.failure_cost > 0) for row in rows) and assumed
    parts = tuple(_part(row, mixed) for row in rows)

    def at_bound(part: LinkedPart, row: Row, end: str) -> LinkedPart:
        shape = getattr(row, f"weibull_shape_{end}")
        scale = getattr(row, f"scale_at_shape_{end}_hours")
        return replace(part, shape=shape, scale_hours=scale) if shape * scale > 0 else part

    # The simulation makes the members' own calls, so they come off the log's rate.
    others = sum(row.failures_per_hour_after for row in rows[1:])
    calls = 1 / rows[0].call_interval_hours - others
    return LinkedGroup(
        labels,
        parts,
        tuple(
            tuple(at_bound(part, row, end) for part, row in zip(parts, rows, strict=True))
            for end in ("lower", "upper")
        ),
        1 / calls if calls > 0 else math.inf,
        all(row.objective == "availability" for row in rows),
        assumed,
        rows[0].fleet_hours_per_year,
        settings,
    )


def _part(row: Row, in_ratios: bool) -> LinkedPart:
    unit = row.planned_units if in_ratios and row.planned_units > 0 else 1.0
    return LinkedPart(
        shape=row.weibull_shape,
        scale_hours=row.weibull_scale_hours,
        planned_cost=row.planned_units / unit,
        failure_cost=row.failure_units / unit,
        replace_at_hours=row.interval_hours if row.policy == "age_replacement" else math.inf,
        threshold_hours=row.interval_hours if row.policy == "first_call_after" else math.inf,
        # The plan pays for shared visits whether or not parts are linked.
        visit_cost=row.visit_units / unit if math.isnan(row.visit_interval_hours) else 0.0,
        planned_hours=row.planned_hours,
        failure_hours=row.failure_hours,
    )


def _compare(group: LinkedGroup) -> list[Record]:
    name = f"{group.labels['asset_type']}\n{group.labels['linked_group']}"
    seed = group.settings.seed + zlib.crc32(name.encode())

    def run(parts: tuple[LinkedPart, ...], strategy: str) -> LinkedResult:
        share, stops = _STRATEGIES[strategy], 60 + 10 * len(parts)
        calls = group.call_interval_hours
        return simulate_linked(parts, share, calls, assets=600, stops=stops, seed=seed)

    results = {strategy: run(group.parts, strategy) for strategy in _STRATEGIES}
    savings = {key: _saving(group, results["separate"], value) for key, value in results.items()}
    best = max(savings, key=lambda strategy: savings[strategy][0])
    saving, error = savings[best]
    chosen, verdict = "separate", "Linking shows no clear saving."
    if saving > max(_ERRORS_TO_CLEAR * error, group.settings.min_saving_pct):
        bounds = [_saving(group, run(at, "separate"), run(at, best)) for at in group.bound_parts]
        verdict = "Linking saves at the best estimate, but not across the bounds of the fits."
        if min(bounds)[0] > 0:
            chosen = best
            verdict = f"That saves {percent(saving)}, and the saving holds at the shapes' bounds."
    return [
        _record(group, strategy, results, savings[strategy])
        | {"is_chosen": strategy == chosen}
        | {"reason": _describe(strategy) + (f" {verdict}" if strategy == chosen else "")}
        for strategy in _STRATEGIES
    ]


def _saving(group: LinkedGroup, before: LinkedResult, after: LinkedResult) -> tuple[float, float]:
    """The saving in percent, and its standard error."""
    (old, old_error), (new, new_error) = (
        (result.downtime_per_hour, result.downtime_error_per_hour)
        if group.by_downtime
        else (result.cost_per_hour, result.cost_error_per_hour)
        for result in (before, after)
    )
    if after is before or old == 0:
        return 0.0, 0.0
    return 100 * (1 - new / old), 100 * math.hypot(new_error, old_error * new / old) / old


def _record(
    group: LinkedGroup, strategy: str, results: dict[str, LinkedResult], saving: tuple[float, float]
) -> Record:
    result, share = results[strategy], _STRATEGIES[strategy]
    cost = math.nan if group.costs_assumed else result.cost_per_hour
    return group.labels | {
        "strategy": strategy,
        "link_pct": 100 * share if math.isfinite(share) else math.nan,
        "cost_per_hour": cost,
        "saving_pct": saving[0],
        "saving_error_pct": saving[1],
        "saving_per_year": (results["separate"].cost_per_hour - cost) * group.fleet_hours_per_year,
        "failures_per_hour": result.failures_per_hour,
        "stops_per_hour": result.stops_per_hour,
        "downtime_fraction": float(downtime_fraction(np.array(result.downtime_per_hour))),
    }


def _describe(strategy: str) -> str:
    if strategy == "separate":
        return "Change each part by its own policy."
    if strategy == "together":
        return "Whenever one part is changed, change them all."
    return (
        f"Whenever one part is changed, also change each other that is past "
        f"{_STRATEGIES[strategy]:.0%} of its interval (of its mean life, if it has none)."
    )
