"""Provisional inspections for components that are known only from a prior."""

import numpy as np

from wearline.transforms.numerics.arrays import Floats
from wearline.transforms.pm.components import Rows, least_by
from wearline.transforms.pm.optimise.options import TOLERANCE


def inspection_grid(
    type_code: Rows,
    limit_hours: Floats,
    work_base_hours: Floats,
    previous_base_hours: Floats,
    previous_comi: Floats,
    change_pct: float,
) -> tuple[Floats, Floats]:
    """Each type's base interval, and the largest CoMI of each component to be inspected.

    `limit_hours` is the lesser of mean life and useful life, and NaN for other components. The
    base is at most the shortest limit. Where the type has timed work it divides that work's base
    evenly, so that a guess never moves work that rests on evidence. A prior drifts every night,
    so the previous base and CoMI stand while they are allowed and nearly as long.
    """
    shortest = least_by(type_code, limit_hours)
    divided = work_base_hours / np.ceil(work_base_hours / shortest * (1 - TOLERANCE))
    base = np.where(np.isnan(work_base_hours), shortest, divided)
    near = 1 - change_pct / 100
    old = least_by(type_code, previous_base_hours)
    parts = work_base_hours / old
    divides = np.isnan(work_base_hours) | (
        np.abs(parts / np.maximum(np.round(parts), 1) - 1) < 1e-12
    )
    base = np.where(divides & (old <= shortest) & (old >= near * base), old, base)
    comi = np.floor(limit_hours / base * (1 + TOLERANCE))
    stands = (base == old) & (previous_comi <= comi) & (previous_comi >= near * comi)
    return base, np.where(stands, previous_comi, comi)
