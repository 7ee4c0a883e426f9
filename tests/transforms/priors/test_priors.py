import numpy as np
import pandas as pd
import pytest

from wearline.schemas.errors import UsageError
from wearline.transforms.messages.life.priors import EstimatedPartsNotListed
from wearline.transforms.priors.experts import pool_experts
from wearline.transforms.priors.parts import parts_count_mean_life
from wearline.transforms.priors.registers import priors_from_registers

LIVES, QUALITIES = [300, 500, 400, 450, 520, 470], [60, 90, 70, 75, 92, 81]


def priors(parts=(), experts=(), pool="linear"):
    group = {"asset_type": "pump", "component": "seal"}
    part_columns = ["part_type", "quantity", "failures_per_million_hours", "quality_factor"]
    expert_columns = ["expert", "part_type", "mean_life_hours", "quality_pct"]
    return priors_from_registers(
        pd.DataFrame(parts, columns=part_columns).assign(**group),
        pd.DataFrame(experts, columns=expert_columns).assign(**group),
        pool,
    )


def test_reference_parts_count():
    assert parts_count_mean_life(20, 0.5) == pytest.approx(100_000)
    assert parts_count_mean_life([2, 1], [1, 4], [3, 1]) == pytest.approx(100_000)


def test_reference_expert_pools():
    pool = pool_experts(LIVES, QUALITIES)
    assert pool.linear_mean_life_hours == pytest.approx(450.128205, abs=5e-7)
    assert pool.logarithmic_mean_life_hours == pytest.approx(444.0147, abs=5e-5)
    assert (pool.lowest_hours, pool.highest_hours) == (300, 520)
    assert pool.spread_hours**2 == pytest.approx(np.cov(LIVES, aweights=QUALITIES, ddof=0))


def test_blank_and_zero_qualities():
    pool = pool_experts([100, 200, 900], [50, np.nan, 0])
    assert (pool.experts, pool.highest_hours, pool.weights_assumed) == (2, 200, True)
    assert pool.linear_mean_life_hours == pytest.approx((50 * 100 + 25 * 200) / 75)
    with pytest.raises(UsageError, match="trust at least one"):
        pool_experts([100], [0])
    assert priors(experts=[("a", None, 100, 0)]).components.empty


@pytest.mark.parametrize("rate", [0, np.nan])
def test_a_part_with_no_rate_is_never_taken_as_unable_to_fail(rate):
    with pytest.raises(UsageError, match="cannot fail"):
        parts_count_mean_life([1, 1], [2, rate])
    parts = [("ring", 20, 0.5, np.nan), ("spring", 1, rate, np.nan)]
    (alone,) = priors(parts).components.itertuples()
    assert np.isnan(alone.prior_mean_life_hours)
    assert "no rate for spring" in alone.prior_remark
    (pooled,) = priors(parts, [("a", None, 7000, 80)]).components.itertuples()
    assert (pooled.prior_basis, pooled.prior_mean_life_hours) == ("expert_pool", 7000)


def test_experts_fill_in_a_missing_rate_and_a_parts_list_comes_first():
    parts = [("ring", 20, 0.5, np.nan), ("spring", 2, np.nan, 1.5)]
    experts = [("a", "Spring", 1e5, 80), ("a", "ring", 5, 80), ("a", None, 7, 80), ("a", "x", 1, 9)]
    found = priors(parts, experts)
    (prior,) = found.components.itertuples()
    assert (prior.prior_basis, prior.prior_mean_life_hours) == (
        "parts_count",
        pytest.approx(25_000),
    )
    assert found.findings == [EstimatedPartsNotListed(["x"])]


def test_the_logarithmic_pool_is_an_option():
    experts = [
        (str(life), None, life, quality) for life, quality in zip(LIVES, QUALITIES, strict=True)
    ]
    found = priors(experts=experts, pool="logarithmic").components
    assert found.prior_mean_life_hours[0] == pytest.approx(444.0147, abs=5e-5)
