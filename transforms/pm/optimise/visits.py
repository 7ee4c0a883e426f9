"""The base interval and the CoMIs of each asset type, chosen together.

A visit every T hours costs the type V / T, and work at a whole multiple (the CoMI) of T pays no
trip of its own. For a given T each component takes its best multiple or stays off the visits,
whatever the others do, so only T has to be searched.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wearline.schemas.errors import UsageError
from wearline.transforms.numerics.arrays import Flags, Floats
from wearline.transforms.pm.components import Components, RowArrays, Rows, least_by, sum_by
from wearline.transforms.pm.optimise.options import TOLERANCE, Choice, Problem
from wearline.transforms.pm.policies.rates import SHARED_VISIT, expected_weights, timed_rates

_SCAN_POINTS = 72
_ZOOM_POINTS = 9
_ZOOMS = 4
# The best base often puts a component exactly at its limit, which a scan would step over.
_ANCHORED_MEMBERS = 4
_ANCHORED_COMIS = np.arange(1, 7)
_TABLE_POINTS = 16

Weigh = Callable[[Floats], Floats]
"""Each member's weight an hour at a row of intervals."""


@dataclass(frozen=True)
class Members(RowArrays):
    """Components that could share visits, sorted by type."""

    problem: Problem
    # The best interval with no trip to pay, and the range that is allowed.
    best_hours: Floats
    shortest_hours: Floats
    longest_hours: Floats
    # The best weight off the visits, and the weight that joining must be under.
    alone_weight: Floats
    ceiling_weight: Floats


def largest_comi(
    mean_life_hours: ArrayLike,
    base_interval_hours: ArrayLike,
    useful_life_hours: ArrayLike = np.inf,
) -> NDArray[np.int64]:
    """Nggada's bound on the CoMI: floor(min(mean life, useful life) / base interval)."""
    limit = np.minimum(mean_life_hours, useful_life_hours)
    if not np.all(np.greater(base_interval_hours, 0) & np.isfinite(limit) & (limit > 0)):
        raise UsageError("Lives and the base interval must be finite and above 0.")
    return np.floor(limit / base_interval_hours * (1 + TOLERANCE)).astype(np.int64)


def exact_weights(fleet: Components, hours: Floats) -> Floats:
    return expected_weights(fleet, timed_rates, hours, fleet.pm_weight)


def tabled_weights(members: Members) -> Weigh:
    """For a search: the weight of an uncertain life is read from a table, as it is slow to get."""
    fleet, longest = members.problem.fleet, members.longest_hours
    rows = fleet.is_uncertain & (members.shortest_hours < longest)
    low, high = members.shortest_hours[rows, None], longest[rows, None]
    some, best = fleet.take(rows), members.best_hours[rows, None]
    table = exact_weights(some.for_search, low * (high / low) ** np.linspace(0, 1, _TABLE_POINTS))
    # The gain from joining is a small difference, so the table must be right at the best interval.
    table *= np.nan_to_num(exact_weights(some, best) / exact_weights(some.for_search, best), nan=1)
    exact = ~rows & (members.shortest_hours <= longest)
    others = fleet.take(exact)

    def weigh(hours: Floats) -> Floats:
        weight = np.full(hours.shape, np.inf)
        weight[exact] = exact_weights(others, hours[exact])
        place = (np.log(hours[rows] / low) / np.log(high / low)).clip(0, 1) * (_TABLE_POINTS - 1)
        middle = np.rint(np.nan_to_num(place)).astype(np.intp).clip(1, _TABLE_POINTS - 2)
        before, at, after = (np.take_along_axis(table, middle + n, axis=1) for n in (-1, 0, 1))
        step = place - middle
        weight[rows] = at + step * (after - before + step * (after - 2 * at + before)) / 2
        return weight

    return weigh


