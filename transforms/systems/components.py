"""Each component's curves from new, without PM and under its recommended policy."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from wearline.transforms.numerics.arrays import Flags, Floats, slices
from wearline.transforms.pm.policies import age_replacement as renewal
from wearline.transforms.pm.policies.imperfect_pm import (
    imperfect_pm_reliability,
    minimal_repair_failures,
)
from wearline.transforms.systems.curves import GRID, Curves
from wearline.transforms.systems.hierarchy import numbers, texts
from wearline.transforms.systems.renewals import later_failures, lattice_hours

PLANNED_POLICIES = ("age_replacement", "first_call_after", "periodic")
_COMPONENTS_AT_ONCE = 256


def is_planned(components: pd.DataFrame) -> Flags:
    """An inspection is no part of this: no model says what it would find."""
    return pd.Series(texts(components, "policy")).isin(PLANNED_POLICIES).to_numpy()


def component_curves(components: pd.DataFrame, horizon_hours: Floats) -> list[Curves]:
    """One result for each row, in operating hours up to that row's horizon.

    Rows have `shape`, `scale_hours`, `repair`, `down_hours` (of one failure), and of the plan
    `policy`, `interval_hours`, `improvement_factor`, `call_interval_hours` and `pm_down_ratio`
    (planned downtime for each operating hour, which is spread evenly).
    """
    hours = horizon_hours[:, None] * GRID
    shape, scale = numbers(components, "shape"), numbers(components, "scale_hours")
    policy, interval = texts(components, "policy"), numbers(components, "interval_hours")
    calls = numbers(components, "call_interval_hours")
    stated_factor = np.nan_to_num(numbers(components, "improvement_factor"), nan=1.0)
    factor = np.where(policy == "periodic", stated_factor, 1.0)
    # At a constant failure rate the hazard is the whole story, whatever is done to the part.
    ages, is_minimal = shape != 1, texts(components, "repair") == "minimal"

    hazard = _hazard(hours, shape[:, None], scale[:, None])
    reliability, failures = np.stack([np.exp(-hazard)] * 2, axis=1), np.stack([hazard] * 2, axis=1)

    rows = ages & ~is_minimal
    life = shape[rows], scale[rows]
    _, counted = _renewed(hours[rows], _survival, life, renewal.mean_life_hours(*life))
    failures[rows] = counted[:, None]

    rows = ages & is_minimal & is_planned(components)
    if rows.any():
        plan = (values[rows, None] for values in (shape, scale, interval, factor))
        failures[rows, 1] = minimal_repair_failures(hours[rows], *plan)
        reliability[rows, 1] = np.exp(-failures[rows, 1])

    for name, survival, cycle_of, last in (
        ("age_replacement", imperfect_pm_reliability, _age_cycle, factor),
        ("periodic", imperfect_pm_reliability, renewal.imperfect_pm_cycle, factor),
        ("first_call_after", renewal.first_call_reliability, renewal.first_call_cycle, calls),
    ):
        rows = ages & ~is_minimal & (policy == name)
        if rows.any():
            terms = shape[rows], scale[rows], interval[rows], last[rows]
            cycle = cycle_of(*terms)
            between = cycle.hours / np.maximum(cycle.failures, 1e-100)
            reliability[rows, 1], failures[rows, 1] = _renewed(
                hours[rows], survival, terms, between
            )

    # PM cannot harm a part that wears, though the numerical solution can say so by a hair.
    reliability[shape > 1, 1] = reliability[shape > 1].max(axis=1)

    rates = np.maximum(np.diff(failures), 0) / np.diff(hours)[:, None]
    down_ratio = rates * numbers(components, "down_hours")[:, None, None]
    planned_ratio = np.where(is_planned(components), numbers(components, "pm_down_ratio"), 0)
    down_ratio[:, 1] += planned_ratio[:, None]
    return [Curves(*pair) for pair in zip(reliability, down_ratio, strict=True)]


def _renewed(
    hours: Floats, survival: Callable[..., Floats], terms: tuple[Floats, ...], mean_hours: Floats
) -> tuple[Floats, Floats]:
    """Reliability and expected failures, where a failure starts part and plan afresh."""
    reliability, later = np.empty((2, *hours.shape))
    for rows in slices(len(hours), _COMPONENTS_AT_ONCE):
        lattice = lattice_hours(hours[rows, -1], mean_hours[rows])
        both = survival(np.hstack([hours[rows], lattice]), *(each[rows, None] for each in terms))
        reliability[rows], on_lattice = np.split(both, [len(GRID)], axis=1)
        later[rows] = later_failures(hours[rows], lattice, on_lattice, mean_hours[rows])
    return reliability, 1 - reliability + later


def _hazard(hours: Floats, shape: Floats, scale: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return np.minimum((hours / scale) ** shape, 1e100)


def _survival(hours: Floats, shape: Floats, scale: Floats) -> Floats:
    return np.exp(-_hazard(hours, shape, scale))


def _age_cycle(shape: Floats, scale: Floats, interval: Floats, _: Floats) -> renewal.Cycle:
    return renewal.age_replacement_cycle(shape, scale, interval)
