import numpy as np
import pandas as pd
import pytest
from scipy.special import gamma
from scipy.stats import chi2

from wearline.api.life import LifeSettings, Prior, fit_life, fit_life_table

WORN = [820, 900, 960, 1010, 1100, 1190]


def test_reference_base_case_does_not_show_wear_out():
    model = fit_life([410, 760, 1020, 1350, 1900, 1500, 2000], [1] * 5 + [0] * 2)
    assert (model.basis, model.distribution, model.wear_out) == ("field", "exponential", False)
    assert (model.failures, model.suspensions, model.mean_life_hours) == (5, 2, 1788)
    assert model.mean_life_lower_hours == pytest.approx(2 * 8940 / chi2.ppf(0.975, 12))
    assert model.mean_life_upper_hours == pytest.approx(2 * 8940 / chi2.ppf(0.025, 10))
    assert model.b10_hours == pytest.approx(-1788 * np.log(0.9))


def test_reference_heavy_censoring_does_not_show_wear_out():
    model = fit_life([120, 340, 560, 710, 880, 1000], [1] * 5 + [0], count=[1] * 5 + [200])
    assert (model.distribution, model.wear_out) == ("exponential", False)
    assert "extrapolation" in model.reason


def test_reference_one_failure_at_the_longest_age():
    model = fit_life([9000, 4000, 6500, 8200], [1, 0, 0, 0])
    assert (model.basis, model.weibull_shape, model.mean_life_hours) == ("field", None, 27700)


def test_reference_no_failure():
    model = fit_life([20000], [False])
    assert (model.basis, model.distribution, model.mean_life_hours) == ("none", None, None)
    assert model.failure_rate_per_hour is None
    assert model.mean_life_lower_hours == pytest.approx(8686, abs=0.5)
    assert "8,686" in model.reason


def test_reference_group_with_no_fit_leaves_the_others_alone():
    rows = pd.DataFrame({"hours": [720] * 14 + WORN, "failed": [1] * 4 + [0] * 10 + [1] * 6})
    tied, worn = fit_life_table(rows.assign(group=["tied"] * 14 + ["worn"] * 6)).itertuples()
    assert np.isnan(tied.weibull_shape)
    assert tied.mean_life_hours == 2520
    assert worn.weibull_shape == fit_life(WORN).weibull_shape


def test_a_weibull_needs_enough_failures():
    model = fit_life(WORN)
    assert (model.distribution, model.wear_out) == ("weibull", True)
    mean = model.weibull_scale_hours * gamma(1 + 1 / model.weibull_shape)
    assert model.mean_life_hours == pytest.approx(mean)
    assert fit_life(WORN[:4]).distribution == "exponential"
    assert fit_life(WORN[:4], settings=LifeSettings(min_failures=4)).distribution == "weibull"


def test_unknown_ages_count_toward_the_rate_but_not_the_shape():
    rows = pd.DataFrame({"hours": [30, 50, *WORN], "failed": True})
    (model,) = fit_life_table(rows.assign(age_known=rows.hours > 100)).itertuples()
    assert (model.failures, model.fitted_failures) == (8, 6)
    assert model.weibull_shape == fit_life(WORN).weibull_shape
    assert model.failure_rate_per_hour == 8 / rows.hours.sum()


def test_a_failure_with_no_running_time_gives_no_rate():
    model = fit_life([0])
    assert (model.basis, model.failures, model.failure_rate_per_hour) == ("none", 1, None)


@pytest.mark.parametrize(
    ("hours", "failed", "mean"),
    [([], [], 10000), ([5000], [0], 12500), ([2000, 3000], [1, 1], 5312.5)],
)
def test_a_prior_moves_toward_the_field_data(hours, failed, mean):
    prior = Prior(10000, "parts_count")
    model = fit_life(hours, failed, prior=prior, settings=LifeSettings(prior_strength=2))
    assert (model.basis, model.distribution) == ("parts_count", "exponential")
    assert (model.mean_life_hours, model.prior_mean_life_hours) == (mean, 10000)
    strength = 2 * (1 - sum(failed) / 5)
    posterior_hours, events = strength * 10000 + sum(hours), strength + sum(failed)
    lower = 2 * posterior_hours / chi2.ppf(0.975, 2 * events)
    assert model.mean_life_lower_hours == pytest.approx(lower)
    assert model.warning is None


def test_a_wrong_prior_fades_without_a_jump_at_five_failures():
    means = [fit_life([1000] * n, [1] * n, prior=Prior(10000)).mean_life_hours for n in range(1, 7)]
    steps = -np.diff(means)
    assert means[-2:] == pytest.approx([1000, 1000])
    assert (np.diff(steps) < 0).all()


def test_five_failures_stand_alone_and_a_wild_prior_is_challenged_before_that():
    alone = fit_life(WORN[:5], prior=Prior(1e6))
    assert (alone.basis, alone.prior_mean_life_hours) == ("field", 1e6)
    assert "very unlikely" in fit_life(WORN[:4], prior=Prior(1e6)).warning


def test_an_assumed_shape_fits_the_scale_alone():
    hours = np.array([900, 1400, 2000, 2000])
    model = fit_life(hours, [1, 1, 0, 0], assumed_shape=2.5)
    assert (model.distribution, model.weibull_shape, model.wear_out) == ("weibull", 2.5, True)
    assert model.weibull_scale_hours == pytest.approx((np.sum(hours**2.5) / 2) ** 0.4)
    assert model.weibull_shape_lower is None
    assert "assumed" in model.reason
    assert "not at 1.5" in fit_life(WORN, assumed_shape=1.5).warning


def test_an_assumed_shape_with_no_failure():
    with_prior = fit_life([], [], assumed_shape=3, prior=Prior(5000))
    assert with_prior.weibull_scale_hours == pytest.approx(5000 / gamma(4 / 3))
    bound = fit_life([1000] * 10, [0] * 10, assumed_shape=2).mean_life_lower_hours
    assert bound == pytest.approx((10 * 1000**2 / np.log(10)) ** 0.5 * gamma(1.5))


def test_the_fit_test_passes_weibulls_and_catches_a_mixture():
    rng = np.random.default_rng(3)
    lives = rng.weibull(2, (1000, 60))
    rows = pd.DataFrame({"hours": lives.clip(max=1.3).ravel(), "failed": (lives < 1.3).ravel()})
    p_values = fit_life_table(rows.assign(group=np.arange(len(rows)) // 60)).fit_p_value
    assert 0.03 < (p_values < 0.05).mean() < 0.07
    mixed = np.concatenate([50 * rng.weibull(0.8, 30), 1000 * rng.weibull(5, 70)])
    assert fit_life(mixed, settings=LifeSettings(weibull_only=True)).warning_codes == "poor_fit"
