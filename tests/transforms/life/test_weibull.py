import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar
from scipy.special import gamma

from wearline.schemas.errors import UsageError
from wearline.transforms.life.lifetimes.life_table import life_table
from wearline.transforms.life.likelihood.ratio import likelihood_drop
from wearline.transforms.life.weibull import fit as weibull
from wearline.transforms.life.weibull.engines import log_likelihood
from wearline.transforms.life.weibull.fit import fit_weibull
from wearline.transforms.numerics.arrays import columns_of

DROP = likelihood_drop(0.95)
BASE = np.array([410, 760, 1020, 1350, 1900, 1500, 2000.0])
BASE_FAILED = [1, 1, 1, 1, 1, 0, 0]


def fit(*columns, **named):
    fits = fit_weibull(life_table(*columns, **named), DROP)
    return {name: values[0] for name, values in columns_of(fits).items()}


def random_lives(seed, size):
    rng = np.random.default_rng(seed)
    shape, scale = rng.uniform(0.6, 4), 10 ** rng.uniform(0, 4)
    entry = rng.uniform(0, 0.8, size) * (rng.random(size) < 0.5)
    life = (entry**shape + rng.exponential(size=size)) ** (1 / shape)
    limit = entry + rng.uniform(0.1, 2, size)
    return scale * np.minimum(life, limit), life < limit, scale * entry


@pytest.mark.parametrize("unit", [1, 1e6, 1 / 8760, 1e-200, 1e200])
def test_reference_base_case_in_any_unit(unit):
    found = fit(BASE * unit, BASE_FAILED)
    assert found["shape"] == pytest.approx(1.98328, abs=5e-6)
    assert (found["shape_lower"], found["shape_upper"]) == pytest.approx((0.809, 3.821), abs=5e-4)
    assert found["scale_hours"] / unit == pytest.approx(1641.69, abs=5e-3)


def test_reference_heavy_censoring():
    found = fit([120, 340, 560, 710, 880, 1000], [1] * 5 + [0], count=[1] * 5 + [200])
    assert found["shape"] == pytest.approx(1.18428, abs=5e-6)
    assert (found["shape_lower"], found["shape_upper"]) == pytest.approx((0.426, 2.539), abs=5e-4)
    assert found["scale_hours"] == pytest.approx(22757.5, abs=0.05)


def test_reference_late_entry_has_no_lower_bound():
    found = fit(
        [5200, 6100, 7400, 8300, 9600, 7000, 9000, 10000],
        [1] * 5 + [0] * 3,
        entry_hours=[4000, 5000, 5000, 6000, 7000, 3000, 6000, 8000],
    )
    assert found["shape"] == pytest.approx(2.55558, abs=5e-6)
    assert found["scale_hours"] == pytest.approx(7777.29, abs=5e-3)
    assert np.isnan(found["shape_lower"])
    assert found["shape_upper"] > found["shape"]


@pytest.mark.parametrize(
    ("hours", "failed", "entry"),
    [
        ([9000, 4000, 6500, 8200], [1, 0, 0, 0], None),
        ([720] * 14, [1] * 4 + [0] * 10, None),
        ([720, 720 + 1e-10, 720 - 1e-10], [1, 1, 1], None),
        ([500, 600], [0, 0], None),
        # Every failure comes just after a late entry, so the likelihood rises toward shape 0.
        ([101, 102, 5000], [1, 1, 0], [100, 100, 100]),
    ],
)
def test_no_finite_fit(hours, failed, entry):
    assert np.isnan(list(fit(hours, failed, entry_hours=entry).values())).all()


def test_a_failure_at_age_zero_is_left_out_not_nudged():
    assert fit([0, *BASE], [1, *BASE_FAILED]) == fit(BASE, BASE_FAILED)
    assert fit([0.01, *BASE], [1, *BASE_FAILED])["shape"] == pytest.approx(0.46, abs=5e-3)


@pytest.mark.parametrize("seed", range(12))
def test_agrees_with_lifelines_under_censoring_late_entry_and_weights(seed):
    from lifelines import WeibullFitter

    hours, failed, entry = random_lives(seed, 60)
    count = np.random.default_rng(seed).integers(1, 4, 60)
    theirs = WeibullFitter().fit(
        hours, failed, entry=entry, weights=count, fit_options={"ftol": 1e-15, "gtol": 1e-9}
    )
    ours = fit(hours, failed, entry_hours=entry, count=count)
    assert ours["shape"] == pytest.approx(theirs.rho_, rel=1e-4)
    assert ours["scale_hours"] == pytest.approx(theirs.lambda_, rel=1e-4)
    assert ours["log_likelihood"] == pytest.approx(theirs.log_likelihood_, abs=1e-4)


