import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import weibull_min

from wearline.transforms.pm.policies.age_replacement import (
    age_replacement_cycle,
    first_call_cycle,
    first_call_reliability,
    imperfect_pm_cycle,
)
from wearline.transforms.pm.policies.imperfect_pm import imperfect_pm_reliability


@pytest.mark.parametrize("shape", [1.1, 2, 5, 12])
@pytest.mark.parametrize(("threshold", "calls"), [(50, 5000), (400, 250), (900, 2)])
def test_first_call_matches_scipy_quadrature(shape, threshold, calls):
    life = weibull_min(shape, scale=1000)
    end = threshold + min(40 * calls, life.isf(1e-16))

    def survival(time):
        return np.exp(-((time / 1000) ** shape))

    def density(time):
        return shape / time * (time / 1000) ** shape * survival(time)

    def integral(function):
        waiting = quad(lambda t: function(t) * np.exp((threshold - t) / calls), threshold, end)
        return quad(function, 0, threshold)[0] + waiting[0]

    cycle = first_call_cycle(shape, 1000, threshold, calls)
    assert cycle.failures == pytest.approx(integral(density), rel=1e-4)
    assert cycle.hours == pytest.approx(integral(survival), rel=1e-4)
    assert cycle.failures + cycle.pms == pytest.approx(1, abs=1e-4)


def test_age_replacement_is_the_limit_of_frequent_calls():
    by_age, by_call = age_replacement_cycle(3, 1000, 550), first_call_cycle(3, 1000, 550, 1e-4)
    assert by_call.failures == pytest.approx(by_age.failures, rel=1e-5)
    assert by_call.hours == pytest.approx(by_age.hours, rel=1e-5)


@pytest.mark.parametrize("factor", [0, 0.5, 0.9, 0.99, 1])
@pytest.mark.parametrize(("shape", "interval"), [(1.3, 40), (3, 100), (3, 700), (6, 300)])
def test_imperfect_pm_matches_the_sum_over_its_reliability(shape, interval, factor):
    starts = np.arange(40_000) * interval
    kept = (1 - factor) * starts[:, None]
    nodes, weights = np.polynomial.legendre.leggauss(12)
    within = ((kept + interval * np.append((nodes + 1) / 2, 1)) / 1000) ** shape
    within -= (kept / 1000) ** shape
    reached = np.exp(-np.append(0, np.cumsum(within[:-1, -1])))
    assert reached[3] == pytest.approx(
        imperfect_pm_reliability(starts[3], shape, 1000, interval, factor)
    )
    cycle = imperfect_pm_cycle(shape, 1000, interval, factor)
    assert cycle.pms == pytest.approx(reached[1:].sum(), rel=5e-3)
    hours = reached @ np.exp(-within[:, :-1]) @ weights * interval / 2
    assert cycle.hours == pytest.approx(hours, rel=5e-3)


@pytest.mark.parametrize("calls", [1, 250, 5000])
def test_first_call_reliability_matches_a_simulation(calls):
    random = np.random.default_rng(2)
    lives = 1000 * random.weibull(3, (40_000, 12))
    changes = 400 + random.exponential(calls, lives.shape)
    failed = np.where(lives < changes, changes.cumsum(axis=1) - changes + lives, np.inf).min(axis=1)
    times = np.array([0, 300, 700, 1500, 3000])
    expected = (failed[:, None] > times).mean(axis=0)
    assert first_call_reliability(times, 3, 1000, 400, calls) == pytest.approx(expected, abs=0.01)
