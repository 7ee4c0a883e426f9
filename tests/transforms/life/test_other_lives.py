"""Lognormal lives, and early failures mixed with wear-out."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import CensoredData, expon, lognorm, weibull_min

from benchmarks.life_tables import choices
from benchmarks.plants import TrueLife
from wearline.api.life import LifeSettings, fit_life

MIXED = TrueLife(early_share=0.2)


def test_a_lognormal_agrees_with_scipy_under_censoring():
    lives = TrueLife(log_sigma=0.8).draw(np.random.default_rng(0), 400)
    hours, failed = lives.clip(max=12_000), lives < 12_000
    sigma, _, median = lognorm.fit(CensoredData.right_censored(hours, ~failed), floc=0)
    model = fit_life(hours, failed)
    assert (model.distribution, model.wear_out) == ("lognormal", True)
    found = model.lognormal_sigma, model.lognormal_median_hours
    assert found == pytest.approx((sigma, median), 1e-4)
    life = lognorm(sigma, scale=median)
    assert (model.mean_life_hours, model.b10_hours) == pytest.approx(
        (life.mean(), life.ppf(0.1)), 1e-4
    )
    assert model.lognormal_sigma_lower < 0.8 < model.lognormal_sigma_upper


def test_a_wide_lognormal_does_not_wear_out():
    model = fit_life(TrueLife(log_sigma=1.6).draw(np.random.default_rng(0), 300))
    assert (model.distribution, model.wear_out) == ("lognormal", False)


def test_a_lognormal_whose_mean_would_rest_on_unseen_lives_is_not_used():
    model = fit_life(TrueLife(log_sigma=3).draw(np.random.default_rng(0), 300))
    assert (model.distribution, model.wear_out) == ("weibull", False)


@pytest.mark.parametrize("period", [0, 250], ids=["exact ages", "inspections"])
def test_a_mixture_is_the_peak_of_its_likelihood(period):
    lives = MIXED.draw(np.random.default_rng(1), 200)
    failed = lives < 6000
    lower = np.where(failed, np.floor(lives / period) * period if period else lives, 6000)

    def misfit(point):
        share, mean, shape, scale = np.exp(point)
        parts = (share, expon(scale=mean)), (1 - share, weibull_min(shape, scale=scale))
        ends = sum(
            weight * (life.sf(lower) - life.sf(lower + period) if period else life.pdf(lower))
            for weight, life in parts
        )
        lasts = sum(weight * life.sf(lower) for weight, life in parts)
        return -np.log(np.where(failed, ends, lasts)).sum()

    best = np.exp(minimize(misfit, np.log([0.2, 200, 3, 4500]), method="Powell", tol=1e-7).x)
    model = fit_life(lower, failed, hours_upper=lower + period)
    found = (
        *(model.early_share, model.early_mean_hours),
        *(model.wear_out_shape, model.wear_out_scale_hours),
    )
    # With windows, a weak prior moves the early mean a little.
    assert found == pytest.approx(best, 0.01 if period else 1e-3)
    assert (model.wear_out, model.warning_codes) == (True, "early_failures")
    assert "Look at the repair and the spare" in model.warning


def test_other_lives_can_be_turned_off():
    lives = MIXED.draw(np.random.default_rng(1), 200)
    model = fit_life(lives, settings=LifeSettings(weibull_only=True))
    assert (model.distribution, model.early_share) == ("exponential", None)


def test_one_very_short_life_neither_hides_wear_out_nor_blames_the_spare():
    lives = np.append(TrueLife().draw(np.random.default_rng(0), 30), 0.5)
    model = fit_life(lives)
    assert model.weibull_shape < 2 < model.wear_out_shape
    assert model.warning_codes == "few_very_short_lives"


def test_each_kind_of_life_is_found_and_weibulls_are_left_alone():
    chosen = choices(np.random.default_rng(0), 150, [100]).set_index("true_life")
    assert chosen.lognormal["lognormal, sigma 0.8"] > 80
    assert chosen.early_and_wear_out["a fifth fail early"] > 95
    others = chosen.lognormal + chosen.early_and_wear_out
    assert others[["shape 0.7", "shape 1", "shape 3"]].mean() < 1.5
