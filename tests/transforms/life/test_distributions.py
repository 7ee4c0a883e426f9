import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from wearline.transforms.life.distributions import Lives

MODELS = pd.DataFrame(
    [
        {"distribution": "exponential", "mean_life_hours": 700.0, "weibull_shape": 1.3},
        {"distribution": "weibull", "weibull_shape": 2.5, "weibull_scale_hours": 1000.0},
        {"distribution": "lognormal", "lognormal_median_hours": 900.0, "lognormal_sigma": 0.8},
        {
            "distribution": "early_and_wear_out",
            "early_share": 0.2,
            "early_mean_hours": 50.0,
            "wear_out_shape": 3.0,
            "wear_out_scale_hours": 1200.0,
        },
    ]
)
PARTS = [
    [(1, stats.expon(scale=700))],
    [(1, stats.weibull_min(2.5, scale=1000))],
    [(1, stats.lognorm(0.8, scale=900))],
    [(0.2, stats.expon(scale=50)), (0.8, stats.weibull_min(3, scale=1200))],
]
AGES = np.array([0.0, 3.0, 400.0, 2500.0])


def by_scipy(row, method, *ages):
    return sum(share * getattr(part, method)(*ages) for share, part in PARTS[row])


@pytest.mark.parametrize("row", range(4))
def test_each_life_agrees_with_scipy(row):
    lives, ages = Lives.of(MODELS), np.tile(AGES, (4, 1))
    run = [integrate.quad(lambda t: by_scipy(row, "sf", t), 0, age)[0] for age in AGES]

    assert lives.survival(ages)[row] == pytest.approx(by_scipy(row, "sf", AGES))
    assert lives.density(ages)[row] == pytest.approx(by_scipy(row, "pdf", AGES))
    assert lives.hours_run(ages)[row] == pytest.approx(run)
    assert lives.mean_hours[row] == pytest.approx(by_scipy(row, "mean"))
    assert lives.hours_run(np.full(4, np.inf))[row] == pytest.approx(by_scipy(row, "mean"))
    assert by_scipy(row, "cdf", lives.age_at(0.1)[row]) == pytest.approx(0.1)


def test_a_group_with_no_model_has_no_survival():
    lives = Lives.of(pd.DataFrame({"distribution": [None], "mean_life_hours": [np.nan]}))

    assert np.isnan(lives.survival(np.ones(1))).all()
