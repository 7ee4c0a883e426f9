"""Whether the parts of each linked group should be changed together."""

import math
import zlib
from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields, replace

import numpy as np
import pandas as pd

from wearline.schemas.settings.pm import PmSettings
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.pm import options as said
from wearline.transforms.pm.plan import Workings
from wearline.transforms.pm.policies.age_replacement import mean_life_hours
from wearline.transforms.pm.policies.linked_simulator import (
    LinkedPart,
    LinkedResult,
    simulate_linked,
)
from wearline.transforms.pm.policies.rates import downtime_fraction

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


@dataclass(frozen=True)
class _Member:
    """A component of a linked group, with its own plan."""

    asset_type: str
    linked_group: str
    component: str
    usable: bool
    failures: float
    planning_shape: float
    planning_scale_hours: float
    planning_shape_lower: float
    planning_shape_upper: float
    policy: str
    objective: str
    interval_hours: float
    visit_interval_hours: float
    call_interval_hours: float
    failures_per_hour_after: float
    costs_assumed: bool
    planned_cost: float
    failure_cost: float
    planned_units: float
    failure_units: float
    visit_units: float
    planned_hours: float
    failure_hours: float
    fleet_hours_per_year: float


@dataclass(frozen=True)
class SkippedGroup:
    asset_type: str
    linked_group: str
    why: Finding

    @property
    def is_over_limit(self) -> bool:
        return isinstance(self.why, said.OverGroupLimit)


@dataclass(frozen=True)
class LinkedRow:
    """A row of `pm_linked`."""

    asset_type: str
    linked_group: str
    strategy: str
    reason: str
    components: str | None = None
    is_chosen: bool = False
    link_pct: float = math.nan
    cost_per_hour: float = math.nan
    saving_pct: float = math.nan
    saving_error_pct: float = math.nan
    saving_per_year: float = math.nan
    failures_per_hour: float = math.nan
    stops_per_hour: float = math.nan
    downtime_fraction: float = math.nan


@dataclass(frozen=True)
class LinkedGroup:
    """One group, ready to be simulated anywhere."""

    asset_type: str
    linked_group: str
    components: str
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
) -> tuple[list[LinkedGroup], list[SkippedGroup]]:
    """The groups to simulate, those with most failures first, and a row for each of the others."""
    table, policies = workings.table, workings.plan.policies
    planned = ["policy", "interval_hours", "visit_interval_hours", "failures_per_hour_after"]
    rows = table.join(policies[planned])
    rows = rows[rows["linked_group"].notna()]
    rows = rows.assign(
        usable=rows["wear_out_shown"]
        & rows["is_weibull"]
        & rows["repair"].eq("replace")
        & rows["improvement_factor"].eq(1)
    )
    members: dict[tuple[str, str], list[_Member]] = {}
    for row in map(_Member, *(rows[field.name].tolist() for field in fields(_Member))):
        members.setdefault((row.asset_type, row.linked_group), []).append(row)
    groups: list[LinkedGroup] = []
    skipped = []
    for key in sorted(members, key=lambda key: -np.nansum([row.failures for row in members[key]])):
        usable = [row for row in members[key] if row.usable]
        if why := _why_not(len(usable), len(groups), settings):
            skipped.append(SkippedGroup(*key, why))
        else:
            groups.append(_group(usable, settings))
    return groups, skipped


def compare_strategies(groups: Sequence[LinkedGroup]) -> list[LinkedRow]:
    """Simulate each group under each strategy. A group's seed depends only on its name."""
    return [record for group in groups for record in _compare(group)]


def linked_table(rows: Sequence[LinkedRow], skipped: Sequence[SkippedGroup] = ()) -> pd.DataFrame:
    """The rows of `pm_linked`."""
    left_out = [
        LinkedRow(each.asset_type, each.linked_group, "not_simulated", each.why.sentence())
        for each in skipped
    ]
    types = {
        field.name: field.type if field.type in (float, bool) else "string"
        for field in fields(LinkedRow)
    }
    table = pd.DataFrame(map(asdict, [*rows, *left_out]), columns=list(types)).astype(types)
    return table.sort_values(["asset_type", "linked_group", "strategy"], ignore_index=True)


