"""Systems given by their minimal cut sets: the system fails when all members of a set have."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from wearline.transforms.numerics.arrays import Floats

CutSets = frozenset[frozenset[int]]

# The exact value is given up after looking at this many cut sets, or pivoting this deep.
MOST_WORK = 20_000
MOST_PIVOTS = 200


class _TooEntangledError(Exception):
    """The exact value would take too long."""


@dataclass(frozen=True)
class CutSetResult:
    works: Floats
    is_exact: bool


def minimal(cut_sets: Iterable[Iterable[int]]) -> CutSets:
    """Drop repeats, and sets that hold another."""
    kept: list[frozenset[int]] = []
    for candidate in sorted({frozenset(members) for members in cut_sets}, key=len):
        if not any(smaller < candidate for smaller in kept):
            kept.append(candidate)
    return frozenset(kept)


def esary_proschan(members: Floats, cut_sets: CutSets) -> Floats:
    """Product over cut sets of 1 - (product of unreliabilities): a lower bound.

    It is exact where no member is in two sets. Sets hold positions along the first axis.
    """
    works = np.ones(members.shape[1:])
    for cut_set in sorted(map(sorted, cut_sets)):
        works = works * (1 - (1 - members[cut_set]).prod(axis=0))
    return works


def cut_set_chance(members: Floats, cut_sets: CutSets, most_work: int = MOST_WORK) -> CutSetResult:
    """Chance that no cut set has failed: exact where that is cheap, else Esary and Proschan's.

    Unconnected groups of sets multiply. Within a group, condition on the commonest member working
    or failed, and remember what has been solved.
    """
    solved: dict[CutSets, Floats] = {}
    work = 0

    def solve(sets: CutSets, pivots: int) -> Floats:
        works = np.ones(members.shape[1:])
        for group in _connected(sets):
            if group not in solved:
                solved[group] = solve_connected(group, pivots)
            works = works * solved[group]
        return works

    def solve_connected(sets: CutSets, pivots: int) -> Floats:
        nonlocal work
        if len(sets) == 1:
            return esary_proschan(members, sets)
        work += len(sets)
        if work > most_work or pivots > MOST_PIVOTS:
            raise _TooEntangledError
        counts = Counter(member for cut_set in sets for member in cut_set)
        pivot = max(sorted(counts), key=counts.__getitem__)
        untouched = frozenset(cut_set for cut_set in sets if pivot not in cut_set)
        shortened = frozenset(cut_set - {pivot} for cut_set in sets - untouched)
        if_failed = shortened | {c for c in untouched if not any(s <= c for s in shortened)}
        works = members[pivot] * solve(untouched, pivots + 1)
        return works + (1 - members[pivot]) * solve(if_failed, pivots + 1)

    try:
        return CutSetResult(solve(cut_sets, 0), is_exact=True)
    except _TooEntangledError:
        return CutSetResult(esary_proschan(members, cut_sets), is_exact=False)


def _connected(cut_sets: CutSets) -> list[CutSets]:
    """Groups of sets that share no member with another group, in a fixed order."""
    groups: list[tuple[frozenset[int], list[frozenset[int]]]] = []
    for cut_set in cut_sets:
        members, sets, apart = cut_set, [cut_set], []
        for group in groups:
            if cut_set.isdisjoint(group[0]):
                apart.append(group)
            else:
                members, sets = members | group[0], sets + group[1]
        groups = [*apart, (members, sets)]
    return [frozenset(sets) for _, sets in sorted(groups, key=lambda group: min(group[0]))]
