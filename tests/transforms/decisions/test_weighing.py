from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import binomtest

from wearline.schemas.settings.decisions import DecisionSettings
from wearline.transforms.decisions.evidence import Evidence, what_moved
from wearline.transforms.decisions.outcomes import WatchedPeriod, outcome

PLAN = Evidence("age_replacement", 4000, 1000, 20, 30, "medium")
LEAD = Evidence(cases=10, confidence="medium")


@pytest.mark.parametrize(
    ("then", "change", "if_declined", "if_accepted"),
    [
        (PLAN, {"interval_hours": 4900, "gain_money_per_year": 1490, "cases": 90}, None, None),
        (PLAN, {"gain_money_per_year": 10, "confidence": "low"}, None, None),
        (PLAN, {"gain_money_per_year": 1500}, "gain_grew", "gain_grew"),
        (PLAN, {"gain_money_per_year": None, "gain_hours_per_year": 30}, "gain_grew", "gain_grew"),
        (PLAN, {"interval_hours": 3200}, "interval_moved", "interval_moved"),
        (PLAN, {"policy": "run_to_failure"}, "advice_changed", "advice_changed"),
        (PLAN, {"confidence": "high"}, "confidence_rose", None),
        (LEAD, {"cases": 14}, None, None),
        (LEAD, {"cases": 15}, "cases_grew", "cases_grew"),
        (Evidence(), {"cases": 99, "confidence": "high", "policy": "periodic"}, None, None),
    ],
)
def test_only_a_real_move_raises_it_again(then, change, if_declined, if_accepted):
    moves = [
        what_moved(then, replace(then, **change), a, DecisionSettings()) for a in (False, True)
    ]
    assert [move and move.code for move in moves] == [if_declined, if_accepted]


def test_the_verdict_is_scipys_exact_test_and_seldom_sees_a_change_where_there_is_none():
    random = np.random.default_rng(3)
    verdicts = []
    for before, since in zip(random.poisson(60, 300), random.poisson(20, 300), strict=True):
        verdicts.append(outcome(True, WatchedPeriod(3000, before), WatchedPeriod(1000, since)).code)
        for code, side in (("failures_fell", "less"), ("failures_rose", "greater")):
            chance = binomtest(since, before + since, 0.25, alternative=side).pvalue
            assert (verdicts[-1] == code) == (chance < 0.05)
    assert 0.88 < verdicts.count("no_clear_change") / 300 < 1


def test_the_sentence_gives_the_figures_and_unknown_is_not_zero():
    assert outcome(True, WatchedPeriod(2000, 40, 200), WatchedPeriod(1000, 5, 30)).sentence() == (
        "Failures have fallen. The logs show 5 failures since, where the earlier rate would give "
        "about 20. Unplanned downtime was 30\xa0h, against about 100\xa0h."
    )
    assert (
        "downtime" not in outcome(True, WatchedPeriod(2000, 0), WatchedPeriod(1000, 0)).sentence()
    )
    assert outcome(True, WatchedPeriod(2000, 40), WatchedPeriod(0, 0)).code == "no_later_log"
    assert outcome(True, WatchedPeriod(0, 0), WatchedPeriod(10, 1)).code == "no_earlier_log"
    assert outcome(False, None, None).code == "not_dated"
