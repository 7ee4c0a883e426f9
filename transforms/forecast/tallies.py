"""Failures seen, and failures that the life models expected, in periods of the past."""

from dataclasses import dataclass

import numpy as np

from transforms.forecast.hazard import hazard_to
from transforms.forecast.inputs import Fleet, Floats, Ints, ratio, sum_by

_LONGEST_RECENT_PERIOD_HOURS = 30 * 24.0
_RECENT_PERIODS = 10
_GROWTH = 1.4


@dataclass(frozen=True)
class Tally:
    """A row for each series and a column for each period, oldest first."""

    seen: Floats
    expected: Floats

    def by(self, owner: Ints, size: int) -> "Tally":
        return Tally(sum_by(owner, self.seen, size), sum_by(owner, self.expected, size))


def period_edges(span_hours: float) -> Floats:
    """Edges from -span to 0: short equal periods lately, and ever longer ones before them."""
    width = min(_LONGEST_RECENT_PERIOD_HOURS, span_hours / (2 * _RECENT_PERIODS))
    edges = [0.0]
    while edges[-1] + 1.5 * width < span_hours:
        edges.append(edges[-1] + width)
        if len(edges) > _RECENT_PERIODS:
            width *= _GROWTH
    return -np.array([*edges, span_hours])[::-1]


def tally_units(fleet: Fleet, edges: Floats) -> Tally:
    """Tally each unit, from the time when its asset was discovered.

    An asset known only from the log is there because it had an event, and may not have existed
    long before it. So that event and the time up to it say nothing of the asset's rate.
    """
    units, pieces = fleet.units, fleet.pieces
    shape = (len(units.asset), len(edges) - 1)
    discovered_at = fleet.assets.discovered_at[units.asset]
    counted = pieces.failed & (pieces.ended_at > discovered_at[pieces.unit])
    period = np.searchsorted(edges[1:-1], pieces.ended_at[counted])
    seen = np.bincount(pieces.unit[counted] * shape[1] + period, minlength=shape[0] * shape[1])
    return Tally(seen.reshape(shape).astype(float), _expected(fleet, edges, discovered_at))


def _expected(fleet: Fleet, edges: Floats, discovered_at: Floats) -> Floats:
    """Cumulative hazard in each period. Age is taken to grow evenly through a piece."""
    pieces, periods = fleet.pieces, len(edges) - 1
    start = np.maximum(pieces.started_at, discovered_at[pieces.unit])
    first = np.searchsorted(edges[1:-1], start, side="right")
    last = np.searchsorted(edges[1:-1], pieces.ended_at)
    parts = np.where(pieces.ended_at > start, last - first + 1, 0)
    piece = np.repeat(np.arange(len(parts)), parts)
    period = np.arange(len(piece)) + (first - (np.cumsum(parts) - parts))[piece]
    ageing = ratio(pieces.exit_hours - pieces.entry_hours, pieces.ended_at - pieces.started_at)

    def age_at(time: Floats) -> Floats:
        return pieces.entry_hours[piece] + (time - pieces.started_at[piece]) * ageing[piece]

    hazard = _hazard_between(
        fleet,
        piece,
        age_at(np.maximum(start[piece], edges[period])),
        age_at(np.minimum(pieces.ended_at[piece], edges[period + 1])),
    )
    cell = pieces.unit[piece] * periods + period
    return sum_by(cell, hazard, len(discovered_at) * periods).reshape(-1, periods)


def _hazard_between(fleet: Fleet, piece: Ints, entry_hours: Floats, exit_hours: Floats) -> Floats:
    lives = fleet.lives
    group = fleet.units.group[fleet.pieces.unit][piece]
    hazard = np.nan_to_num(lives.rate_per_hour)[group] * (exit_hours - entry_hours)
    known = fleet.pieces.age_known[piece]
    ages = np.flatnonzero(np.isfinite(lives.shape)[group] & (known | ~lives.is_minimal[group]))
    model = lives.shape[group[ages]], lives.scale_hours[group[ages]], known[ages]
    hazard[ages] = hazard_to(exit_hours[ages], *model) - hazard_to(entry_hours[ages], *model)
    return hazard.clip(0)
