"""A seeded simulation of parts that may be changed together (King and Thompson's linking).

Many assets are run side by side, each stepping from one stop to the next. A stop is a failure,
a planned change at a set age, or a call for another reason that finds a part past its threshold.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wearline.schemas.errors import UsageError
from wearline.transforms.numerics.arrays import Floats
from wearline.transforms.pm.policies.age_replacement import mean_life_hours


@dataclass(frozen=True)
class LinkedPart:
    """A part with a Weibull life. An infinite shape gives it a fixed life."""

    shape: float
    scale_hours: float
    planned_cost: float = 0.0
    failure_cost: float = 0.0
    replace_at_hours: float = np.inf
    """The age at which it gets a planned stop of its own."""
    threshold_hours: float = np.inf
    """The age past which it is changed at any call."""
    visit_cost: float = 0.0
    """What its planned stop costs besides the part."""
    planned_hours: float = 0.0
    failure_hours: float = 0.0


@dataclass(frozen=True)
class LinkedResult:
    """Long-run rates for one asset. Downtime is over operating time, one job after another."""

    cost_per_hour: float
    cost_error_per_hour: float
    downtime_per_hour: float
    downtime_error_per_hour: float
    failures_per_hour: float
    stops_per_hour: float
    """Failures and planned stops; calls for other reasons are not counted."""
    mean_gap_hours: float
    median_gap_hours: float
    gap_variation: float
    """Standard deviation of the gaps between stops over their mean: 1 if exponential."""


def simulate_linked(
    parts: Sequence[LinkedPart],
    link_share: float = np.inf,
    call_interval_hours: float = np.inf,
    *,
    assets: int = 200,
    stops: int = 200,
    seed: int = 0,
) -> LinkedResult:
    """Simulate `assets` assets for `stops` stops each, after a warm-up of half as many.

    Whenever one part is changed, so is every other that is past `link_share` of its replacement
    age or threshold (of its mean life, if it has neither): 0 changes them all, and infinity none.
    Errors are standard errors across the assets.
    """
    _check(parts, link_share, call_interval_hours, assets, stops)
    shape, scale, planned_cost, failure_cost, replace_at, threshold, trip, planned, repair = (
        np.array([[getattr(part, name)] for part in parts], dtype=float)
        for name in LinkedPart.__dataclass_fields__
    )
    reference = np.minimum(replace_at, threshold)
    link_age = link_share * np.where(np.isinf(reference), mean_life_hours(shape, scale), reference)
    random = np.random.default_rng(seed)
    size = (len(parts), assets)
    age, life = np.zeros(size), scale * random.standard_exponential(size) ** (1 / shape)
    totals, gaps = np.zeros((4, assets)), np.empty((stops, assets))
    for stop in range(-(stops // 2), stops):
        left = np.minimum(life, replace_at) - age
        # Calls have no memory, so those before any threshold is passed can be skipped.
        to_call = np.maximum((threshold - age).min(axis=0), 0)
        to_call += call_interval_hours * random.standard_exponential(assets)
        gap = np.minimum(left.min(axis=0), to_call)
        age += gap
        due = left <= gap * (1 + 1e-12)
        failed = due & (life <= replace_at)
        is_call = failed.any(axis=0) | (to_call <= gap)
        changed = due | (age >= link_age) | (is_call & (age >= threshold))
        early = changed & ~failed
        if stop >= 0:
            gaps[stop] = gap
            visit = (trip * (due & ~is_call)).max(axis=0)
            totals[0] += (failure_cost * failed + planned_cost * early).sum(axis=0) + visit
            totals[1] += (repair * failed + planned * early).sum(axis=0)
            totals[2] += failed.sum(axis=0)
            totals[3] += due.any(axis=0)
        part = np.nonzero(changed)[0]
        age[changed] = 0
        life[changed] = scale[part, 0] * random.standard_exponential(part.size) ** (
            1 / shape[part, 0]
        )
    return _summarise(totals, gaps)


def _summarise(totals: Floats, gaps: Floats) -> LinkedResult:
    hours = gaps.sum(axis=0)
    rates = totals.sum(axis=1) / hours.sum()
    residuals = totals - rates[:, None] * hours
    errors = residuals.std(axis=1, ddof=1) / np.sqrt(hours.size) / hours.mean()
    return LinkedResult(
        cost_per_hour=float(rates[0]),
        cost_error_per_hour=float(errors[0]),
        downtime_per_hour=float(rates[1]),
        downtime_error_per_hour=float(errors[1]),
        failures_per_hour=float(rates[2]),
        stops_per_hour=float(rates[3]),
        mean_gap_hours=float(gaps.mean()),
        median_gap_hours=float(np.median(gaps)),
        gap_variation=float(gaps.std() / gaps.mean()),
    )


def _check(
    parts: Sequence[LinkedPart], link_share: float, calls: float, assets: int, stops: int
) -> None:
    rules = {
        "give at least one part": len(parts) > 0,
        "each part needs a shape, a finite scale_hours and a replace_at_hours above 0": all(
            part.shape > 0 and 0 < part.scale_hours < np.inf and part.replace_at_hours > 0
            for part in parts
        ),
        "threshold_hours must be above 0": all(part.threshold_hours > 0 for part in parts),
        "link_share must be 0 or more, and call_interval_hours above 0": link_share >= 0
        and calls > 0,
        "assets and stops must be at least 2": min(assets, stops) >= 2,
    }
    for rule, holds in rules.items():
        if not holds:
            raise UsageError(f"Cannot simulate: {rule}.")
