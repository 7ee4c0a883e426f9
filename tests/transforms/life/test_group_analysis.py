"""The checks on a fit, each against fleets simulated with and without the fault."""

from dataclasses import replace

import numpy as np
import pytest

from wearline.api.life import estimate_improvement_factor, trend_test
from wearline.schemas.settings.life import LifeSettings
from wearline.transforms.life.group_analysis import Batch, assess_batch
from wearline.transforms.life.lifetimes.history import History
from wearline.transforms.life.lifetimes.records import AssetRecord, history_of
from wearline.transforms.life.models import GroupFacts
from wearline.transforms.life.warning_rules import with_reasons
from wearline.transforms.life.weibull.engines import log_likelihood
from wearline.transforms.life.weibull.fit import fit_weibull
from wearline.transforms.numerics.arrays import columns_of


def renewals(rng, shape, scale, window, new=True):
    times = np.cumsum(scale * rng.weibull(shape, int(6 * window / scale) + 60))
    times -= 0 if new else 10 * scale
    return AssetRecord(window, times[(times > 0) & (times < window)], new=new)


def serviced(rng, shape, factor, pms=10, interval=800, scale=1000):
    """Minimal repair, with a PM at each interval."""
    failures = []
    for done in range(pms):
        start = (1 - factor) * done * interval
        hazard = (np.array([start, start + interval]) / scale) ** shape
        ages = scale * rng.uniform(*hazard, rng.poisson(np.ptp(hazard))) ** (1 / shape)
        failures += list(done * interval + ages - start)
    return AssetRecord(pms * interval, failures, interval * np.arange(1, pms))


def assess(fleets, minimal=False, factor=np.nan, facts=None):
    parts = [columns_of(history_of(fleet, minimal)) for fleet in fleets]
    for code, part in enumerate(parts):
        part |= {"group": part["group"] + code, "unit": part["unit"] + 1000 * code}
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    size = len(fleets)
    facts = facts or replace(GroupFacts.unknown(size), minimal=np.full(size, minimal))
    history = History(**columns, groups=size)
    return assess_batch(Batch(history, facts, np.full(size, factor), [""] * size, LifeSettings()))


def test_reference_laplace_and_the_crow_amsaa_closed_form():
    hours = np.array([1000, 1800, 2400, 2800, 3000])
    found = trend_test([AssetRecord(6000, hours)])
    assert found.laplace_u == pytest.approx(-1.033, abs=5e-4)
    assert found.crow_amsaa_shape == pytest.approx(5 / np.log(6000 / hours).sum())
    assert found.crow_amsaa_lower < 1 < found.crow_amsaa_upper


@pytest.mark.parametrize(("shape", "new"), [(0.6, True), (1, False), (3, True), (3, False)])
def test_fleets_of_like_assets_are_seldom_doubted(shape, new):
    rng = np.random.default_rng(1)
    fleets = [[renewals(rng, shape, 1000, 4000, new) for _ in range(15)] for _ in range(200)]
    groups = assess(fleets).groups
    assert groups.trend_undermines_fit.mean() < 0.08
    assert (groups.bad_assets > 0).mean() < 0.03
    assert groups.assets_differ.mean() < 0.02
    assert (groups.unknown_age_verdict != 0).mean() < 0.02
    assert groups.wear_out.mean() > 0.98 if shape > 1 else groups.wear_out.mean() < 0.06


def test_a_trend_that_looks_like_wear_out_is_caught():
    rng = np.random.default_rng(2)
    ageing = [serviced(rng, 3, 0, pms=1, interval=1500) for _ in range(60)]
    (as_renewed,) = assess([ageing]).groups.itertuples()
    assert as_renewed.trend_trend == "worsening"
    assert as_renewed.trend_undermines_fit
    assert not as_renewed.wear_out
    (as_minimal,) = assess([ageing], minimal=True).groups.itertuples()
    assert as_minimal.weibull_shape_lower < 3 < as_minimal.weibull_shape_upper
    assert as_minimal.wear_out
    assert not as_minimal.trend_undermines_fit


def test_a_trend_withdraws_wear_out_that_the_pooled_lives_show():
    rng = np.random.default_rng(2)
    ageing = [serviced(rng, 4, 0, pms=1, interval=1050) for _ in range(120)]
    (group,) = assess([ageing]).groups.itertuples()
    assert group.weibull_shape_lower > 1
    assert group.trend_explains_shape
    assert not group.wear_out


def test_bad_assets_are_named_and_explain_a_low_shape():
    rng = np.random.default_rng(3)
    fleet = [renewals(rng, 1, 250 if at in (4, 9) else 4000, 12000) for at in range(20)]
    found = assess([fleet])
    (group,) = found.groups.itertuples()
    assert list(found.units.unit_id[found.units.is_bad]) == [4, 9]
    assert group.weibull_shape_upper < 1
    assert group.bad_assets_explain_shape
    assert group.shape_without == pytest.approx(1, abs=0.25)


def test_two_kinds_of_asset_in_one_type_are_noticed():
    rng = np.random.default_rng(4)
    fleet = [renewals(rng, 1, 1000 if at % 2 else 8000, 8000) for at in range(100)]
    assert assess([fleet]).groups.assets_differ[0]


