import numpy as np
import pytest

from wearline.transforms.forecast.backtest.periods import plan_periods
from wearline.transforms.forecast.backtest.scores import compare, riskiest_tenth_share, score
from wearline.transforms.forecast.counts import CountForecasts


def test_scores_match_a_worked_example():
    mean = np.array([10.0, 20.0, 10.0, 20.0])
    plain, actual = np.full(4, 15.0), np.array([11.0, 18.0, 17.0, 15.0])
    result = score(compare(np.array([0, 0, 1, 1]), CountForecasts(mean, mean), plain, actual))
    assert result.mean_absolute_error == pytest.approx((1 + 2 + 7 + 5) / 4)
    assert result.plain_mean_absolute_error == pytest.approx((4 + 3 + 2 + 0) / 4)
    assert result.root_mean_squared_error == pytest.approx((79 / 4) ** 0.5)
    assert result.skill == pytest.approx(1 - 15 / 9)
    assert (result.cutoffs, result.cutoffs_won, result.actual_failures) == (2, 1, 61)
    assert result.coverage == 0.75  # a Poisson count of mean 10 has the interval 5 to 15


def test_the_riskiest_tenth_is_taken_at_each_cutoff():
    risk = np.r_[np.arange(20.0), 100 - np.arange(10.0)]
    actual = np.r_[np.ones(18), 4, 5, 3, np.zeros(9)]
    assert riskiest_tenth_share(np.repeat([0, 1], [20, 10]), risk, actual) == 12 / 30


@pytest.mark.parametrize("assets", [1, 5, 37])
def test_a_ranking_that_knows_nothing_scores_a_tenth(assets):
    share = riskiest_tenth_share(np.zeros(assets, int), np.ones(assets), np.arange(assets) + 1.0)
    assert share == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("span_days", "horizon_days", "cutoffs"), [(3650, 90, 8), (365, 30, 7), (97, 14, 4), (12, 7, 1)]
)
def test_the_horizon_suits_the_log(span_days, horizon_days, cutoffs):
    periods = plan_periods(span_days, 100, None, 8)
    assert (periods.horizon_days, periods.cutoffs) == (horizon_days, cutoffs)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((100, 500, 90, 8), "covers 100 days, and the test needs 151"),
        ((1000, 3, None, 8), "too few failures"),
        ((1000, 500, None, 0), "turned off"),
    ],
)
def test_a_log_that_cannot_be_tested_is_explained(arguments, words):
    periods = plan_periods(*arguments)
    assert periods.cutoffs == 0
    assert words in periods.obstacle.sentence()
