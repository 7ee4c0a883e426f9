"""The test of PM, on synthetic histories whose truth is known."""

import numpy as np
import pandas as pd
import pytest

from wearline.transforms.losses.logged_pm import judge_pm

DAYS = 1400


def judged(histories):
    """`histories` holds each group's units, and a unit is (PM days, failure days[, days down])."""
    planned, failures = [], []
    for group, units in enumerate(histories):
        for pms, failed, *down in units:
            unit = len(planned)
            planned.append([(unit, group, day, day, DAYS) for day in pms])
            failures += [(unit, day, day + sum(down)) for day in failed]
    rows = [row for unit in planned for row in unit]
    return judge_pm(
        pd.DataFrame(rows, columns=["unit", "group", "began", "ended", "watched_to"]),
        pd.DataFrame(failures, columns=["unit", "began", "ended"]),
    )


def at_random(random, per_day):
    return np.sort(random.uniform(0, DAYS, random.poisson(per_day * DAYS)))


def test_the_interval_is_between_visits_and_the_ratio_matches_a_count_by_hand():
    pms = np.arange(0, DAYS, 29.0)
    early, later = pms[:40:2] + 5, np.concatenate([pms[:40] + 20, pms[:40] + 25])
    failed = np.sort([*early, *later, *pms + 0.5])
    row = judged([[([*pms, *pms + 0.001], failed)]]).iloc[0]
    assert (row.visits, row.interval_days, row.early_days) == (len(pms), 29, 14)
    assert (row.early_failures, row.later_failures) == (20, 80)
    assert row.rate_ratio == pytest.approx(20 / 80, rel=0.06)  # both periods last 14 days
    assert row.verdict == "failures_fall"


def plain(random):
    return np.arange(random.uniform(0, 60), DAYS, 60), at_random(random, 0.02)


def pm_follows_trouble(random):
    failed = at_random(random, 0.02)
    return np.sort([*(failed[::2] + 2), *at_random(random, 0.005)]), failed


def pm_finds_faults_that_day(random):
    pms, failed = plain(random)
    return pms, np.sort([*failed, *pms[::2] + 0.2])


def bad_assets_get_more_pm(random):
    interval = random.choice([35, 100])
    return np.arange(random.uniform(0, 30), DAYS, interval), at_random(random, 100 / interval**2)


def failures_come_in_bursts(random):
    pms, failed = plain(random)
    return pms, np.sort(np.concatenate([failed[::2] + 0.3 * step for step in range(4)]))


def nothing_runs_at_weekends(random):
    failed = at_random(random, 0.05)
    return np.arange(4.5, DAYS, 14), failed[failed % 7 < 5]


def repairs_take_weeks(random):
    failed = np.cumsum(random.exponential(40, 40) + 20)
    return plain(random)[0], failed[failed < DAYS], 20


@pytest.mark.parametrize(
    "history",
    [
        plain,
        pm_follows_trouble,
        pm_finds_faults_that_day,
        bad_assets_get_more_pm,
        failures_come_in_bursts,
        nothing_runs_at_weekends,
        repairs_take_weeks,
    ],
)
def test_pm_that_does_nothing_is_not_credited_or_blamed(history):
    random = np.random.default_rng(3)
    rows = judged([[history(random) for _ in range(6)] for _ in range(100)])
    assert ((rows.rate_ratio_lower < 1) & (rows.rate_ratio_upper > 1)).mean() >= 0.88
    assert rows.rate_ratio.median() == pytest.approx(1, abs=0.12)
    assert rows.verdict.isin(["failures_fall", "failures_rise"]).sum() <= 1


@pytest.mark.parametrize(("ratio", "verdict"), [(0.4, "failures_fall"), (2.5, "failures_rise")])
def test_a_true_effect_is_found_and_measured(ratio, verdict):
    random = np.random.default_rng(4)

    def history():
        failed = at_random(random, 0.1)
        is_early = (failed % 57 >= 1) & (failed % 57 < 29)
        kept = random.uniform(0, 2.5, len(failed)) < np.where(is_early, ratio, 1)
        return np.arange(0.0, DAYS, 57), failed[kept]

    row = judged([[history() for _ in range(20)]]).iloc[0]
    assert row.verdict == verdict
    assert row.rate_ratio_lower < ratio < row.rate_ratio_upper


def test_what_the_log_cannot_tell_is_said():
    random = np.random.default_rng(5)
    failed = at_random(random, 0.2)
    in_summer = failed[failed % 365.25 > 200]
    rows = judged(
        [
            [(np.arange(0.0, DAYS, 3), failed)],
            [(np.arange(10.0, DAYS, 365), in_summer)] * 3,
            [([5.0, 300.0], failed)],
        ]
    )
    assert list(rows.verdict) == ["too_frequent", "seasonal", "too_few"]
