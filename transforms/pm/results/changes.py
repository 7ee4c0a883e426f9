"""What moved since the last published plan, and why."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from wearline.transforms.messages.pm import changes as said
from wearline.transforms.pm.inputs import KEY

COLUMNS = [*KEY, "subject", "old_value", "new_value", "cause"]
# The fit moves a little every night.
_LEAST_FIT_MOVE, _LEAST_MOVE = 0.01, 0.001


@dataclass(frozen=True)
class _Plan:
    """A recommendation, with the inputs that can move it."""

    asset_type: str
    component: str
    policy: str
    basis: str
    objective: str
    interval_hours: float
    comi: float
    base_interval_hours: float
    visit_interval_hours: float
    failures: float
    weibull_shape: float
    weibull_scale_hours: float
    call_interval_hours: float
    cost_ratio: float
    planned_cost: float
    failure_cost: float
    visit_cost: float
    improvement_factor: float
    mandated_interval_hours: float
    useful_life_hours: float
    reliability_target: float

    @classmethod
    def rows(cls, table: pd.DataFrame) -> Iterator["_Plan"]:
        return map(cls, *(table[name].tolist() for name in _FIELDS))

    @property
    def in_short(self) -> str:
        return said.plan_in_short(self.policy, self.interval_hours)


_FIELDS = [field.name for field in fields(_Plan)]
_NUMBERS = [field.name for field in fields(_Plan) if field.type is float]
_GIVEN = _FIELDS[_FIELDS.index("planned_cost") :]


def align(previous: pd.DataFrame | None, table: pd.DataFrame) -> pd.DataFrame:
    """The last plan with one row for each of today's groups; empty where a group is new."""
    known = (table[KEY][:0] if previous is None else previous).reindex(columns=_FIELDS)
    places = {key: at for at, key in enumerate(known[KEY].itertuples(index=False, name=None))}
    rows = [places.get(key, -1) for key in table[KEY].itertuples(index=False, name=None)]

    def aligned(name: str) -> np.ndarray:
        values = known[name].to_numpy(float if name in _NUMBERS else object, na_value=np.nan)
        return np.append(values, np.nan)[rows]

    columns = {name: table[name].to_numpy() if name in KEY else aligned(name) for name in _FIELDS}
    return pd.DataFrame(columns)


def change_table(rows: pd.DataFrame, previous: pd.DataFrame | None) -> pd.DataFrame:
    """One row for each policy or interval that differs. A first run has none."""
    if previous is None or previous.empty:
        return pd.DataFrame(columns=COLUMNS, dtype="string")
    old = align(previous, rows)
    same_policy = old["policy"].fillna("run_to_failure") == rows["policy"]
    same_interval = np.isclose(old["interval_hours"], rows["interval_hours"], equal_nan=True)
    moved = ~(same_policy & same_interval)
    plans = _Plan.rows(old[moved]), _Plan.rows(rows[moved]), rows["decided_by"][moved]
    found = list(map(_change, *plans))
    gone = previous.merge(rows[KEY], how="left", on=KEY, indicator="found")
    gone = gone[gone["found"].eq("left_only") & gone["policy"].ne("run_to_failure")]
    found += [
        (plan.asset_type, plan.component, "policy", plan.in_short, None, said.COMPONENT_GONE)
        for plan in _Plan.rows(align(previous, gone))
    ]
    return pd.DataFrame(found, columns=COLUMNS, dtype="string").sort_values(KEY, ignore_index=True)


def _change(old: _Plan, new: _Plan, decided_by: str) -> tuple[str | None, ...]:
    key = (new.asset_type, new.component)
    if pd.isna(old.policy):
        return (*key, "policy", None, new.in_short, said.COMPONENT_NEW)
    causes = [moved.sentence() for moved in _moved_inputs(old, new)]
    cause = " ".join([*causes, said.GROUNDS.get(decided_by, "")]).strip() or said.CAUSE_UNKNOWN
    if old.policy != new.policy:
        return (*key, "policy", old.in_short, new.in_short, cause)
    return (*key, "interval", *said.intervals_apart(old.interval_hours, new.interval_hours), cause)


def _moved_inputs(old: _Plan, new: _Plan) -> Iterator[said.InputMoved]:
    for name in ("basis", "objective"):
        if isinstance(before := getattr(old, name), str) and before != getattr(new, name):
            yield said.InputMoved(name, before, getattr(new, name))
    for name, least in (
        ("failures", 0),
        ("weibull_shape", _LEAST_FIT_MOVE),
        ("weibull_scale_hours", _LEAST_FIT_MOVE),
    ):
        if abs(getattr(new, name) - getattr(old, name)) > least * getattr(old, name):
            yield said.InputMoved(name, getattr(old, name), getattr(new, name))
    on_ratio = math.isnan(new.planned_cost + new.failure_cost)
    at_calls = "first_call_after" in (old.policy, new.policy)
    others = ["cost_ratio"] * on_ratio + ["call_interval_hours"] * at_calls
    for name in (*_GIVEN, *others, "visit_interval_hours"):
        before, now = getattr(old, name), getattr(new, name)
        if not np.isclose(before, now, _LEAST_MOVE, equal_nan=True):
            yield said.InputMoved(name, before, now)
