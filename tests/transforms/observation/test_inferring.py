"""Each inference on simulated logs: it finds the flaw, and leaves logs without one alone."""

import numpy as np
import pytest

from wearline.transforms.observation.calendars import DAY_US, HOUR_US
from wearline.transforms.observation.follow_ups import follow_up_windows
from wearline.transforms.observation.inspections import (
    hours_since_inspection,
    hours_since_round,
    inspection_periods,
)
from wearline.transforms.observation.log_span import busy_span
from wearline.transforms.observation.meters import mistyped_readings
from wearline.transforms.observation.presence import Watched, infer_presence
from wearline.transforms.observation.seasons import find_seasons
from wearline.transforms.observation.silences import long_silences
from wearline.transforms.observation.timeline import Timeline

PLANTS, ASSETS, HOURS, QUARTER = 100, 10, 40_000, 2190
TYPE = np.arange(PLANTS * ASSETS) // ASSETS
SHAPES = (0.6, 1, 3)


def failures(shape, seed=0):
    """The asset and hour of each failure, in fleets long in service."""
    hours = 4500 * np.random.default_rng(seed).weibull(shape, (len(TYPE), 120)).cumsum(axis=1)
    hours -= 100_000
    asset, _ = np.nonzero(seen := (hours > 0) & (hours < HOURS))
    return asset, hours[seen]


def timeline(asset, hours):
    return Timeline.of(asset, (hours * HOUR_US).astype(np.int64))


def gaps(asset, hours):
    owner, gap_us = timeline(asset, hours).gaps
    return TYPE[owner], gap_us / HOUR_US


def presence(asset, hours):
    every = np.ones(len(TYPE), dtype=bool)
    watched = Watched(TYPE, 0.0 * every, float(HOURS * HOUR_US) * every, every, every, ~every)
    return infer_presence(timeline(asset, hours), watched)


