"""Lane's (1987) model: J = outage rate x share x mean duration, and A = 1 / (1 + sum of J)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wearline.schemas.errors import UsageError
from wearline.schemas.settings.returns import LaneParameters
from wearline.schemas.terms import LANE_TABLE, ModeFacts

# By the names of `LaneParameters`. An array holds many draws; NaN or absence means not known.
Values = Mapping[str, ArrayLike]

_E, _R = "indicated_share", "right_indication_share"
_C, _M, _A = "repair_share_if_right", "repair_share_if_wrong", "repair_share_if_unindicated"
DURATIONS = {
    "reset_okay": ("reset_hours",),
    "cannot_justify": ("cannot_justify_hours",),
    "false_alarm": ("false_alarm_hours",),
    "assisted_repair": ("assisted_repair_hours",),
    "misled_repair": ("misled_diagnosis_hours", "misled_repair_hours"),
    "manual_repair": ("manual_diagnosis_hours", "manual_repair_hours"),
}


def _path(facts: ModeFacts) -> tuple[tuple[str, bool], ...]:
    """The shares that lead to a mode, and whether each or its complement is taken."""
    if not facts.indicated:
        return (_E, False), (_A, bool(facts.repaired))
    is_right = bool(facts.indication_correct)
    return (_E, True), (_R, is_right), (_C if is_right else _M, bool(facts.repaired))


_PATHS = {mode: _path(facts) for mode, facts in LANE_TABLE.items()}


class CannotPriceError(UsageError):
    """Lane's parameters are incomplete, or do not fit the availability."""


@dataclass(frozen=True)
class AvailabilityReturn:
    """A change to one component, with the rest of the asset held."""

    availability_before: float
    availability_after: float
    gain: float
    j_before: float
    j_after: float
    j_rest: float


def downtime_by_mode(parameters: LaneParameters) -> dict[str, float]:
    """Each mode's J: hours down for each hour up."""
    return {mode: float(j) for mode, j in _downtimes(parameters.stated()).items()}


def availability_return(
    availability: float, before: LaneParameters, after: LaneParameters
) -> AvailabilityReturn:
    """A after minus A before. What `after` leaves out stays as `before`.

    The rest of the asset is held at J_u = 1/A - 1 - J before. (The paper's eq. 14 prints +1.)
    """
    j_before = float(total_downtime(before.stated()))
    j_after = float(total_downtime(changed(before.stated(), after)))
    return return_between(availability, j_before, j_after)


def return_between(availability: float, j_before: float, j_after: float) -> AvailabilityReturn:
    if not 0 < availability <= 1:
        raise CannotPriceError(f"An availability is above 0 and at most 1, not {availability}.")
    j_rest = 1 / availability - 1 - j_before
    if j_rest < -1e-9:
        raise CannotPriceError(
            f"The component alone (J = {j_before:.4g}) is down for longer than an availability of "
            f"{availability:.6g} allows. Check the outage rate and the durations before the change."
        )
    j_rest = max(j_rest, 0.0)
    after = 1 / (1 + j_rest + j_after)
    return AvailabilityReturn(availability, after, after - availability, j_before, j_after, j_rest)


def shares_from_counts(counts: Values) -> dict[str, np.ndarray]:
    """Lane's e, r, c, m and a from the number of outages in each mode. NaN where 0 of 0."""
    taken: dict[str, ArrayLike] = dict.fromkeys((_E, _R, _C, _M, _A), 0.0)
    reached = taken.copy()
    for mode, path in _PATHS.items():
        count = np.asarray(counts.get(mode, 0), float)
        for share, is_taken in path:
            reached[share] = np.add(reached[share], count)
            taken[share] = np.add(taken[share], count * is_taken)
    with np.errstate(invalid="ignore"):
        return {share: np.divide(taken[share], reached[share]) for share in taken}


def changed(values: Values, change: LaneParameters) -> Values:
    """`values` with the parameters that `change` states put in their place."""
    stated = change.stated()
    if not stated:
        return values
    # A whole stands for its parts only while none of them changes.
    wholes = {mode for mode, parts in DURATIONS.items() if stated.keys() & set(parts)}
    wholes.add("downtime_per_uptime")
    return {**{name: v for name, v in values.items() if name not in wholes}, **stated}


def total_downtime(values: Values) -> np.ndarray:
    """The component's J. A mode's name may give its mean duration where the parts are unknown."""
    if "downtime_per_uptime" in values:
        return np.asarray(values["downtime_per_uptime"], float)
    return np.asarray(sum(_downtimes(values).values()))


def _downtimes(values: Values) -> dict[str, np.ndarray]:
    missing: dict[str, None] = {}

    def value(name: str) -> np.ndarray:
        found = np.asarray(values.get(name, np.nan), float)
        if np.isnan(found).any():
            missing[name] = None
            return np.asarray(0.5)  # keeps both branches alive, so that all gaps are named at once
        return found

    downtimes = {}
    for mode, path in _PATHS.items():
        rate = value("outage_rate_per_hour")
        # A parameter is needed only if outages reach it.
        for name, is_taken in path:
            if rate.any():
                rate = rate * (value(name) if is_taken else 1 - value(name))
        if rate.any():
            parts = (mode,) if mode in values else DURATIONS[mode]
            rate = rate * sum(value(part) for part in parts)
        downtimes[mode] = rate
    if missing:
        raise CannotPriceError(f"Lane's model needs a value for {', '.join(missing)}.")
    return downtimes
