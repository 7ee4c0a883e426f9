import numpy as np
import pytest
from scipy import stats

from wearline.schemas.errors import UsageError
from wearline.transforms.forecast.parts import forecast_parts


def test_chances_match_the_weibull_of_scipy():
    ages, life = np.array([0.0, 300, 1500]), stats.weibull_min(2.5, scale=1000)
    result = forecast_parts(ages, 200, 2.5, 1000)
    assert result.failure_chance == pytest.approx(1 - life.sf(ages + 200) / life.sf(ages))


def test_a_shape_of_one_gives_a_poisson_count():
    result = forecast_parts(np.full(40, 123.0), 2000, 1, 1000)
    assert result.expected_failures == pytest.approx(80, rel=0.002)
    assert (result.failures_lower, result.failures_upper) == stats.poisson(80).interval(0.9)


def test_minimal_repair_with_pm_adds_up_the_hazard_of_each_interval():
    result = forecast_parts([400, 900], 1100, 3, 1000, repair="minimal", replace_at_hours=500)
    assert result.expected_failures == pytest.approx(3 * 0.5**3 - 0.4**3 + 2 * 0.5**3 + 0.1**3)


@pytest.mark.parametrize("shape", [0.2, 1.0, 40.0])
@pytest.mark.parametrize("scale_hours", [0.01, 1e3, 1e12])
def test_extreme_lives_give_sane_numbers(shape, scale_hours):
    result = forecast_parts([0, 1e4], 8760, shape, scale_hours)
    assert ((result.failure_chance >= 0) & (result.failure_chance <= 1)).all()
    assert result.failure_chance.sum() <= result.expected_failures * (1 + 1e-9) < np.inf


@pytest.mark.parametrize(
    "arguments", [([-1], 1, 1, 1), (["old"], 1, 1, 1), ([1], 0, 1, 1), ([1], 1, np.nan, 1)]
)
def test_bad_arguments_are_named(arguments):
    with pytest.raises(UsageError, match="must be finite"):
        forecast_parts(*arguments)
