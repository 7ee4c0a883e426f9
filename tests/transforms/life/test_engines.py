import numpy as np
import pandas as pd
import pytest

from wearline.api.life import LifeSettings, fit_life, fit_life_table
from wearline.schemas.errors import UsageError
from wearline.transforms.life.lifetimes.life_table import life_table
from wearline.transforms.life.weibull.engines import LIBRARIES, check_agreement, even_sample

BASE = ([410, 760, 1020, 1350, 1900, 1500, 2000], [1] * 5 + [0] * 2)


@pytest.mark.parametrize("engine", LIBRARIES)
def test_each_engine_gives_the_reference_fit_in_silence(engine, capsys):
    model = fit_life(*BASE, settings=LifeSettings(engine=engine))
    assert model.weibull_shape == pytest.approx(1.98328, rel=1e-4)
    assert model.weibull_scale_hours == pytest.approx(1641.69, rel=1e-4)
    assert model.weibull_shape != fit_life(*BASE).weibull_shape
    assert model.warning is None
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("engine", LIBRARIES)
def test_no_engine_invents_a_fit_where_none_exists(engine):
    model = fit_life([720] * 14, [1] * 4 + [0] * 10, settings=LifeSettings(engine=engine))
    assert model.weibull_shape is None


def test_reliability_refuses_late_entry():
    with pytest.raises(UsageError, match=r"late entry.*lifelines"):
        fit_life(*BASE, entry_hours=[100] + [0] * 6, settings=LifeSettings(engine="reliability"))


def test_a_group_that_an_engine_cannot_fit_says_so():
    rows = pd.DataFrame({"hours": [500, 900], "failed": [1, 0]})
    (model,) = fit_life_table(rows, settings=LifeSettings(engine="reliability")).itertuples()
    assert "Wearline's own estimate" in model.warning


def test_agreement_can_fail_and_then_says_who_is_right():
    table = life_table(*BASE)
    assert check_agreement("lifelines", table, 1e-3).status == "agrees"
    strict = check_agreement("lifelines", table, 1e-15)
    assert strict.status == "disagrees"
    assert "log-likelihood" in strict.detail
    late = life_table(*BASE, entry_hours=[100] * 7)
    assert check_agreement("reliability", late, 1e-3).status == "unsupported"


def test_a_sample_keeps_rare_failures():
    sample = even_sample(life_table(np.arange(1, 5001), np.arange(5000) % 1000 == 7), 100)
    assert (sample.failed.size, sample.failed.sum()) == (100, 5)