def best_multiples(members: Members, base_hours: Floats, weigh: Weigh) -> tuple[Floats, Floats]:
    """Each member's best interval on each base (a column each), and its weight.

    The weight is infinite where no multiple is allowed or worth doing.
    """
    longest = members.longest_hours[:, None]
    most = np.maximum(np.floor(longest / base_hours * (1 + TOLERANCE)), 1)
    below = np.floor(members.best_hours[:, None] / base_hours)
    # Weight falls and then rises with the interval, so the best multiple is a neighbour.
    both = np.hstack([np.clip(comi, 1, most) * base_hours for comi in (below, below + 1)])
    both = np.where(np.abs(both / longest - 1) < 2 * TOLERANCE, longest, both)
    weight = weigh(both)
    within = (both >= members.shortest_hours[:, None]) & (both <= longest)
    weight = np.where(within & (weight < members.ceiling_weight[:, None]), weight, np.inf)
    (short, long), (short_weight, long_weight) = np.hsplit(both, 2), np.hsplit(weight, 2)
    return np.where(long_weight < short_weight, long, short), np.minimum(short_weight, long_weight)


def best_base_hours(members: Members) -> Floats:
    """For each member, its type's best base interval; NaN where sharing does not pay."""
    _, first, code = np.unique(
        members.problem.fleet.type_code, return_index=True, return_inverse=True
    )
    visit_weight = members.problem.fleet.trip_weight[first, None]
    types, weigh = np.arange(first.size), tabled_weights(members)

    def best_of(bases: Floats) -> tuple[Floats, Floats, Floats]:
        interval, weight = best_multiples(members, bases[code], weigh)
        gain = np.maximum(members.alone_weight[:, None] - weight, 0)
        net = np.add.reduceat(gain, first) - visit_weight / bases
        best = net.argmax(axis=1)
        rows = np.arange(code.size), best[code]
        slack = np.where(gain[rows] > 0, members.longest_hours / interval[rows], np.inf)
        return bases[types, best], net[types, best], least_by(code, slack)[first]

    # More often than this, visits would cost more than a trip for every task.
    low = (1 / sum_by(code, 1 / members.best_hours))[first]
    high = np.maximum.reduceat(members.longest_hours, first)
    scan = np.geomspace(low, high, _SCAN_POINTS, axis=1)
    base, net, slack = best_of(np.hstack([scan, _anchors(members, first, code)]))
    step = scan[:, 1] / scan[:, 0]
    for _ in range(_ZOOMS):
        near = step[:, None] ** np.linspace(-1, 1, _ZOOM_POINTS)
        stretched = np.where(np.isfinite(slack), slack, 1)[:, None]
        base, net, slack = best_of(base[:, None] * np.hstack([stretched, near]))
        step = step ** (2 / (_ZOOM_POINTS - 1))
    return np.where(net > 0, base, np.nan)[code]


def visit_shares(
    problem: Problem, choice: Choice, base_hours: Floats, alone_weight: Floats
) -> tuple[Floats, Flags]:
    """Each component's share of its type's visits, and whether the type's plan can stand.

    Shares follow what each gains by joining, so that none does worse than alone, and none pays
    more than it is likely enough to save. A plan stands if its visits can be paid
    for in this way and serve at least two components.
    """
    code, joined = problem.fleet.type_code, choice.arrangement == SHARED_VISIT
    sure, gain = np.zeros((2, code.size))
    some, chosen = problem.take(joined), choice.take(joined)
    weight = some.weight(chosen)
    sure[joined] = np.minimum(some.sure_gain(chosen), some.fallback_weight - weight).clip(0)
    gain[joined] = np.clip(alone_weight[joined] - weight, 0, sure[joined])
    bill = problem.fleet.trip_weight / base_hours
    gains, spare = sum_by(code, gain), sum_by(code, sure - gain)
    with np.errstate(divide="ignore", invalid="ignore"):
        stretched = gain + (sure - gain) * (bill - gains) / spare
        share = np.where(joined, np.where(bill <= gains, gain * bill / gains, stretched), 0)
    unsound = joined & ((bill > gains + spare) | (sum_by(code, joined) < 2))
    return share, sum_by(code, unsound) == 0


def _anchors(members: Members, first: Rows, code: Rows) -> Floats:
    """Bases that put one of the members with least room exactly at its limit."""
    order = np.lexsort((members.longest_hours, members.longest_hours / members.best_hours, code))
    last = np.append(first[1:], code.size) - 1
    picked = order[np.minimum(first[:, None] + np.arange(_ANCHORED_MEMBERS), last[:, None])]
    return (members.longest_hours[picked][:, :, None] / _ANCHORED_COMIS).reshape(first.size, -1)
