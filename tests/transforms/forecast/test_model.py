"""The forecast against closed forms, and against simulated fleets whose future is known."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, special

from wearline.transforms.forecast.current_pm import Practice, find_practice
from wearline.transforms.forecast.inputs import Assets, Fleet, GroupModels, Pieces, Units
from wearline.transforms.forecast.model import forecast
from wearline.transforms.forecast.outlook import Projector
from wearline.transforms.life.distributions import Lives

SPAN = 20_000.0


def make_fleet(rows, ages, group, *, shape=np.nan, scale=np.nan, minimal=False, factor=1.0):
    """One unit an asset. A row is unit, start, end, entry, exit, failed, ended by PM."""
    unit, start, end, entry, exit_, failed, by_pm = np.array(rows, float).reshape(-1, 7).T
    unit, count, each = unit.astype(int), len(ages), np.ones(group.max() + 1)
    hours = np.bincount(group[unit], exit_ - entry, len(each))
    rate = np.bincount(group[unit], failed, len(each)) / hours.clip(1)
    return Fleet(
        Assets(
            group,
            np.ones(count, bool),
            np.ones(count),
            np.full(count, -np.inf),
            np.full(count, np.inf),
        ),
        GroupModels(
            rate_per_hour=rate,
            shape=each * shape,
            life=Lives.weibull(each * shape, each * scale),
            shape_error=each * 0,
            is_minimal=each == minimal,
            improvement_factor=each * factor,
            prior_evidence=each * np.nan,
        ),
        Units(np.arange(count), group, np.array(ages, float), np.ones(count, bool)),
        Pieces(unit, start, end, entry, exit_, np.ones(len(unit), bool), failed > 0, by_pm > 0),
    )


def flat_fleet(failure_times, group):
    rows, ages = [], []
    for unit, times in enumerate(failure_times):
        marks = [-SPAN, *np.sort(times[times < 0]), 0]
        rows += [(unit, a, b, 0, b - a, b < 0, False) for a, b in pairwise(marks)]
        ages.append(-marks[-2])
    return make_fleet(rows, ages, group)


def poisson_times(rng, rate, start=-SPAN, end=2000.0):
    return rng.uniform(start, end, rng.poisson(rate * (end - start)))


def live(rng, start, end, age, since, shape, scale, interval=np.inf, factor=1.0, minimal=False):
    """Run one part from `start` to `end`, event by event."""
    rows, now = [], start
    while True:
        to_failure = scale * ((age / scale) ** shape + rng.exponential()) ** (1 / shape) - age
        step = min(to_failure, interval - since, end - now)
        failed, by_pm = step == to_failure, step == interval - since
        rows.append((now, now + step, age, age + step, failed, by_pm))
        now, age, since = now + step, age + step, since + step
        if by_pm:
            age, since = age - factor * since, 0.0
        elif not failed:
            return rows, age, since
        elif not minimal:
            age, since = 0.0, 0.0


def ageing_fleet(rng, count, shape, scale, span=SPAN, **policy):
    rows, states = [], []
    for unit in range(count):
        own, *state = live(rng, -span * rng.uniform(0.5, 1), 0, 0.0, 0.0, shape, scale, **policy)
        rows += [(unit, *row) for row in own]
        states.append(state)
    ages = [age for age, _ in states]
    return make_fleet(rows, ages, np.zeros(count, int), shape=shape, scale=scale), states


def one_part(age, since, hours, shape, scale, interval=np.inf, known=True, **model):
    fleet = make_fleet([], [age], np.zeros(1, int), shape=shape, scale=scale, **model)
    fleet = replace(fleet, units=replace(fleet.units, age_known=np.array([known])))
    practice = Practice(np.array([interval]), np.array([since]))
    return Projector(fleet, practice, hours).outlook(np.ones(1), hours)


def test_a_steady_fleet_gets_the_exponential_closed_form():
    rng = np.random.default_rng(1)
    fleet = flat_fleet([poisson_times(rng, 1e-3) for _ in range(60)], np.zeros(60, int))
    result = forecast(fleet, (720.0,))
    (month,), mean = result.horizons, fleet.lives.rate_per_hour[0] * 720
    assert result.half_life_hours[0] == np.inf
    assert month.unit_mean == pytest.approx(mean, rel=1e-4)
    assert month.unit_chance == pytest.approx(1 - np.exp(-mean), rel=1e-3)
    assert month.groups.mean == pytest.approx(month.plain_group_mean, rel=1e-4)
    assert month.groups.variance == pytest.approx(60 * mean * (1 + 720 / SPAN), rel=1e-3)


@pytest.mark.parametrize("shape", [0.7, 3.0])
def test_ageing_fleets_get_the_conditional_weibull_chance(shape):
    gaps = []
    for seed in range(10):
        fleet, _ = ageing_fleet(np.random.default_rng(seed), 200, shape, 2000.0)
        pieces, age = fleet.pieces, fleet.units.age_hours
        scale = ((pieces.exit_hours**shape).sum() / pieces.failed.sum()) ** (1 / shape)
        fleet = replace(
            fleet,
            lives=replace(fleet.lives, life=Lives.weibull(fleet.lives.shape, np.array([scale]))),
        )
        expected = 1 - np.exp((age / scale) ** shape - ((age + 720) / scale) ** shape)
        gaps.append(np.abs(forecast(fleet, (720.0,)).horizons[0].unit_chance - expected).max())
    # Now and then a clean history looks like drift by chance, which must cost little.
    assert np.sort(gaps)[7] < 0.001
    assert max(gaps) < 0.05


def test_an_unknown_age_gets_the_residual_life_of_a_stationary_renewal_process():
    def beyond(age):
        return integrate.quad(lambda t: np.exp(-((t / 1000) ** 3)), age, 9000)[0]

    outlook = one_part(300, 300, 400.0, 3, 1000, known=False)
    assert np.exp(-outlook.hazard[0]) == pytest.approx(beyond(700) / beyond(300))


def test_many_renewals_follow_the_renewal_theorem():
    mean_life = 100 * special.gamma(1 + 1 / 2.5)
    spread = special.gamma(1 + 2 / 2.5) / special.gamma(1 + 1 / 2.5) ** 2 - 1
    outlook = one_part(0, 0, 8760.0, 2.5, 100)
    assert outlook.mean[0] == pytest.approx(8760 / mean_life + (spread - 1) / 2, rel=0.005)
    assert outlook.variance[0] == pytest.approx(spread * 8760 / mean_life, rel=0.1)


@pytest.mark.parametrize(
    ("shape", "policy"),
    [
        (3.0, {}),
        (0.6, {}),
        (3.0, {"interval": 700.0}),
        (2.5, {"interval": 500.0, "factor": 0.7}),
        (2.5, {"interval": 500.0, "factor": 0.7, "minimal": True}),
    ],
)
def test_counts_match_a_simulation_of_the_same_part(shape, policy):
    rng = np.random.default_rng(3)
    runs = [live(rng, 0, 3000, 400.0, 400.0, shape, 1200, **policy)[0] for _ in range(6000)]
    failures = np.array([sum(row[4] for row in rows) for rows in runs])
    outlook = one_part(400, 400, 3000.0, shape, 1200, **policy)
    assert outlook.mean[0] == pytest.approx(failures.mean(), rel=0.04)
    assert outlook.variance[0] == pytest.approx(failures.var(), rel=0.1)
    assert np.exp(-outlook.hazard[0]) == pytest.approx((failures == 0).mean(), abs=0.02)


def test_pm_is_read_from_the_log_and_can_be_left_out():
    rng = np.random.default_rng(4)
    fleet, states = ageing_fleet(rng, 300, 3.0, 1000.0, span=8000, interval=600.0)
    practice = find_practice(fleet)
    assert practice.interval_hours == pytest.approx(600)
    assert practice.hours_since == pytest.approx([since for _, since in states])
    cycle = integrate.quad(lambda t: np.exp(-((t / 1000) ** 3)), 0, 600)[0]
    kept = forecast(fleet, (8760.0,)).horizons[0].groups.mean
    stopped = forecast(fleet, (8760.0,), pm_goes_on=False).horizons[0].groups.mean
    assert kept == pytest.approx(300 * 8760 * (1 - np.exp(-(0.6**3))) / cycle, rel=0.08)
    assert stopped == pytest.approx(300 * 8760 / 893, rel=0.05)


def test_occasional_pm_is_not_taken_for_a_practice():
    fleet, _ = ageing_fleet(np.random.default_rng(5), 30, 3.0, 1000.0)
    early = fleet.pieces.failed & (fleet.pieces.exit_hours < 400)
    pieces = replace(fleet.pieces, failed=fleet.pieces.failed & ~early, ended_by_pm=early)
    assert early.sum() > 10
    assert find_practice(replace(fleet, pieces=pieces)).interval_hours[0] == np.inf


def test_a_prior_gives_its_gamma_poisson_forecast_and_no_evidence_gives_none():
    fleet = flat_fleet([np.array([-500.0]), np.array([])], np.arange(2))
    lives = replace(
        fleet.lives, rate_per_hour=np.array([1e-4, np.nan]), prior_evidence=np.array([2, np.nan])
    )
    (year,) = forecast(replace(fleet, lives=lives), (8760.0,)).horizons
    assert year.groups.mean[0] == pytest.approx(0.876)
    assert year.groups.variance[0] == pytest.approx(0.876 + 0.876**2 / 2)
    assert year.unit_chance[0] == pytest.approx(1 - (1 + 0.876 / 2) ** -2, rel=1e-4)
    assert np.isnan([year.groups.mean[1], year.unit_chance[1], year.unit_mean[1]]).all()


def test_unlike_assets_get_nearly_the_best_shrunken_rates():
    rng = np.random.default_rng(6)
    rates = 3e-4 * rng.gamma(2, 1 / 2, 400)
    times = [poisson_times(rng, rate) for rate in rates]
    best = (2 + np.array([(own < 0).sum() for own in times])) / (2 / 3e-4 + SPAN)
    mean = forecast(flat_fleet(times, np.zeros(400, int)), (1.0,)).horizons[0].unit_mean
    assert ((mean - rates) ** 2).mean() < 1.1 * ((best - rates) ** 2).mean()


def test_a_rate_that_has_tripled_is_followed():
    rng = np.random.default_rng(7)
    times = [np.r_[poisson_times(rng, 1e-3), poisson_times(rng, 2e-3, -4000)] for _ in range(50)]
    (period,) = forecast(flat_fleet(times, np.zeros(50, int)), (2000.0,)).horizons
    assert period.groups.mean[0] == pytest.approx(50 * 3e-3 * 2000, rel=0.12)
    assert period.plain_group_mean[0] == pytest.approx(50 * 1.4e-3 * 2000, rel=0.12)


def test_assets_that_enter_unannounced_are_judged_from_their_first_event():
    rng = np.random.default_rng(8)
    times = [poisson_times(rng, 4e-3, -rng.uniform(4000, SPAN)) for _ in range(60)]
    fleet = flat_fleet(times, np.zeros(60, int))
    assets = replace(fleet.assets, discovered_at=np.array([own.min() for own in times]))
    (period,) = forecast(replace(fleet, assets=assets), (2000.0,)).horizons
    assert period.unit_mean == pytest.approx(8, rel=0.06)


@pytest.mark.parametrize(("new_assets", "failures"), [(1, 0), (5, 10)])
def test_more_new_assets_are_expected_only_where_several_have_appeared(new_assets, failures):
    times = [np.array([-15_000.0])] * 10 + [np.array([-900.0, -200.0])] * new_assets
    fleet = flat_fleet(times, np.zeros(len(times), int))
    assets = replace(fleet.assets, discovered_at=np.array([own[0] for own in times]))
    (period,) = forecast(replace(fleet, assets=assets), (1000.0,)).horizons
    assert period.new_asset_mean[0] == failures
    assert period.groups.mean[0] == pytest.approx(period.unit_mean.sum() + failures)


@pytest.mark.parametrize("kind", ["steady", "clustered", "drifting"])
def test_intervals_cover_nine_futures_in_ten(kind):
    rng = np.random.default_rng(9)

    def draw():
        if kind == "steady":
            return poisson_times(rng, 3e-3)
        if kind == "clustered":
            starts = poisson_times(rng, 1.5e-3)
            starts = np.repeat(starts, rng.geometric(0.4, len(starts)))
            return starts + rng.uniform(0, 20, len(starts))
        rates = 5e-3 * np.exp(np.cumsum(rng.normal(0, 0.12, 44)))
        edges = np.linspace(-SPAN, 2000, 45)
        return np.concatenate(
            [
                poisson_times(rng, rate, *ends)
                for rate, ends in zip(rates, pairwise(edges), strict=True)
            ]
        )

    times = [draw() for _ in range(500)]
    (period,) = forecast(flat_fleet(times, np.arange(500)), (2000.0,)).horizons
    actual = np.array([((own > 0) & (own < 2000)).sum() for own in times], float)
    assert 0.86 < period.groups.coverage_credit(actual).mean() < 0.94


def test_the_chance_of_any_failure_allows_for_bursts():
    rng = np.random.default_rng(10)
    starts = [poisson_times(rng, 5e-4) for _ in range(300)]
    times = [np.repeat(own, 2) + rng.uniform(0, 20, 2 * len(own)) for own in starts]
    (period,) = forecast(flat_fleet(times, np.zeros(300, int)), (1000.0,)).horizons
    # Taking the failures as single would give 0.63.
    assert period.unit_chance.mean() == pytest.approx(1 - np.exp(-0.5), abs=0.1)
