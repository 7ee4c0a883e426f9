"""When assets with no service dates arrived and left, from silences at the ends of their logs.

A silence counts if it is longer than almost any wait that the type has shown, and too long for
chance. That chance is the predictive survival of a Weibull wait. Its shape is weighed over a grid
on the whole type, and its scale is the asset's own, drawn toward the type's:

    P(wait > s) = (1 + s^k / (own sum of wait^k + m x type's scale^k)) ^ -(own waits + m)
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax

from wearline.transforms.numerics.arrays import Flags, Floats, Ints
from wearline.transforms.observation.calendars import DAY_US
from wearline.transforms.observation.timeline import Timeline, greatest_by, quantile_by

_LEAST_SILENCE_US = 60 * DAY_US
_LONGEST_BURST_US = 21 * DAY_US
_USUAL_SHARE, _USUAL_MARGIN = 0.98, 1.25
# With this many events an asset or a type is judged by its own longest wait.
_MANY_EVENTS, _OWN_MARGIN = 20, 3
_LEAST_WAITS, _LEAST_OWN_WAITS = 5, 2
_TYPE_WEIGHT_WAITS = 6
_FALSE_DISCOVERY_RATE = 0.01
_LEAST_MOVES, _LEAST_MOVED_SHARE, _CHANCE_IN_TURNOVER = 3, 0.15, 0.05
_SHAPES = np.geomspace(0.35, 6, 14)
_LOG_SHAPE_DEVIATION = 0.75
# Second orders for one fault say nothing of how long an asset can stay quiet.
_TINY_WAIT_SHARE = 0.05
_REGULAR_SHAPE = 1.5


@dataclass(frozen=True)
class Watched:
    """One row an asset. Instants are on the asset's working clock."""

    asset_type: Ints
    from_us: Floats
    """When its sources' events begin, or it entered service."""
    to_us: Floats
    may_arrive: Flags
    """No register or setting settles when it came."""
    may_leave: Flags
    is_gone: Flags
    """Its status says that it has left, and no date says when."""


@dataclass(frozen=True)
class Presence:
    """One row an asset; NaN where nothing is inferred."""

    arrived_us: Floats
    left_us: Floats
    noticed_us: Floats
    """When its silence had lasted long enough to show that it had left."""
    seems_idle: Flags
    """It has no event at all, though the others of its type stop regularly."""


@np.errstate(all="ignore")
def infer_presence(events: Timeline, assets: Watched) -> Presence:
    size, kind = len(assets.asset_type), assets.asset_type
    first, last = events.ends(size)
    waits = _Waits(events, kind)
    type_first, type_last, type_limit = _whole_types(events, kind)
    late = assets.may_arrive & (type_first - assets.from_us > type_limit)
    early = assets.may_leave & (assets.to_us - type_last > type_limit)
    from_us = np.where(late, type_first, assets.from_us)
    to_us = np.where(early, type_last, assets.to_us)

    no_events = np.isnan(first)
    silence = np.stack([np.where(no_events, to_us, first) - from_us, np.nan_to_num(to_us - last)])
    open_ = np.stack([assets.may_arrive & (assets.may_leave | ~no_events), assets.may_leave])
    # Where each asset's events are one burst, the waits within it say nothing of those between.
    spans = quantile_by(kind[~no_events], (last - first)[~no_events], kind.max(initial=-1) + 1, 0.9)
    open_ &= ~(spans[kind] < _LONGEST_BURST_US)
    arrived, left = waits.too_long(silence.clip(0), open_)
    left |= assets.is_gone

    # The true date lies in the silence: about one wait before the first event, or after the last.
    before = np.fmin(waits.mean, silence[0] / 2)
    after = np.fmin(np.nan_to_num(waits.mean_remainder), silence[1] / 2)
    left_us = np.where(no_events, from_us, last + after)
    noticed_us = np.where(assets.is_gone, left_us, last + waits.limit)
    return Presence(
        arrived_us=np.select([arrived & ~no_events, late], [first - before, from_us], np.nan),
        left_us=np.select([left, early], [left_us, to_us], np.nan),
        noticed_us=np.select([left, early], [noticed_us, to_us + type_limit], np.nan),
        seems_idle=arrived & no_events,
    )


def _whole_types(events: Timeline, kind: Ints) -> tuple[Floats, Floats, Floats]:
    """For each asset: its type's first and last event, and the longest silence to be believed."""
    types = int(kind.max(initial=-1)) + 1
    pooled = Timeline.of(kind[events.owner], events.at_us)
    first, last = pooled.ends(types)
    owner, gaps = pooled.gaps
    count = np.bincount(owner, minlength=types)
    # A new fleet that wears out is quiet for about one life.
    two_lives = 2 * np.bincount(kind, minlength=types) * (last - first) / count
    limit = np.fmax(_OWN_MARGIN * greatest_by(owner, gaps, types), two_lives)
    limit = np.where(count >= _MANY_EVENTS, limit.clip(3 * _LEAST_SILENCE_US), np.inf)
    return first[kind], last[kind], limit[kind]


