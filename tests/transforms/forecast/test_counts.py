import numpy as np
import pytest
from scipy import stats

from wearline.transforms.forecast.counts import CountForecasts


@pytest.mark.parametrize(
    "law",
    [
        stats.poisson(0.02),
        stats.poisson(7.5),
        stats.poisson(40_000),
        stats.nbinom(0.5, 0.02),
        stats.nbinom(12, 0.4),
        stats.binom(20, 0.9),
        stats.binom(1, 0.3),
    ],
)
def test_distribution_and_interval_match_scipy(law):
    points = np.array([-1, 0, 1, law.median(), law.ppf(0.99), law.ppf(0.99) + 30])
    counts = CountForecasts(np.full(6, law.mean()), np.full(6, law.var()))
    assert counts.cdf(points) == pytest.approx(law.cdf(points), abs=1e-9)
    assert [end[0] for end in counts.interval()] == [law.ppf(0.05), law.ppf(0.95)]


def test_no_forecast_gives_no_interval_and_a_certain_count_gives_itself():
    lower, upper = CountForecasts(np.array([np.nan, 0, 3]), np.array([np.nan, 0, 0])).interval()
    np.testing.assert_array_equal(lower, [np.nan, 0, 3])
    np.testing.assert_array_equal(upper, [np.nan, 0, 3])


@pytest.mark.parametrize("mean", [0.01, 0.4, 3.0, 50.0])
def test_a_right_model_earns_ninety_per_cent_at_any_count(mean):
    actual = np.arange(200.0)
    credit = CountForecasts(np.full(200, mean), np.full(200, mean)).coverage_credit(actual)
    assert credit @ stats.poisson(mean).pmf(actual) == pytest.approx(0.9)


def test_intervals_that_are_too_narrow_earn_less():
    actual = np.arange(400.0)
    credit = CountForecasts(np.full(400, 20.0), np.full(400, 20.0)).coverage_credit(actual)
    assert credit @ stats.nbinom(5, 0.2).pmf(actual) < 0.6