def _why_not(usable: int, simulated: int, settings: PmSettings) -> Finding | None:
    if usable < 2:
        return said.TooFewPartsWear()
    if usable > _MOST_PARTS:
        return said.TooManyParts(_MOST_PARTS)
    return said.OverGroupLimit() if simulated >= settings.max_linked_groups else None


def _group(rows: list[_Member], settings: PmSettings) -> LinkedGroup:
    assumed = any(row.costs_assumed for row in rows)
    # Money and bare ratios cannot be mixed, so then every PM counts as one unit.
    mixed = any(not (row.planned_cost > 0 or row.failure_cost > 0) for row in rows) and assumed
    parts = tuple(_part(row, mixed) for row in rows)

    def at_bound(part: LinkedPart, row: _Member, end: str) -> LinkedPart:
        shape = getattr(row, f"planning_shape_{end}")
        mean = mean_life_hours(part.shape, part.scale_hours)
        return replace(part, shape=shape, scale_hours=float(mean / mean_life_hours(shape, 1)))

    # The simulation makes the members' own calls, so they come off the log's rate.
    others = sum(row.failures_per_hour_after for row in rows[1:])
    calls = 1 / rows[0].call_interval_hours - others
    return LinkedGroup(
        rows[0].asset_type,
        rows[0].linked_group,
        ", ".join(row.component for row in rows),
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


def _part(row: _Member, in_ratios: bool) -> LinkedPart:
    unit = row.planned_units if in_ratios and row.planned_units > 0 else 1.0
    return LinkedPart(
        shape=row.planning_shape,
        scale_hours=row.planning_scale_hours,
        planned_cost=row.planned_units / unit,
        failure_cost=row.failure_units / unit,
        replace_at_hours=row.interval_hours if row.policy == "age_replacement" else math.inf,
        threshold_hours=row.interval_hours if row.policy == "first_call_after" else math.inf,
        # The plan pays for shared visits whether or not parts are linked.
        visit_cost=row.visit_units / unit if math.isnan(row.visit_interval_hours) else 0.0,
        planned_hours=row.planned_hours,
        failure_hours=row.failure_hours,
    )


def _compare(group: LinkedGroup) -> list[LinkedRow]:
    name = f"{group.asset_type}\n{group.linked_group}"
    seed = group.settings.seed + zlib.crc32(name.encode())

    def run(parts: tuple[LinkedPart, ...], strategy: str) -> LinkedResult:
        share, stops = _STRATEGIES[strategy], 60 + 10 * len(parts)
        calls = group.call_interval_hours
        return simulate_linked(parts, share, calls, assets=600, stops=stops, seed=seed)

    results = {strategy: run(group.parts, strategy) for strategy in _STRATEGIES}
    savings = {key: _saving(group, results["separate"], value) for key, value in results.items()}
    best = max(savings, key=lambda strategy: savings[strategy][0])
    saving, error = savings[best]
    chosen = "separate"
    verdict: Finding = said.LinkingSavesNothing()
    if saving > max(_ERRORS_TO_CLEAR * error, group.settings.min_saving_pct):
        bounds = [_saving(group, run(at, "separate"), run(at, best)) for at in group.bound_parts]
        verdict = said.LinkingUnsure()
        if min(bounds)[0] > 0:
            chosen = best
            verdict = said.LinkingPays(saving)
    return [
        _row(group, strategy, results, savings[strategy], verdict if strategy == chosen else None)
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


def _row(
    group: LinkedGroup,
    strategy: str,
    results: dict[str, LinkedResult],
    saving: tuple[float, float],
    verdict: Finding | None,
) -> LinkedRow:
    """Only the chosen strategy has a verdict."""
    result, share = results[strategy], _STRATEGIES[strategy]
    cost = math.nan if group.costs_assumed else result.cost_per_hour
    return LinkedRow(
        group.asset_type,
        group.linked_group,
        strategy,
        reason=" ".join(each.sentence() for each in (said.Linking(share), verdict) if each),
        components=group.components,
        is_chosen=verdict is not None,
        link_pct=100 * share if math.isfinite(share) else math.nan,
        cost_per_hour=cost,
        saving_pct=saving[0],
        saving_error_pct=saving[1],
        saving_per_year=(results["separate"].cost_per_hour - cost) * group.fleet_hours_per_year,
        failures_per_hour=result.failures_per_hour,
        stops_per_hour=result.stops_per_hour,
        downtime_fraction=float(downtime_fraction(np.array(result.downtime_per_hour))),
    )
