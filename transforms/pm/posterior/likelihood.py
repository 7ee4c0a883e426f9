"""The Weibull likelihood of many groups, with the scale integrated out at each shape.

With shape k and rate w = scale^-k, a life survives to age t with chance R(t) = exp(-w t^k). A row
adds R(exit) / R(entry), times the hazard if it failed at a known time. A failure that is known only
to lie between ages a and b adds R(a) - R(b).

A part that was in place when the log began has an unknown age. If its fleet was new, that age is 0.
If the fleet is long in service, the wait for its first failure has density R(t) / mean life, and
outlasts t with chance Q(1/k, w t^k), the upper incomplete gamma function.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from wearline.transforms.numerics.arrays import Flags, Floats, Ints, Segments, take
from wearline.transforms.numerics.special import gamma_above

# Spans whose ends agree to this share are merged, which moves no estimate by a visible amount.
_MERGED_SHARE = 0.03
_MOST_STEPS = 12
_SETTLED_DEVIATIONS = 0.05
_TINY = 1e-300


@dataclass(frozen=True)
class Rows:
    """Lifetimes sorted by group, in units of their group's longest."""

    group: Ints
    entry: Floats
    exit: Floats
    window: Floats
    """A failure came up to this long before `exit`."""
    failed: Flags
    count: Floats
    sure_by: Floats
    """Above 0 where the row is there only because it failed by this age."""


@dataclass(frozen=True)
class _Spans:
    """Each adds `count` times the log of the chance of a failure between its two ages."""

    group: Ints
    start: Floats
    end: Floats
    count: Floats

    @classmethod
    def merged(cls, group: Ints, start: Floats, end: Floats, sign: Floats) -> "_Spans":
        def step(ages: Floats) -> Ints:
            return np.ceil(np.log(ages.clip(1e-12, 1e3)) / _MERGED_SHARE).astype(np.int64) + 1024

        key = group << 23 | step(start) << 12 | step(end - start) << 1 | (sign > 0)
        keys, span, size = np.unique(key, return_inverse=True, return_counts=True)
        means = (np.bincount(span, ages, keys.size) / size for ages in (start, end))
        return cls(keys >> 23, *means, np.bincount(span, sign, keys.size))  # type: ignore[call-arg]


class ShapeTerms:
    """Some rows' part of the likelihood, at a matrix of shapes with a row for each group."""

    def __init__(self, rows: Rows, groups: int) -> None:
        self._groups = groups
        self._exact = rows.failed & (rows.window == 0)
        self._rows, self._total = rows, Segments.of(rows.group, groups).sum
        self.exact_failures = self._total(self._exact)
        self.log_exits = self._total(np.log(rows.exit) * self._exact)
        self.failures = self._total(rows.failed)

    def power_sums(self, shapes: Floats, wanted: Flags) -> Floats:
        """The sum of (last age known alive)^k - entry^k over the wanted rows."""
        rows, sums = self._rows, np.zeros(shapes.shape)
        for ages, sign in ((rows.exit - rows.window, 1), (rows.entry, -1)):
            counted = wanted & (ages > 0)
            if counted.any():
                segments = Segments.of(rows.group[counted], self._groups)
                logs, weight = np.log(ages[counted]), sign * rows.count[counted]
                for column, shape in enumerate(shapes.T):
                    terms = segments.spread(shape)
                    terms *= logs
                    np.exp(terms, out=terms)
                    terms *= weight
                    sums[:, column] += segments.sum(terms)
        return np.maximum(sums, 0)

    def spans(self, with_survivors: bool) -> _Spans:
        rows = self._rows
        spanned = ~self._exact if with_survivors else rows.failed & ~self._exact
        some, sure = take(rows, spanned), take(rows, rows.sure_by > 0)
        return _Spans.merged(
            np.append(some.group, sure.group),
            np.append(some.exit - some.window, np.zeros(sure.group.size)),
            np.append(np.where(some.failed, some.exit, np.inf), sure.sure_by),
            np.append(np.ones(some.group.size), -np.ones(sure.group.size)),
        )

    @property
    def exact(self) -> Flags:
        return self._exact


@dataclass(frozen=True)
class AtShapes:
    """A matrix each, with a row for each group and a column for each shape."""

    log_evidence: Floats
    """The likelihood, integrated over a flat prior on the log of the scale."""
    log_scale: Floats
    """The likeliest scale. The scale is that times (G / order)^-stretch, for a gamma variate G."""
    order: Floats
    stretch: Floats


Derivatives = tuple[Floats, Floats, Floats]
SpanTerm = Callable[[Floats, Floats, Floats, Floats], Derivatives]


