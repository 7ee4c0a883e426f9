"""Failures seen, and failures that the life models expected, in periods of the past."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from wearline.transforms.forecast.hazard import hazard_to
from wearline.transforms.forecast.inputs import Fleet, GroupModels, Pieces, ratio, sum_by
from wearline.transforms.numerics.arrays import Flags, Floats, Ints

_LONGEST_RECENT_PERIOD_HOURS = 30 * 24.0
_RECENT_PERIODS = 10
_GROWTH = 1.4
_UNITS_AT_ONCE = 1024


@dataclass(frozen=True)
class ObservedExpected:
    """A row for each series and a column for each period, oldest first."""

    seen: Floats
    expected: Floats

    def by(self, owner: Ints, size: int) -> "ObservedExpected":
        return ObservedExpected(sum_by(owner, self.seen, size), sum_by(owner, self.expected, size))


def period_edges(span_hours: float) -> Floats:
    """Edges from -span to 0: short equal periods lately, and ever longer ones before them."""
    width = min(_LONGEST_RECENT_PERIOD_HOURS, span_hours / (2 * _RECENT_PERIODS))
    edges = [0.0]
    while edges[-1] + 1.5 * width < span_hours:
        edges.append(edges[-1] + width)
        if len(edges) > _RECENT_PERIODS:
            width *= _GROWTH
    return -np.array([*edges, span_hours])[::-1]


def tally_units(fleet: Fleet, edges: Floats) -> ObservedExpected:
    """Tally each unit, from the time when its asset was discovered until it left.

    An asset known only from the log is there because it had an event, and may not have existed
    long before it. So that event and the time up to it say nothing of the asset's rate.
    """
    shape = (len(fleet.units.asset), len(edges) - 1)
    seen, expected = np.zeros(shape), np.zeros(shape)
    for first in range(0, shape[0], _UNITS_AT_ONCE):
        units = slice(first, first + _UNITS_AT_ONCE)
        pieces = fleet.pieces.take(slice(*fleet.pieces.unit.searchsorted([first, units.stop])))
        for table, (unit, period, amount) in (
            (seen[units], _failures(fleet, pieces, edges)),
            (expected[units], _hazards(fleet, pieces, edges)),
        ):
            cell = (unit - first) * shape[1] + period
            table[:] = sum_by(cell, amount, table.size).reshape(table.shape)
    return ObservedExpected(seen, expected)


def _passed(edges: Floats, at: Floats, is_before: np.ufunc = np.less) -> Ints:
    """How many edges lie before each time. They are so few that a search would be slower."""
    return is_before(edges[:, None], at).view(np.uint8).sum(axis=0, dtype=np.uint8).astype(np.int64)


def _failures(fleet: Fleet, pieces: Pieces, edges: Floats) -> tuple[Ints, Ints, Floats]:
    discovered_at = fleet.assets.discovered_at[fleet.units.asset[pieces.unit]]
    counted = pieces.failed & (pieces.ended_at > discovered_at)
    return pieces.unit, _passed(edges[1:-1], pieces.ended_at), counted.astype(float)


def _hazards(fleet: Fleet, pieces: Pieces, edges: Floats) -> tuple[Ints, Ints, Floats]:
    """Cumulative hazard of each piece in each period. Age is taken to grow evenly in a piece."""
    asset = fleet.units.asset[pieces.unit]
    start = np.maximum(pieces.started_at, fleet.assets.discovered_at[asset])
    end = np.minimum(pieces.ended_at, fleet.assets.left_at[asset])
    first = _passed(edges[1:-1], start, np.less_equal)
    parts = np.where(end > start, _passed(edges[1:-1], end) - first + 1, 0)

    each = partial(np.take, indices=np.repeat(np.arange(parts.size), parts))
    period = np.arange(parts.sum()) + each(first - (np.cumsum(parts) - parts))
    pace = each(ratio(pieces.exit_hours - pieces.entry_hours, pieces.ended_at - pieces.started_at))
    entry_hours, started_at = each(pieces.entry_hours), each(pieces.started_at)
    hazard = _hazard_between(
        fleet.lives,
        each(fleet.units.group[pieces.unit]),
        each(pieces.age_known),
        entry_hours + (np.maximum(each(start), edges[period]) - started_at) * pace,
        entry_hours + (np.minimum(each(end), edges[period + 1]) - started_at) * pace,
    )
    return each(pieces.unit), period, hazard


def _hazard_between(
    lives: GroupModels, group: Ints, known: Flags, entry_hours: Floats, exit_hours: Floats
) -> Floats:
    hazard = np.nan_to_num(lives.rate_per_hour[group]) * (exit_hours - entry_hours)
    ages = np.flatnonzero(np.isfinite(lives.shape[group]) & (known | ~lives.is_minimal[group]))
    model = lives.life[group[ages]], known[ages]
    hazard[ages] = hazard_to(exit_hours[ages], *model) - hazard_to(entry_hours[ages], *model)
    return hazard.clip(0)