@pytest.mark.parametrize("shape", SHAPES)
def test_next_to_nothing_is_inferred_from_logs_with_no_flaw(shape):
    asset, hours = failures(shape)
    found, events = presence(asset, hours), timeline(asset, hours)
    pooled = timeline(TYPE[asset], hours // 24 * 24)
    plants = [
        *TYPE[np.isfinite(found.arrived_us) | np.isfinite(found.left_us)],
        *find_seasons(events, TYPE),
        *np.flatnonzero(follow_up_windows(*gaps(asset, hours), PLANTS) > 0),
        *np.flatnonzero(inspection_periods(*gaps(asset, hours), PLANTS) > 0),
        *np.flatnonzero(hours_since_round(TYPE[events.owner], events.at_us, PLANTS)[0] > 0),
        *(plant for plant in range(PLANTS) if long_silences(pooled.at_us[pooled.owner == plant])),
    ]
    assert len(set(plants)) <= 3


def test_assets_that_came_or_left_half_way_are_dated():
    asset, hours = failures(3)
    late, early = asset % ASSETS < 3, asset % ASSETS > 6
    kept = np.where(late, hours > HOURS / 2, ~early | (hours < HOURS / 2))
    found, place = presence(asset[kept], hours[kept]), np.arange(len(TYPE)) % ASSETS
    for dates_us, moved in ((found.arrived_us, place < 3), (found.left_us, place > 6)):
        assert np.isfinite(dates_us[moved]).mean() > 0.98
        assert np.isfinite(dates_us[~moved]).mean() < 0.01
        assert np.nanmedian(dates_us[moved]) / HOUR_US == pytest.approx(HOURS / 2, abs=2500)


def test_a_lone_event_dates_nothing_in_a_sparse_log():
    rng = np.random.default_rng(0)
    asset = np.append(np.arange(len(TYPE)), np.repeat(np.arange(0, len(TYPE), ASSETS), 6))
    burst = np.tile(rng.exponential(200, 6).cumsum(), PLANTS) + 20_000
    found = presence(asset, np.append(rng.uniform(0, HOURS, len(TYPE)), burst))
    lone = np.arange(len(TYPE)) % ASSETS > 0
    assert np.isfinite(found.left_us[lone]).mean() < 0.02


def test_a_season_is_found_and_dated():
    asset, hours = failures(1)
    day = hours / 24 % 365.2425
    kept = (day >= 304) | (day < 120)
    seasons = find_seasons(timeline(asset[kept], hours[kept]), TYPE)
    assert len(seasons) >= 0.95 * PLANTS
    firsts = [season.first_day.timetuple().tm_yday for season in seasons.values()]
    assert np.median(firsts) == pytest.approx(305, abs=4)
    shares = [season.share_of_year for season in seasons.values()]
    assert np.median(shares) == pytest.approx(0.5, abs=0.02)


def test_follow_ups_are_joined_but_early_failures_are_not():
    rng = np.random.default_rng(1)
    asset, hours = failures(3)
    again = rng.random(len(asset)) < 0.3

    def windows(delay_hours):
        both = np.append(asset, asset[again]), np.append(hours, hours[again] + delay_hours)
        return follow_up_windows(*gaps(*both), PLANTS)

    assert (windows(rng.uniform(24, 72, again.sum())) >= 72).all()
    assert np.isfinite(windows(rng.exponential(200, again.sum()))).mean() < 0.05


@pytest.mark.parametrize("period", [QUARTER, 1000])
def test_the_period_of_inspections_is_found(period):
    asset, hours = failures(1)
    found = inspection_periods(*gaps(asset, np.ceil(hours / period) * period), PLANTS)
    assert np.isclose(found, period, rtol=0.01).mean() > 0.95


def test_rounds_that_slip_are_found_and_storms_are_not():
    rng = np.random.default_rng(2)
    asset, hours = failures(1)

    def usual_waits(dates):
        found_hours = dates[np.searchsorted(dates, hours)] + rng.uniform(0, 48, len(hours))
        return hours_since_round(TYPE[asset], (found_hours * HOUR_US).astype(np.int64), PLANTS)[0]

    rounds = usual_waits(np.arange(1, 21) * QUARTER + rng.uniform(-300, 300, 20))
    assert np.isclose(rounds, QUARTER, rtol=0.1).mean() > 0.95
    assert np.isnan(usual_waits(np.append(np.sort(rng.uniform(0, HOURS, 19)), HOURS))).all()


def test_a_failure_at_a_logged_inspection_came_since_the_one_before():
    days = np.arange(1, 41) ** 1.3 * 20 // 1
    inspections = Timeline.of(np.zeros(40, dtype=np.int64), days.astype(np.int64) * DAY_US)
    failed_us, first = inspections.at_us[3::4], np.zeros(10, dtype=np.int64)
    since = hours_since_inspection(first, first, failed_us, inspections, 1)
    assert list(since) == list((days[3::4] - days[2::4]) * 24)
    # Inspections that are made only when something has failed say nothing.
    only_then = Timeline.of(first, failed_us)
    assert np.isnan(hours_since_inspection(first, first, failed_us, only_then, 1)).all()


def test_a_lost_year_is_found_in_one_plant_at_a_time():
    asset, hours = failures(3)
    kept = (hours < 16_000) | (hours > 16_000 + 8760)
    days = timeline(TYPE[asset[kept]], hours[kept] // 24 * 24)
    found = [long_silences(days.at_us[days.owner == plant]) for plant in range(PLANTS)]
    assert np.mean([[is_sure for _, is_sure in each] == [True] for each in found]) > 0.9


def test_rows_with_a_mistyped_year_do_not_stretch_the_log():
    body = np.sort(np.random.default_rng(3).integers(0, 1000 * DAY_US, 300))
    assert busy_span(body) == (body[0], body[-1])
    stretched = np.concatenate([[-3000 * DAY_US], body, [1500 * DAY_US, 4000 * DAY_US]])
    assert busy_span(stretched) == (body[0], body[-1])


@pytest.mark.parametrize(
    ("changes", "left_out"),
    [
        ({}, []),
        ({5: 10_300}, [5]),
        ({5: 11_300}, [5]),
        ({5: 110_000}, [5]),
        ({0: 1000}, [0]),
        ({9: 1180}, [9]),
        ({3: 1060, 4: 1080}, [3, 4]),
        ({row: 200 * row - 1100 for row in range(6, 10)}, []),
    ],
)
def test_mistyped_readings_are_left_out_but_a_new_meter_is_not(changes, left_out):
    meter = 10_000 + 200.0 * np.arange(10)
    meter[list(changes)] = list(changes.values())
    found = mistyped_readings(np.zeros(10, dtype=np.int64), 1000.0 * np.arange(10), meter)
    assert list(np.flatnonzero(found)) == left_out