@pytest.mark.parametrize("size", [4, 8, 30, 400])
@pytest.mark.parametrize("seed", range(6))
def test_each_bound_is_where_the_plain_likelihood_has_fallen_by_chi_square(seed, size):
    hours, failed, entry = random_lives(seed, size)
    failed[np.argmin(hours)], entry[np.argmin(hours)] = True, 0
    table, found = (
        life_table(hours, failed, entry_hours=entry),
        fit(hours, failed, entry_hours=entry),
    )
    over_scale = {
        "scale": lambda shape: 1,
        "mean_life": lambda shape: gamma(1 + 1 / shape),
        "b10": lambda shape: (-np.log(0.9)) ** (1 / shape),
    }
    shapes = np.geomspace(found["shape_lower"], found["shape_upper"], 40)
    for end in ("lower", "upper"):
        at_bound = log_likelihood(
            table, found[f"shape_{end}"], found[f"scale_at_shape_{end}_hours"]
        )
        assert found["log_likelihood"] - at_bound == pytest.approx(3.841459 / 2, abs=1e-6)
        for name, ratio in over_scale.items():
            life = found[f"{name}_{end}_hours"]

            def fall(shape, life=life, ratio=ratio):
                return found["log_likelihood"] - log_likelihood(table, shape, life / ratio(shape))

            at = np.nanargmin([fall(shape) for shape in shapes])
            around = shapes[max(at - 1, 0)], shapes[min(at + 1, 39)]
            least = minimize_scalar(fall, bounds=around, options={"xatol": 1e-9}).fun
            assert least == pytest.approx(3.841459 / 2, abs=2e-3), (name, end)
            assert (life > found[f"{name}_hours"]) == (end == "upper")


def test_a_count_is_the_same_as_repeated_rows():
    count = np.array([1, 3, 2, 1, 4, 5, 2])
    repeated = fit(np.repeat(BASE, count), np.repeat(BASE_FAILED, count))
    assert fit(BASE, BASE_FAILED, count=count) == pytest.approx(repeated, rel=1e-9)


ages = st.one_of(st.floats(1e-6, 1e9), st.sampled_from([0.0, 1.0, 720.0]))
rows = st.lists(st.tuples(ages, st.booleans(), st.sampled_from([0, 0, 0.5, 0.999, 1])), max_size=8)


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(st.lists(rows, min_size=1, max_size=5))
def test_no_group_affects_another_and_bounds_are_in_order(groups):
    def fits_of(some):
        flat = [(code, *row) for code, each in enumerate(some) for row in each]
        code, hours, failed, share = np.array(flat, dtype=float).reshape(-1, 4).T
        table = life_table(hours, failed, entry_hours=hours * share, group=code, groups=len(some))
        return columns_of(fit_weibull(table, DROP))

    together = fits_of(groups)
    for code, each in enumerate(groups):
        for name, values in fits_of([each]).items():
            np.testing.assert_array_equal(values[0], together[name][code])
    assert not np.any(together["shape_lower"] > together["shape"])
    assert not np.any(together["shape_upper"] < together["shape"])
    assert not np.isinf(list(together.values())).any()


def test_results_do_not_depend_on_the_batch_size(monkeypatch):
    hours, failed, entry = random_lives(1, 3000)
    table = life_table(hours, failed, entry_hours=entry, group=np.arange(3000) % 97 * 2)
    whole = columns_of(fit_weibull(table, DROP))
    monkeypatch.setattr(weibull, "BATCH_ROWS", 250)
    np.testing.assert_equal(columns_of(fit_weibull(table, DROP)), whole)


@pytest.mark.parametrize(
    ("given_columns", "message"),
    [
        ({"hours": [1, -2]}, "index 1"),
        ({"hours": [1, np.nan]}, "finite"),
        ({"hours": ["soon"]}, "numbers only"),
        ({"hours": [1, 2], "failed": [1]}, "one value for each"),
        ({"hours": [1, 2], "failed": [1, 2]}, "true or false"),
        ({"hours": [1, 2], "entry_hours": [0, 3]}, "not be above"),
    ],
)
def test_bad_lifetimes_are_refused(given_columns, message):
    with pytest.raises(UsageError, match=message):
        life_table(**given_columns)
