"""What moved since the last published plan, and why."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from wearline.transforms.messages.pm.reasons import Row, hours
from wearline.transforms.pm.inputs import KEY

COLUMNS = [*KEY, "subject", "old_value", "new_value", "cause"]
# Inputs that can move a plan, by what a planner calls them.
_INPUTS = {
    "planned_cost": "cost of a PM",
    "failure_cost": "cost of a failure",
    "visit_cost": "cost of a visit",
    "improvement_factor": "improvement factor",
    "mandated_interval_hours": "mandated interval in hours",
    "useful_life_hours": "useful life in hours",
    "reliability_target": "reliability target",
}
PREVIOUS_NUMBERS = (
    *("interval_hours", "comi", "base_interval_hours", "visit_interval_hours"),
    *("failures", "weibull_shape", "weibull_scale_hours", "call_interval_hours", "cost_ratio"),
    *_INPUTS,
)

_OUTCOMES = {
    "mandate": "The mandated interval sets the plan.",
    "reliability_target": "The reliability target sets the interval.",
    "saving_uncertain": "The saving no longer holds across the bounds of the fit.",
    "saving_too_small": "PM no longer saves enough.",
    "doubtful_wear_out": "Something other than age may explain the failures.",
    "no_evidence": "The log cannot show whether it wears out.",
    "no_wear_out": "The log does not show wear-out.",
    "prior_only": "The inspection follows the expected life and the type's base interval.",
}


def align(previous: pd.DataFrame | None, table: pd.DataFrame) -> pd.DataFrame:
    """The last plan with one row for each of today's groups; empty where a group is new."""
    columns = [*KEY, "policy", "basis", "objective", *PREVIOUS_NUMBERS]
    known = (table[KEY] if previous is None else previous).reindex(columns=columns)
    aligned = table[KEY].merge(known.astype(dict.fromkeys(KEY, object)), how="left", on=KEY)
    return aligned.astype(dict.fromkeys(PREVIOUS_NUMBERS, float))


def change_table(rows: pd.DataFrame, previous: pd.DataFrame | None) -> pd.DataFrame:
    """One row for each policy or interval that differs. A first run has none."""
    if previous is None or previous.empty:
        return pd.DataFrame(columns=COLUMNS, dtype="string")
    old = align(previous, rows)
    same_policy = old["policy"].fillna("run_to_failure") == rows["policy"]
    same_interval = np.isclose(old["interval_hours"], rows["interval_hours"], equal_nan=True)
    moved = ~(same_policy & same_interval)
    pairs = zip(old[moved].itertuples(), rows[moved].itertuples(), strict=True)
    found = [_change(before, now) for before, now in pairs]
    gone = previous.merge(rows[KEY], how="left", on=KEY, indicator="found")
    gone = gone[gone["found"].eq("left_only") & gone["policy"].ne("run_to_failure")]
    found += [
        (row.asset_type, row.component, "policy", _plan(row), None, "The component is gone.")
        for row in gone.itertuples()
    ]
    return pd.DataFrame(found, columns=COLUMNS, dtype="string").sort_values(KEY, ignore_index=True)


def _change(old: Row, new: Row) -> tuple[str | None, ...]:
    key = (new.asset_type, new.component)
    if not isinstance(old.policy, str):
        return (*key, "policy", None, _plan(new), "The component is new.")
    cause = " ".join(_causes(old, new)) or "The bounds of the fit, a duration or a setting changed."
    if old.policy != new.policy:
        return (*key, "policy", _plan(old), _plan(new), cause)
    values = hours(old.interval_hours), hours(new.interval_hours)
    if values[0] == values[1]:
        values = f"{old.interval_hours:,.2f} h", f"{new.interval_hours:,.2f} h"
    return (*key, "interval", *values, cause)


def _plan(row: Row) -> str:
    if math.isnan(row.interval_hours):
        return str(row.policy)
    return f"{row.policy} at {hours(row.interval_hours)}"


def _causes(old: Row, new: Row) -> Iterator[str]:
    if isinstance(old.basis, str) and old.basis != new.basis:
        yield f"The basis went from {old.basis} to {new.basis}."
    if abs(new.failures - old.failures) > 0:
        yield f"Failures on record went from {old.failures:,.0f} to {new.failures:,.0f}."
    if abs(new.weibull_shape / old.weibull_shape - 1) > 0.01:
        yield f"The shape went from {old.weibull_shape:.2f} to {new.weibull_shape:.2f}."
    if abs(new.weibull_scale_hours / old.weibull_scale_hours - 1) > 0.01:
        scales = hours(old.weibull_scale_hours), hours(new.weibull_scale_hours)
        yield f"The scale went from {scales[0]} to {scales[1]}."
    if isinstance(old.objective, str) and old.objective != new.objective:
        yield f"The objective went from {old.objective} to {new.objective}."
    inputs = _INPUTS | ({"cost_ratio": "assumed cost ratio"} if new.costs_assumed else {})
    if "first_call_after" in (old.policy, new.policy):
        inputs = inputs | {"call_interval_hours": "time between calls in hours"}
    for name, label in inputs.items():
        before, now = (_figure(getattr(row, name)) for row in (old, new))
        if before != now:
            yield f"The {label} went from {before} to {now}."
    visits = [row.visit_interval_hours for row in (old, new)]
    if not np.isclose(visits[0], visits[1], equal_nan=True):
        before, now = ("none" if math.isnan(value) else f"every {hours(value)}" for value in visits)
        yield f"Its shared visits went from {before} to {now}."
    if new.decided_by in _OUTCOMES:
        yield _OUTCOMES[new.decided_by]


def _figure(value: float) -> str:
    if math.isnan(value):
        return "unknown"
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
