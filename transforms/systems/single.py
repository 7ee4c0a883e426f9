"""One system's structure, applied to chances that a Python user has worked out."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from wearline.schemas.errors import UsageError
from wearline.schemas.text import some_of
from wearline.transforms.numerics.arrays import Floats
from wearline.transforms.systems.cut_sets import cut_set_chance, esary_proschan, minimal
from wearline.transforms.systems.structures import REDUNDANCIES, Structure

Redundancy = Literal["series", "parallel", "k_of_n", "standby"]

# Cold standby compares each time with every earlier one.
MOST_STANDBY_POINTS = 3000


def system_reliability(
    members: Sequence[ArrayLike],
    redundancy: Redundancy = "series",
    *,
    required_units: int | None = None,
    switch_reliability: float = 1.0,
    hours: ArrayLike | None = None,
) -> Floats:
    """The chance that a system of independent members works, where none is repaired.

    Each member is a reliability, or an array of them over time. The result can be a member of a
    larger system. `standby` runs the members one after another, and needs the `hours`, rising
    from 0, at which their reliabilities are given.
    """
    chances = _chances(members)
    structure = _structure(redundancy, required_units, switch_reliability, len(chances))
    times = np.asarray([] if hours is None else hours, dtype=float)
    if redundancy == "standby":
        fits = times.shape == chances.shape[1:] and 2 <= times.size <= MOST_STANDBY_POINTS
        if not (fits and times.ndim == 1 and times[0] == 0 and (np.diff(times) > 0).all()):
            raise UsageError(
                f"standby needs `hours`: 2 to {MOST_STANDBY_POINTS} times that rise from 0, and "
                "each member's reliability at each of them."
            )
    return structure.reliability(chances, times)


def system_availability(
    members: Sequence[ArrayLike],
    redundancy: Redundancy = "series",
    *,
    required_units: int | None = None,
    switch_reliability: float = 1.0,
) -> Floats:
    """The long-run availability of a system whose members are each repaired on their own.

    For `standby`, give each member's availability as if it were always on duty.
    """
    chances = _chances(members)
    structure = _structure(redundancy, required_units, switch_reliability, len(chances))
    return structure.availability(chances)


def cut_set_reliability(
    members: Mapping[str, ArrayLike],
    cut_sets: Iterable[Iterable[str]],
    method: Literal["exact", "esary_proschan"] = "exact",
) -> Floats:
    """The chance that no cut set has wholly failed, from each named member's reliability.

    `esary_proschan` is the product over cut sets of 1 - (product of unreliabilities): a lower
    bound, for sets too entangled for `exact`.
    """
    if method not in ("exact", "esary_proschan"):
        raise UsageError(f'method is "{method}"; use "exact" or "esary_proschan".')
    named = [{names} if isinstance(names, str) else set(names) for names in cut_sets]
    if not named or not all(named):
        raise UsageError("Give at least one cut set, and at least one member in each.")
    if unknown := set().union(*named) - members.keys():
        raise UsageError(
            f"The cut sets name unknown members: {some_of(sorted(map(str, unknown)))}."
        )
    position = {name: index for index, name in enumerate(members)}
    sets = minimal([position[name] for name in names] for names in named)
    chances = _chances(list(members.values()))
    if method == "esary_proschan":
        return esary_proschan(chances, sets)
    result = cut_set_chance(chances, sets)
    if not result.is_exact:
        raise UsageError('These cut sets are too entangled; use method="esary_proschan".')
    return result.works


def _chances(members: Sequence[ArrayLike]) -> Floats:
    rule = "Give at least one member, each a number from 0 to 1 or equally long arrays of them."
    try:
        chances = np.stack(np.broadcast_arrays(*(np.asarray(m, dtype=float) for m in members)))
    except (TypeError, ValueError):
        raise UsageError(rule) from None
    if not ((chances >= 0) & (chances <= 1)).all():
        raise UsageError(rule)
    return chances


def _structure(redundancy: str, required: int | None, switch: float, members: int) -> Structure:
    if redundancy not in REDUNDANCIES:
        raise UsageError(f'redundancy is "{redundancy}"; use one of {some_of(REDUNDANCIES)}.')
    if not 0 <= switch <= 1:
        raise UsageError("switch_reliability must be from 0 to 1.")
    if required is not None and (required < 1 or required % 1):
        raise UsageError("required_units must be a whole number, 1 or more.")
    structure = Structure(redundancy, None if required is None else int(required), switch)
    if fault := structure.fault(members):
        raise UsageError(f"This structure cannot be used: {fault.sentence()}.")
    return structure
