"""The likely lives, against a plain grid that shares no code with them."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import gamma, gammaincc
from scipy.stats import weibull_min

from benchmarks.plants import TrueLife, failure_hours
from wearline.transforms.numerics.arrays import take
from wearline.transforms.pm.posterior import weibull
from wearline.transforms.pm.posterior.lognormal import with_lognormal_share
from wearline.transforms.pm.posterior.peers import draws_among_peers
from wearline.transforms.pm.posterior.unlogged_pm import with_unlogged_pms
from wearline.transforms.pm.posterior.weibull import Lifetimes, ShapePrior, weibull_draws

SHARES = [0.1, 0.5, 0.9]


def lifetimes(hours, failed=True, group=0, entry=0.0, window=0.0, first=False):
    hours, failed, group, entry, window, first = map(
        np.array, np.broadcast_arrays(np.array(hours, float), failed, group, entry, window, first)
    )
    return Lifetimes(group, entry, hours, failed, window, np.ones(hours.size), first, 0 * hours)


def draws_of(lives, groups=1):
    return weibull_draws(lives, ShapePrior.weak(lives, groups))


def grid_quantiles(lives):
    prior = ShapePrior.weak(lives, 1)
    shape = np.geomspace(0.15, 25, 220)[:, None, None]
    mean = np.geomspace(200, 50_000, 320)[None, :, None]
    life = weibull_min(shape, scale=mean / gamma(1 + 1 / shape))
    end, start = lives.exit_hours, lives.exit_hours - lives.window_hours
    at_failure = np.where(start < end, life.sf(start) - life.sf(end), life.pdf(end))
    known = np.where(lives.failed, at_failure, life.sf(end)) / life.sf(lives.entry_hours).clip(
        1e-99
    )
    steady = np.where(lives.failed, life.sf(end) / mean, gammaincc(1 / shape, -life.logsf(end)))
    weight = np.where(lives.is_first, steady, known).prod(axis=2)
    weight *= np.exp(-(((np.log(shape[:, 0]) - prior.log_mean) / prior.log_deviation) ** 2) / 2)
    return [
        np.interp(SHARES, (mass.cumsum() - mass / 2) / mass.sum(), values.ravel())
        for values, mass in ((shape, weight.sum(axis=1)), (mean, weight.sum(axis=0)))
    ]


HOURS = [410, 760, 1020, 1350, 1900, 1500, 2000, 600, 1100]
FAILED = [True] * 5 + [False, False, True, True]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"entry": [0, 300, 0, 900, 0, 1000, 0, 0, 0]},
        {"window": [410, 400, 400, 0, 400, 0, 0, 400, 400]},
        {"first": [True, True, False, False, False, True, False, True, False]},
    ],
    ids=["exact", "late entry", "found at inspections", "unknown first ages"],
)
def test_the_draws_follow_the_posterior_on_a_fine_grid(changes, monkeypatch):
    monkeypatch.setattr(weibull, "_PRIOR_WEIGHTS", np.array([1e-12, 1, 1e-12]))
    lives = lifetimes(HOURS, FAILED, **changes)
    draws, (shapes, means) = draws_of(lives), grid_quantiles(lives)
    assert np.quantile(draws.shape, SHARES) == pytest.approx(shapes, rel=0.04)
    assert np.quantile(draws.mean_hours, SHARES) == pytest.approx(means, rel=0.08)  # a long tail


def test_a_fleet_that_was_new_is_not_taken_for_one_in_a_steady_state():
    random = np.random.default_rng(0)
    firsts = lifetimes(1000 * random.weibull(4, 40), first=True)
    draws = draws_of(firsts.joined(lifetimes(1000 * random.weibull(4, 8))))
    assert np.median(draws.shape) == pytest.approx(4, rel=0.2)
    assert np.median(draws.scale_hours) == pytest.approx(1000, rel=0.08)


def test_assets_that_are_seen_only_by_failing_do_not_shorten_the_life():
    random, window, life = np.random.default_rng(4), 40_000.0, TrueLife(1.5, 60_000)
    seen = [each for _ in range(1500) if (each := failure_hours(life, random)).size]
    hours = np.concatenate([np.diff([0, *each, window]) for each in seen])
    place = np.concatenate([[*range(each.size), -1] for each in seen])
    lives = lifetimes(hours, place >= 0, first=place == 0)
    draws = draws_of(replace(lives, sure_by_hours=np.full(hours.size, window)))
    assert np.median(draws.scale_hours) == pytest.approx(60_000, rel=0.15)
    assert np.median(draws_of(lives).scale_hours) < 45_000


def test_draws_depend_neither_on_the_unit_nor_on_other_groups():
    lives = lifetimes(HOURS, FAILED)
    both = lives.joined(lifetimes(1e6 * np.array(HOURS), FAILED, group=2))
    draws = draws_of(both, 3)
    assert draws.shape[0] == pytest.approx(draws_of(lives).shape[0])
    assert draws.shape[2] == pytest.approx(draws.shape[0], rel=1e-5)
    assert np.isnan(draws.shape[1]).all()


def test_peers_that_do_not_wear_make_chance_wear_rarer_but_hide_no_real_wear():
    random, groups = np.random.default_rng(1), 300
    hours = np.append(random.weibull(0.9, 6 * (groups - 1)), random.weibull(4, 12))
    lives = lifetimes(hours, group=np.minimum(np.arange(hours.size) // 6, groups - 1))
    alone, pooled = (
        (draws_among_peers(lives, family).shape > 1).mean(axis=1) > 0.8
        for family in (np.arange(groups), np.zeros(groups, dtype=int))
    )
    assert pooled.sum() < 0.75 * alone.sum()
    assert pooled[-1]


def test_a_lognormal_gets_a_share_where_the_lives_are_lognormal():
    random, groups = np.random.default_rng(2), 100
    hours = np.append(random.lognormal(0, 0.7, 60 * 50), random.weibull(1.6, 60 * 50))
    lives = lifetimes(hours, group=np.arange(hours.size) // 60)
    draws = with_lognormal_share(draws_of(lives, groups), lives, np.ones(groups, dtype=bool))
    assert (~draws.is_weibull[:50]).mean() > 0.7
    assert (~draws.is_weibull[50:]).mean() < 0.1
    assert np.nanmedian(draws.log_sigma[:50]) == pytest.approx(0.7, rel=0.05)


@pytest.mark.parametrize(
    ("shape", "done_at", "inferred"), [(3, 1000, True), (1, 1000, False), (3, np.inf, False)]
)
def test_an_unlogged_pm_is_inferred_only_where_the_failures_show_it(shape, done_at, inferred):
    lives = 2000 * np.random.default_rng(3).weibull(shape, 4000)
    failed_at = np.minimum(lives, done_at).cumsum()[lives < done_at]
    found, (borne_out,) = with_unlogged_pms(lifetimes(np.diff(failed_at)), np.array([1000.0]))
    assert borne_out == inferred
    assert np.median(draws_of(found).shape) == pytest.approx(shape, rel=0.15)
    assert np.median(draws_of(found).scale_hours) == pytest.approx(2000, rel=0.12)
    assert take(found, found.failed).count.sum() == failed_at.size - 1
