import numpy as np
import pandas as pd
import pytest
from scipy.stats import CensoredData, norm

from wearline.api.life import (
    AssetRecord,
    compare_lives,
    fit_repair_times,
    kaplan_meier,
    mean_cumulative_function,
)
from wearline.transforms.life.diagnostics.curves import MOST_POINTS, Band, age_curves
from wearline.transforms.life.diagnostics.effects import screen_factors
from wearline.transforms.life.distributions import Lives
from wearline.transforms.life.lifetimes.life_table import life_table
from wearline.transforms.life.likelihood.ratio import likelihood_drop
from wearline.transforms.life.weibull.fit import confidence_outline, fit_weibull


def test_kaplan_meier_by_hand():
    curve = kaplan_meier([10, 20, 30, 40], [1, 0, 1, 0])
    assert list(curve.hours) == [10, 30]
    assert list(curve.observed) == pytest.approx([1 / 4, 1 - 3 / 4 * 1 / 2])
    assert curve.eval("observed_lower < observed < observed_upper").all()


def test_a_stretch_that_follows_another_is_not_at_risk_twice():
    curve = kaplan_meier([0.1 + 0.2, 0.9, 1.0], [1, 1, 0], entry_hours=[0, 0.3, 0])
    assert list(curve.observed) == pytest.approx(1 - np.exp([-0.5, -1]))


def test_the_fitted_band_meets_the_bounds_on_b10():
    table = life_table(1000 * np.random.default_rng(0).weibull(2, 500))
    drop = likelihood_drop(0.95)
    fit = fit_weibull(table, drop)
    band = Band(
        Lives.weibull(fit.shape, fit.scale_hours), Lives.weibull(*confidence_outline(table, drop))
    )
    shares = band.share_failed(np.concatenate([fit.b10_lower_hours, fit.b10_upper_hours]), 0)
    assert (shares["fitted_upper"][0], shares["fitted_lower"][1]) == pytest.approx((0.1, 0.1), 1e-3)
    points = age_curves(table, band, 0.95).query("curve == 'probability_plot'")
    assert len(points) <= MOST_POINTS
    assert points.observed.iloc[[0, -1]].tolist() == pytest.approx([0.7 / 500.4, 499.7 / 500.4])


def test_mean_cumulative_function_by_hand():
    curve = mean_cumulative_function([AssetRecord(100, [20, 80]), AssetRecord(50, [20, 40])])
    assert curve[["hours", "observed"]].to_numpy().tolist() == [[20, 1], [40, 1.5], [80, 2.5]]


def test_mean_cumulative_bounds_follow_the_scatter_between_assets():
    counts = np.array([0] * 9 + [2, 3, 25])
    curve = mean_cumulative_function([AssetRecord(100, np.arange(1, n + 1)) for n in counts])
    error = counts.std() / np.sqrt(counts.size)
    last = curve.iloc[-1]
    assert last.observed == pytest.approx(counts.mean())
    assert last.observed_upper == pytest.approx(2.5 * np.exp(1.959964 * error / 2.5))


def test_valve_seat_mean_cumulative_function_matches_reliability(shared_data):
    from reliability.Repairable_systems import MCF_nonparametric

    rows = pd.read_csv(shared_data / "lifetimes" / "valveseat.csv").drop_duplicates()
    engines = [sorted(engine.days) for _, engine in rows.groupby("engine")]
    ours = mean_cumulative_function([AssetRecord(days[-1], days[:-1]) for days in engines])
    theirs = MCF_nonparametric(engines, print_results=False, show_plot=False)
    assert ours.observed.iloc[-1] == pytest.approx(theirs.MCF[-1])


def test_regression_recovers_a_life_ratio():
    rng = np.random.default_rng(1)
    level = ["Acme + Co"] * 150 + ["B ~ 2"] * 100
    lives = rng.weibull(2, 250) * np.repeat([1000, 500], [150, 100])
    (row,) = compare_lives(lives, np.ones(250), level).itertuples()
    assert (row.level, row.reference_level) == ("B ~ 2", "Acme + Co")
    assert 0.4 < row.life_ratio_lower < 0.5 < row.life_ratio_upper < 0.62


def test_one_bad_asset_does_not_condemn_its_site():
    units = pd.DataFrame({"site": ["north", "south"] * 10, "make": None, "fitted_expected": 6.0})
    one_bad = units.assign(group_id=0, fitted_failures=[44] + [4] * 19)
    all_bad = units.assign(group_id=1, fitted_failures=[8, 4] * 10)
    screened = screen_factors(pd.concat([one_bad, all_bad])).set_index("group_id")
    assert screened.p_value[0] > 0.1
    assert screened.p_value[1] < 0.001


def test_open_repairs_are_censored_as_scipy_does_it():
    hours = np.array([2, 3, 4.5, 8, 13, 30, 5])
    finished = np.array([1, 1, 1, 1, 1, 0, 0], dtype=bool)
    expected = norm.fit(CensoredData.right_censored(np.log(hours), ~finished))
    found = fit_repair_times(hours, finished)
    assert (found.log_mean, found.log_sigma) == pytest.approx(expected, rel=1e-3)
    assert fit_repair_times([2, 8]).hours_for(0.5) == pytest.approx(4)
