"""Failures that are known only to lie between two ages, against SciPy and closed forms."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import CensoredData, chi2, weibull_min

from wearline.api.life import LifeSettings, fit_life, fit_life_table
from wearline.schemas.errors import UsageError

TEXTBOOK = LifeSettings(bounds="likelihood_ratio", weibull_only=True)


def mixed_rows(seed):
    """Lower and upper ages: exact, left-censored, in a window, and still running (inf)."""
    rng = np.random.default_rng(seed)
    lives = 1000 * rng.weibull(rng.uniform(0.7, 4), 40)
    period = rng.choice([1e-9, 300, 700], 40)
    lower = np.floor(lives / period) * period
    upper = np.where(period < 1, lower, lower + period)
    return np.minimum(lower, 1400), np.where(lower >= 1400, np.inf, upper)


def log_likelihood(lower, upper, shape, scale, entry=0.0):
    life, exact = weibull_min(shape, scale=scale), lower == upper
    windows = np.log(life.sf(lower[~exact]) - life.sf(upper[~exact]))
    return life.logpdf(lower[exact]).sum() + windows.sum() - life.logsf(entry).sum()


@pytest.mark.parametrize("seed", range(3))
def test_the_fit_agrees_with_scipy(seed):
    lower, upper = mixed_rows(seed)
    shape, _, scale = weibull_min.fit(
        CensoredData.interval_censored(lower, upper), 2, floc=0, scale=1000
    )
    model = fit_life(lower, hours_upper=upper)
    assert (model.weibull_shape, model.weibull_scale_hours) == pytest.approx((shape, scale), 1e-4)
    assert model.interval_failures == ((lower < upper) & (upper < np.inf)).sum()


def test_each_bound_on_the_shape_is_where_the_likelihood_has_fallen_by_chi_square():
    lower, upper = mixed_rows(5)
    entry = lower / 3
    model = fit_life(lower, hours_upper=upper, entry_hours=entry, settings=TEXTBOOK)

    def profile(shape):
        return -minimize_scalar(
            lambda scale: -log_likelihood(lower, upper, shape, scale, entry), bounds=(300, 3000)
        ).fun

    for bound in (model.weibull_shape_lower, model.weibull_shape_upper):
        fall = profile(model.weibull_shape) - profile(bound)
        assert fall == pytest.approx(chi2.ppf(0.95, 1) / 2, abs=0.02)


def test_a_constant_rate_seen_at_inspections_has_the_geometric_closed_form():
    periods = np.random.default_rng(0).geometric(0.4, 200)
    model = fit_life(500 * (periods - 1), hours_upper=500 * periods)
    assert model.distribution == "exponential"
    assert model.mean_life_hours == pytest.approx(-500 / np.log1p(-1 / periods.mean()))
    assert fit_life(500 * periods).wear_out, "taken as exact, these ages look like wear-out"


def test_narrow_windows_give_the_fit_of_exact_ages():
    hours = np.array([410, 760, 1020, 1350, 1900, 1500, 2000])
    failed = [1] * 5 + [0] * 2
    exact, narrow = fit_life(hours, failed), fit_life(hours, failed, hours_upper=hours + 0.1)
    for name in ("weibull_shape", "weibull_shape_lower", "weibull_shape_upper", "b10_lower_hours"):
        assert getattr(narrow, name) == pytest.approx(getattr(exact, name), 0.01)


def test_odd_little_groups_give_ordered_bounds_or_none():
    rng = np.random.default_rng(0)
    lower = 100.0 * rng.integers(0, 3, 1500)
    rows = {
        "group": np.sort(rng.integers(0, 300, 1500)),
        "hours": lower,
        "hours_upper": lower + 100 * rng.integers(0, 3, 1500),
        "failed": rng.random(1500) < 0.8,
        "count": rng.choice([1, 1, 20], 1500),
    }
    models = fit_life_table(pd.DataFrame(rows))
    assert models.weibull_shape.notna().sum() > 100
    assert not models.reason.str.contains(r"\bnan\b|\binf\b").any()
    for name in ("weibull_shape{}", "mean_life{}_hours", "b10{}_hours"):
        low, estimate, high = (models[name.format(end)] for end in ("_lower", "", "_upper"))
        assert not ((low > estimate) | (estimate > high)).any()


def test_failures_that_all_share_one_window_show_no_shape():
    model = fit_life([500] * 8, hours_upper=[1000] * 8)
    assert (model.distribution, model.weibull_shape) == ("exponential", None)
    assert 500 < model.mean_life_hours < 1000


def test_an_upper_limit_below_the_lower_is_refused():
    with pytest.raises(UsageError, match="`hours_upper` must not be below"):
        fit_life([5, 6], hours_upper=[7, 4])