class ShapeLikelihood:
    """Of the lives of known age, alone or with the first lives taken in one of two ways."""

    def __init__(self, known: Rows, first: Rows, groups: int) -> None:
        self.known, self.first = ShapeTerms(known, groups), ShapeTerms(first, groups)
        self._known_spans = self.known.spans(with_survivors=False)
        self._new_spans = self.first.spans(with_survivors=False)
        self._steady_spans = self.first.spans(with_survivors=True)

    @np.errstate(all="ignore")
    def at(self, shapes: Floats) -> tuple[AtShapes, AtShapes, AtShapes]:
        """With the first lives left out, in a steady state, and new."""
        known, first = self.known, self.first

        def hazards(terms: ShapeTerms) -> Floats:
            exits = (shapes - 1) * terms.log_exits[:, None]
            return np.asarray(terms.exact_failures[:, None] * np.log(shapes) + exits)

        count, constant = known.exact_failures[:, None] + 0 * shapes, hazards(known)
        worn = known.power_sums(shapes, np.ones(known.exact.size, dtype=bool))
        spans: list[tuple[_Spans, SpanTerm]] = [(self._known_spans, _from_new)]
        alone = _integrate(shapes, count, worn, constant, spans, worn)
        if not first.exact.size:
            return alone, alone, alone
        firsts = first.exact_failures[:, None]
        exact_worn = worn + first.power_sums(shapes, first.exact)
        all_worn = exact_worn + first.power_sums(shapes, ~first.exact)
        steady = _integrate(
            shapes,
            count + firsts / shapes,
            exact_worn,
            constant - firsts * gammaln(1 + 1 / shapes),
            [*spans, (self._steady_spans, _in_steady_state)],
            all_worn,
        )
        spans.append((self._new_spans, _from_new))
        new = _integrate(
            shapes, count + firsts, all_worn, constant + hazards(first), spans, all_worn
        )
        return alone, steady, new


def _from_new(start: Floats, end: Floats, shape: Floats, rate: Floats) -> Derivatives:
    """ln(1 - R(end) / R(start)), and its first two derivatives by the log of the rate."""
    hazard = (rate * (end**shape - start**shape)).clip(_TINY, 700)
    slope = hazard / np.expm1(hazard)
    return np.log(-np.expm1(-hazard)), slope, slope * (1 - hazard - slope)


def _in_steady_state(start: Floats, end: Floats, shape: Floats, rate: Floats) -> Derivatives:
    """ln(Q(start) - Q(end)), likewise."""
    order, parts = 1 / shape, np.zeros((3, shape.size))
    for ages, sign in ((start, 1), (end, -1)):
        rows = np.isfinite(ages)
        power, hazard = order[rows], (rate[rows] * ages[rows] ** shape[rows]).clip(_TINY, 1e6)
        slope = -np.exp(power * np.log(hazard) - hazard - gammaln(power))
        parts[:, rows] += sign * np.array(
            [gamma_above(power, hazard), slope, slope * (power - hazard)]
        )
    chance, slope, bend = parts
    far = -np.maximum(rate * start**shape, 600)
    usable = chance > 1e-260
    return (
        np.where(usable, np.log(chance), far),
        np.where(usable, slope / chance, far),
        np.where(usable, bend / chance - (slope / chance) ** 2, far),
    )


def _integrate(
    shapes: Floats,
    count: Floats,
    worn: Floats,
    constant: Floats,
    spans: list[tuple[_Spans, SpanTerm]],
    start_worn: Floats,
) -> AtShapes:
    """Integrate constant + count u - worn e^u + the spans' terms over u, the log of the rate.

    It is matched by tail u - B e^(power u), whose integral is a gamma function. That is exact where
    there are no spans. Each step moves to the peak of the match.
    """
    groups, columns = shapes.shape
    tail = count.copy()
    for some, term in spans:
        failures = np.bincount(some.group, some.count * np.isfinite(some.end), groups)[:, None]
        tail += failures / shapes if term is _in_steady_state else failures
    log_rate = np.log(tail / np.maximum(start_worn, _TINY)).clip(-600, 600)
    peak, power = np.full((2, groups, columns), np.nan)
    active = tail > 0
    for _ in range(_MOST_STEPS):
        rate = np.exp(log_rate)
        total = np.array([count * log_rate - worn * rate, count - worn * rate, -worn * rate])
        for some, term in spans:
            span, column = np.nonzero(active[some.group])
            cell = some.group[span] * columns + column
            found = term(some.start[span], some.end[span], shapes.flat[cell], rate.flat[cell])
            for sums, values in zip(total, found, strict=True):
                sums += np.bincount(cell, some.count[span] * values, sums.size).reshape(sums.shape)
        value, slope, bend = total
        pull = np.maximum(tail - slope, 1e-3 * tail)
        exponent = (-bend / pull).clip(np.minimum(0.3 / shapes, 0.3), np.maximum(1 / shapes, 1))
        step = np.log(tail / pull) / exponent
        peak = np.where(active, value + tail * step - (tail - pull) / exponent, peak)
        power = np.where(active, exponent, power)
        log_rate = np.where(active, log_rate + step, log_rate).clip(-600, 600)
        active &= np.abs(step) * np.sqrt(tail * exponent) > _SETTLED_DEVIATIONS
        if not active.any():
            break
    order = tail / power
    width = order - order * np.log(order) + gammaln(order) - np.log(power * shapes)
    # A search that has not settled is at a shape that the data rule out, or has no peak.
    evidence = np.where(active, -np.inf, np.nan_to_num(constant + peak + width, nan=-np.inf))
    return AtShapes(evidence, -log_rate / shapes, order, 1 / (power * shapes))