class _Waits:
    """The waits between the events of each asset."""

    def __init__(self, events: Timeline, kind: Ints) -> None:
        size, self._kind, self._types = len(kind), kind, int(kind.max(initial=-1)) + 1
        asset, gaps = events.gaps
        stops = np.bincount(asset, minlength=size)
        kept = gaps > _TINY_WAIT_SHARE * (np.bincount(asset, gaps, size) / stops)[asset]
        self._asset, self._gaps = asset[kept], gaps[kept]
        own = [np.bincount(self._asset, self._gaps**n, size) for n in range(3)]
        typical = [self._by_type(sums)[kind] for sums in own]
        weight = np.minimum(_TYPE_WEIGHT_WAITS / typical[0], 1)
        count, total, squares = (o + weight * t for o, t in zip(own, typical, strict=True))
        self._count, self._type_count = own[0], typical[0]
        self.mean = total / count
        self.mean_remainder = np.minimum(squares / total / 2, self.mean)
        longest = greatest_by(asset, gaps, size)
        usual = quantile_by(kind[self._asset], self._gaps, self._types, _USUAL_SHARE)[kind]
        limit = _USUAL_MARGIN * np.fmax(usual, longest)
        limit = np.where(stops + 1 >= _MANY_EVENTS, np.fmin(_OWN_MARGIN * longest, limit), limit)
        self.limit = limit.clip(_LEAST_SILENCE_US)

    def _by_type(self, values: ArrayLike) -> Floats:
        return np.bincount(self._kind, values, self._types).astype(float)

    def too_long(self, silence: Floats, open_: Flags) -> Flags:
        """`silence` has a row for the start of each asset's log, and one for its end."""
        suspect = open_ & (silence > self.limit) & (self._type_count >= _LEAST_WAITS)
        if not suspect.any():
            return suspect
        chance, shape = self._chances(silence, suspect)
        # An asset with few events may just be a good one, unless the others stop like clockwork.
        suspect &= (self._count >= _LEAST_OWN_WAITS) | (shape > _REGULAR_SHAPE)
        end, asset = np.nonzero(suspect)
        order = np.lexsort((chance[end, asset], self._kind[asset]))
        end, asset = end[order], asset[order]
        kind, found = self._kind[asset], chance[end, asset]
        # Benjamini and Hochberg's rule, within each type.
        rank = np.arange(len(kind)) - np.searchsorted(kind, kind) + 1
        passes = found <= _FALSE_DISCOVERY_RATE * rank / self._by_type(open_.sum(axis=0))[kind]
        is_sure = found <= greatest_by(kind[passes], found[passes], self._types)[kind]
        # Where many assets surely came or went, another long silence needs less proof.
        least = np.maximum(_LEAST_MOVES, _LEAST_MOVED_SHARE * self._by_type(open_.any(axis=0)))
        turns_over = np.bincount(kind, is_sure, self._types) >= least
        suspect[end, asset] = is_sure | (turns_over[kind] & (found <= _CHANCE_IN_TURNOVER))
        return suspect

    def _chances(self, silence: Floats, suspect: Flags) -> tuple[Floats, Floats]:
        """The chance of each silence, and the mean shape of each asset's type."""
        kind, size = self._kind, len(self._kind)
        rows = (self._by_type(suspect.any(axis=0)) > 0)[kind[self._asset]]
        asset, log_gaps = self._asset[rows], np.log(self._gaps[rows] / DAY_US)
        days = silence / DAY_US
        # Long waits seldom fit whole into the log, so the silences count as waits cut short.
        believed = np.where(suspect, 0, days)
        count = self._by_type(self._count)
        log_sum = self._by_type(np.bincount(asset, log_gaps, size))
        weight = np.minimum(_TYPE_WEIGHT_WAITS, self._type_count)
        scores, chances = [], []
        for shape in _SHAPES:
            own = np.bincount(asset, np.exp(shape * log_gaps), size) + (believed**shape).sum(axis=0)
            total = self._by_type(own)
            prior = -((np.log(shape) / _LOG_SHAPE_DEVIATION) ** 2) / 2
            scores.append(prior + count * np.log(shape / total) + shape * log_sum)
            evidence = self._count + weight
            hazard = days**shape / (own + weight * (total / count)[kind])
            # The log's ends fall in long waits more often than in short ones.
            lengthened = np.maximum(hazard * evidence, 1) ** max(1 / shape - 1, 0)
            chances.append(np.minimum(lengthened * (1 + hazard) ** -evidence, 1))
        weights = softmax(np.nan_to_num(scores, posinf=0), axis=0)[:, kind]
        return (weights[:, None] * np.array(chances)).sum(axis=0), _SHAPES @ weights