def test_assets_that_never_fail_are_not_given_the_life_of_those_that_do():
    rng = np.random.default_rng(5)
    failing = [renewals(rng, 3, 1000, 5000, new=False) for _ in range(20)]
    (group,) = assess([failing + [AssetRecord(5000, new=False)] * 20]).groups.itertuples()
    assert group.weibull_scale_hours == pytest.approx(1000, rel=0.1)
    assert group.unknown_age_verdict == -1
    assert group.mean_life_hours == pytest.approx(2 * 893, rel=0.1)
    assert not group.wear_out


def test_one_original_part_that_lasts_very_long_does_not_withdraw_wear_out():
    rng = np.random.default_rng(5)
    failing = [renewals(rng, 3, 1000, 5000, new=False) for _ in range(20)]
    (group,) = assess([[*failing, AssetRecord(5000, new=False)]]).groups.itertuples()
    assert (group.unknown_age_verdict, group.wear_out) == (0, True)


def test_the_improvement_factor_and_its_bounds_match_a_fine_grid():
    rng = np.random.default_rng(6)
    fleet = [serviced(rng, 2.5, 0.7) for _ in range(8)]
    history, grid = history_of(fleet, True), np.linspace(0, 1, 201)
    profile = []
    for factor in grid:
        table = history.aged(np.array([factor]))
        fit = fit_weibull(table)
        profile.append(log_likelihood(table.for_shape(), fit.shape[0], fit.scale_hours[0]))
    inside = grid[np.array(profile) > max(profile) - 1.9207]
    found = estimate_improvement_factor(fleet, repair="minimal")
    expected = (grid[np.argmax(profile)], inside[0], inside[-1])
    assert (found.estimate, found.lower, found.upper) == pytest.approx(expected, abs=0.006)


def test_an_estimated_factor_and_the_shape_are_covered_by_their_bounds():
    rng = np.random.default_rng(7)
    fleets = [[serviced(rng, 2.5, 0.7) for _ in range(4)] for _ in range(300)]
    groups = assess(fleets, minimal=True).groups
    assert (groups.improvement_basis == "field").all()
    assert 0.92 < groups.eval("improvement_lower <= 0.7 <= improvement_upper").mean() < 0.98
    assert 0.92 < groups.eval("weibull_shape_lower <= 2.5 <= weibull_shape_upper").mean() < 0.98


def test_perfect_pm_stays_perfect_and_a_thin_log_keeps_the_registers_factor():
    rng = np.random.default_rng(8)
    fleets = [[serviced(rng, 2.5, 1.0) for _ in range(10)] for _ in range(100)]
    assert (assess(fleets, minimal=True).groups.improvement_factor == 1).mean() >= 0.97
    (thin,) = assess([[serviced(rng, 2.5, 0.7, pms=3)]], True, factor=0.4).groups.itertuples()
    assert (thin.improvement_factor, thin.improvement_basis) == (0.4, "register")
    assert np.isnan(thin.improvement_estimate)


def test_no_factor_is_estimated_without_wear_out():
    rng = np.random.default_rng(9)
    fleet = [serviced(rng, 1.0, 0.5) for _ in range(20)]
    assert estimate_improvement_factor(fleet, repair="minimal") is None


def test_a_group_comes_out_the_same_alone_as_in_a_batch():
    rng = np.random.default_rng(10)
    fleets = [[serviced(rng, shape, 0.6) for _ in range(5)] for shape in (0.7, 2, 3, 1)]
    fleets.insert(2, [AssetRecord(0.0)])
    together = assess(fleets, minimal=True).groups
    for at, fleet in enumerate(fleets):
        alone = assess([fleet], minimal=True).groups
        assert alone.iloc[0].equals(together.iloc[at])


@pytest.mark.parametrize("minimal", [False, True])
def test_odd_little_groups_keep_the_marts_promises(minimal):
    rng = np.random.default_rng(11)

    def record():
        end = rng.choice([0, 3, 50, 1e6])
        times = [(end * rng.random(rng.choice([0, 1, 2, 6, 30])) ** 3).round() for _ in range(2)]
        return AssetRecord(end, *times, new=rng.random() < 0.6)

    size = 1500
    facts = GroupFacts(
        np.full(size, minimal),
        rng.choice([np.nan, np.nan, np.nan, 1e-5, 0.1, 1, 2.5, 100], size),
        rng.choice([np.nan, np.nan, 1e-3, 1e9], size),
        np.full(size, "expert_pool", dtype=object),
    )
    fleets = [[record() for _ in range(rng.integers(1, 5))] for _ in range(size)]
    groups = assess(fleets, minimal, rng.choice([np.nan, 0, 0.5], size), facts).groups
    models = with_reasons(groups.assign(prior_source="It", bad_asset_names="A"), LifeSettings())
    modelled, weibull = models.basis != "none", models.distribution == "weibull"
    assert modelled.equals(models.distribution.notna())
    assert (models.loc[modelled, ["failure_rate_per_hour", "mean_life_hours"]] > 0).all(axis=None)
    assert (models.loc[weibull, ["weibull_shape", "weibull_scale_hours"]] > 0).all(axis=None)
    assert not np.isinf(models.select_dtypes(float)).any(axis=None)
    for lower, upper in (
        ("weibull_shape_lower", "weibull_shape"),
        ("weibull_shape", "weibull_shape_upper"),
        ("mean_life_lower_hours", "mean_life_hours"),
        ("mean_life_hours", "mean_life_upper_hours"),
    ):
        assert not (models[lower] > models[upper]).any(), lower
    assert not (models.reason + models.warning.fillna("")).str.contains(r"\b(?:nan|inf)\b").any()
