"""Bounds that allow for few failures, on samples whose life is known."""

import numpy as np
import pytest
from scipy.stats import chi2

from benchmarks.life_tables import DESIGNS, TRUTH, fit, held_pct
from wearline.api.life import LifeSettings, fit_life


@pytest.mark.parametrize("design", ["all parts fail", "test stopped when a third have failed"])
def test_at_five_failures_the_bounds_hold_as_often_as_they_say(design):
    samples = DESIGNS[design](np.random.default_rng(0), 6000, 5)
    models = fit(samples)
    assert [held_pct(models, name) for name in TRUTH] == pytest.approx([95] * 4, abs=1.3)
    assert held_pct(fit(samples, bounds="likelihood_ratio"), "weibull_shape{}") < 92


def test_a_mean_life_far_past_the_ages_seen_does_not_rest_on_a_constant_rate():
    table = [120, 340, 560, 710, 880, 1000], [1, 1, 1, 1, 1, 0]
    count = [1, 1, 1, 1, 1, 200]
    model = fit_life(*table, count=count)
    textbook = fit_life(*table, count=count, settings=LifeSettings(bounds="likelihood_ratio"))
    assert model.distribution == textbook.distribution == "exponential"
    assert textbook.mean_life_lower_hours == pytest.approx(2 * 202_610 / chi2.ppf(0.975, 12))
    assert model.mean_life_lower_hours < textbook.mean_life_lower_hours / 3
