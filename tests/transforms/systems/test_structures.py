"""Structures against closed forms, enumeration and simulation."""

import itertools

import numpy as np
import pytest

from wearline.schemas.errors import UsageError
from wearline.transforms.systems.curves import GRID
from wearline.transforms.systems.cut_sets import cut_set_chance, esary_proschan, minimal
from wearline.transforms.systems.single import (
    cut_set_reliability,
    system_availability,
    system_reliability,
)


def enumerated(chances, works):
    states = map(np.array, itertools.product([False, True], repeat=len(chances)))
    return sum(np.where(up, chances, 1 - chances).prod() for up in states if works(up))


def test_two_of_three_exact_and_by_esary_proschan():
    members, pairs = dict.fromkeys("abc", 0.9), [["a", "b"], ["a", "c"], ["b", "c"]]
    assert cut_set_reliability(members, pairs) == pytest.approx(0.972)
    assert cut_set_reliability(members, pairs, "esary_proschan") == pytest.approx(0.970299)
    assert system_reliability([0.9] * 3, "k_of_n", required_units=2) == pytest.approx(0.972)


def test_series_and_parallel():
    assert system_reliability([0.9, 0.8]) == pytest.approx(0.72)
    assert system_reliability([[0.9, 0.5], 0.8], "parallel") == pytest.approx([0.98, 0.9])


@pytest.mark.parametrize("required", range(1, 7))
def test_k_of_n_with_unlike_members_matches_enumeration(required):
    chances = np.random.default_rng(required).random(6)
    expected = enumerated(chances, lambda up: up.sum() >= required)
    assert system_reliability(chances, "k_of_n", required_units=required) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(12))
def test_cut_sets_match_enumeration_and_the_bound_is_below(seed):
    random = np.random.default_rng(seed)
    chances = random.random(8)
    sets = [random.choice(8, random.integers(1, 5), replace=False).tolist() for _ in range(7)]
    expected = enumerated(chances, lambda up: all(up[members].any() for members in sets))
    result = cut_set_chance(chances, minimal(sets))
    assert result.is_exact
    assert result.works == pytest.approx(expected)
    assert esary_proschan(chances, minimal(sets)) <= expected + 1e-12


def test_entangled_cut_sets_fall_back_to_the_bound():
    result = cut_set_chance(np.full(3, 0.9), minimal([[0, 1], [0, 2], [1, 2]]), most_work=2)
    assert not result.is_exact
    assert result.works == pytest.approx(0.970299)


@pytest.mark.parametrize("switch", [1, 0.9, 0])
def test_exponential_standby_matches_the_poisson_sum(switch):
    hours = 8 * GRID
    expected = np.exp(-hours) * (1 + switch * hours + (switch * hours) ** 2 / 2)
    got = system_reliability(
        [np.exp(-hours)] * 3, "standby", switch_reliability=switch, hours=hours
    )
    assert got == pytest.approx(expected, abs=2e-4)


def test_weibull_standby_matches_simulation():
    random, runs, hours = np.random.default_rng(1), 200_000, 5000 * GRID
    lives = 1000 * random.weibull(3, runs) + (random.random(runs) < 0.8) * 600 * random.weibull(
        0.7, runs
    )
    members = [np.exp(-((hours / 1000) ** 3)), np.exp(-((hours / 600) ** 0.7))]
    got = system_reliability(members, "standby", switch_reliability=0.8, hours=hours)
    assert got == pytest.approx(1 - np.searchsorted(np.sort(lives), hours) / runs, abs=4e-3)


@pytest.mark.parametrize(("count", "switch"), [(2, 1), (2, 0.9), (3, 0.7), (4, 0)])
def test_standby_availability_matches_the_markov_chain(count, switch):
    # States 0..n-1 run with that many under repair; state n+j is stopped with j+1 under repair.
    fails, rates = 0.2, np.zeros((2 * count, 2 * count))
    for broken in range(count):
        carries_on = switch if broken + 1 < count else 0
        rates[broken, broken + 1] += fails * carries_on
        rates[broken, count + broken] += fails * (1 - carries_on)
        rates[broken, broken - 1] += broken
        rates[count + broken, broken] += broken + 1
    balance = np.vstack([(rates - np.diag(rates.sum(axis=1))).T, np.ones(2 * count)])
    shares = np.linalg.lstsq(balance, np.eye(2 * count + 1)[-1])[0]
    got = system_availability([1 / (1 + fails)] * count, "standby", switch_reliability=switch)
    assert got == pytest.approx(shares[:count].sum())


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: system_reliability([]), "at least one member"),
        (lambda: system_reliability([1.2]), "from 0 to 1"),
        (lambda: system_reliability([0.9, 0.9], "standby"), "needs `hours`"),
        (lambda: system_reliability([0.9, 0.9], "k_of_n"), "required_units"),
        (lambda: system_availability([0.9], "k_of_n", required_units=2), "has 1 member"),
        (lambda: system_availability([0.9] * 3, required_units=2), "needs `k_of_n`"),
        (lambda: cut_set_reliability({"a": 0.9}, [["b"]]), "unknown members: b"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(UsageError, match=words):
        call()
