import numpy as np
import pandas as pd
import pytest
from scipy.stats import weibull_min

from wearline.api.life import fit_life_table, probability_plot
from wearline.transforms.life.diagnostics.probability_plot import MOST_POINTS


def test_the_ranks_of_each_group_are_those_of_the_reliability_library():
    from reliability.Probability_plotting import plotting_positions

    rng = np.random.default_rng(0)
    rows = pd.DataFrame(
        {
            "group": rng.choice(["a", "b", "c"], 75),
            "hours": 1000 * rng.weibull(2, 75),
            "failed": rng.random(75) < 0.6,
        }
    )
    points = probability_plot(rows)
    for name, own in rows.groupby("group"):
        ages = own.hours.to_numpy()
        hours, shares = plotting_positions(ages[own.failed], ages[~own.failed], sort=True)
        found = points[points.group == name]
        assert (found.hours.tolist(), found.observed.tolist()) == (
            pytest.approx(hours),
            pytest.approx(shares),
        )


def test_the_line_is_the_chosen_model_and_a_long_list_is_thinned():
    rows = pd.DataFrame({"hours": 1000 * np.random.default_rng(0).weibull(3, 500), "failed": True})
    (model,), points = fit_life_table(rows).itertuples(), probability_plot(rows)
    assert len(points) <= MOST_POINTS
    assert points.hours.iloc[[0, -1]].tolist() == [rows.hours.min(), rows.hours.max()]
    life = weibull_min(model.weibull_shape, scale=model.weibull_scale_hours)
    assert points.fitted.tolist() == pytest.approx(life.cdf(points.hours))


def test_overlapping_windows_and_late_entry_give_points_on_the_true_life():
    rng = np.random.default_rng(0)
    life = weibull_min(2, scale=1000)
    lives, period = life.rvs(6000, rng), rng.choice([200, 300, 500], 6000)
    before = np.floor(lives / period) * period
    windows = pd.DataFrame({"hours": before, "hours_upper": before + period, "group": "windows"})
    late = pd.DataFrame({"hours": lives, "entry_hours": period, "group": "late"})
    rows = pd.concat([windows, late[lives > period]]).fillna({"entry_hours": 0})
    points = probability_plot(rows.assign(failed=True))
    reached = np.where(points.group == "late", life.sf(200), 1)
    truth = 1 - life.sf(points.hours) / reached
    assert points.observed.tolist() == pytest.approx(truth, abs=0.025)
    assert points.fitted.tolist() == pytest.approx(truth, abs=0.015)


def test_inspections_that_differ_by_minutes_do_not_draw_failures_into_their_overlap():
    rng = np.random.default_rng(0)
    life = weibull_min(3, scale=1000)
    found = np.ceil(life.rvs(1000, rng) / 500) * 500
    rows = pd.DataFrame({"hours": found - 500, "hours_upper": found + rng.random(1000) / 10})
    points = probability_plot(rows.assign(failed=True))
    assert points.observed.tolist() == pytest.approx(life.cdf(points.hours), abs=0.03)
