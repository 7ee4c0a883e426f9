"""MTTR allocation against Catelani's case study, the formulas, and the roll-up identity."""

import itertools

import numpy as np
import pandas as pd
import pytest

from wearline.schemas.errors import UsageError
from wearline.schemas.settings.mttr import MttrSettings
from wearline.transforms.maintainability.allocation import allocate_fleet
from wearline.transforms.maintainability.single import allocate_mttr
from wearline.transforms.systems.hierarchy import link_units

METHODS = ("failure_rate", "trade_off", "fuzzy", "time_characteristic")
NO_SCORES = pd.DataFrame(columns=["asset_type", "component", "factor", "score_low", "score_high"])

CASE = pd.DataFrame(
    [
        ("RU1", None, 605, 6, None, None),
        ("RU2", None, 1548, 6, None, None),
        ("RU3", None, None, 16, "in_turn", 2.2),
        ("RU4", None, None, 12, "in_turn", 1.2),
        ("LRU3", "RU3", 780, 14, None, None),
        ("LRU4", "RU3", 498, 16, None, None),
        ("LRU5", "RU3", 99, 20, None, None),
        ("LRU6", "RU3", 650, 12, None, None),
        ("LRU7", "RU4", 980, 16, None, None),
        ("LRU8", "RU4", 105, 12, None, None),
        ("LRU9", "RU4", 450, 12, None, None),
    ],
    columns=["component", "parent", "fit", "design_score", "isolation", "common_hours"],
).assign(failure_rate_per_hour=lambda units: units["fit"] * 1e-9)


def by(method, table):
    return table[table["method"] == method].set_index("component")


def flat(rates, **columns):
    return {"component": list("abcd")[: len(rates)], "failure_rate_per_hour": rates, **columns}


def fleet(units, target=4.0, scores=NO_SCORES, **settings):
    tree = link_units(pd.DataFrame(units).assign(asset_type="t"))
    types = pd.DataFrame({"asset_type": ["t"], "mttr_target_hours": [target]})
    return allocate_fleet(tree, types, scores, MttrSettings(**settings))


def test_the_case_study_matches_the_paper():
    got = by("time_characteristic", allocate_mttr(CASE, 4))
    top = got.loc[["RU1", "RU2", "RU3", "RU4"], "allocated_hours"]
    assert top.tolist() == pytest.approx([3.33398, 1.30301, 5.30718, 5.25618], abs=1e-5)
    parts = got.loc[[f"LRU{n}" for n in range(3, 10)]]
    individual = [1.8233, 3.2638, 20.5221, 1.8754, 2.5413, 17.7892, 4.1508]
    assert parts["individual_hours"].tolist() == pytest.approx(individual, abs=1e-4)
    with_common = np.add(individual, [2.2] * 4 + [1.2] * 3)
    assert parts["allocated_hours"].tolist() == pytest.approx(with_common, abs=1e-4)
    assert got.loc["RU4", "failure_rate_per_hour"] == pytest.approx(1535e-9)


@pytest.mark.parametrize(("target", "hours"), [(2, 2.9958), (8, 55.5748)])
def test_the_case_study_at_other_targets(target, hours):
    got = by("time_characteristic", allocate_mttr(CASE, target))
    assert got.loc["LRU5", "individual_hours"] == pytest.approx(hours, abs=1e-4)


def test_failure_rate_and_trade_off_follow_their_formulas():
    rates, k = np.array([1.0, 2, 5]), np.array([3.0, 9, 4])
    table = allocate_mttr(flat(rates, design_score=k), 6)
    assert set(table["method"]) == {"failure_rate", "trade_off"}
    assert by("failure_rate", table)["allocated_hours"].tolist() == pytest.approx(
        6 * 8 / (3 * rates)
    )
    assert by("trade_off", table)["allocated_hours"].tolist() == pytest.approx(
        6 * k * 8 / (rates * 16)
    )


@pytest.mark.parametrize(
    ("composition", "scale", "b"),
    [
        ("weighted_mean", 1, [0.7 * 0.2 + 0.3 * 0.9, 0.7 * 0.8 + 0.3 * 0.1]),
        ("max_min", 1, [0.3, 0.7]),
        # Scores of 2, 9, 8 and 1 are divided by 9, and the weights by 0.7.
        ("max_min", 10, [3 / 7, 8 / 9]),
    ],
)
def test_fuzzy_composition(composition, scale, b):
    scores = {
        "component": ["a", "a", "b", "b"],
        "factor": ["access", "fasteners"] * 2,
        "score": np.array([0.2, 0.9, 0.8, 0.1]) * scale,
        "weight": [0.7, 0.3, None, None],
    }
    rates = np.array([1.0, 3])
    got = by("fuzzy", allocate_mttr(flat(rates), 5, scores=scores, composition=composition))
    assert got["allocated_hours"].tolist() == pytest.approx(5 * np.array(b) * 4 / (rates @ b))


def test_the_fuzzy_range_is_the_range_over_all_corners_of_the_intervals():
    units = flat([2.0, None, 1, 4], parent=[None, None, "b", "b"])
    intervals = [(1, 3), (2, 5), (1, 2), (3, 4)]

    def fuzzy(scores):
        table = {"component": list("abcd"), "factor": "access", "score": list(scores)}
        return by("fuzzy", allocate_mttr(units, 4, scores=table))

    corners = np.array([fuzzy(c)["allocated_hours"] for c in itertools.product(*intervals)])
    got = fuzzy(intervals)
    assert got["allocated_lower_hours"].tolist() == pytest.approx(corners.min(axis=0))
    assert got["allocated_upper_hours"].tolist() == pytest.approx(corners.max(axis=0))
    midpoints = fuzzy([sum(pair) / 2 for pair in intervals])
    assert got["allocated_hours"].tolist() == pytest.approx(midpoints["allocated_hours"].tolist())


@pytest.mark.parametrize(
    ("isolation", "units", "a"), [("single", 5, 1), ("in_turn", 5, 3), ("all", 5, 5)]
)
def test_isolation_multiplies_the_score(isolation, units, a):
    described = flat([1.0, 1], isolation=[isolation, None], isolation_units=[units, None])
    got = by("time_characteristic", allocate_mttr(described, 4, common_hours=1))
    assert got["individual_hours"].tolist() == pytest.approx([6 * a / (a + 1), 6 / (a + 1)])


def random_tree(random):
    count = int(random.integers(2, 30))
    names = [f"u{n}" for n in range(count)]
    parents = [
        names[random.integers(max(n - 3, 0), n)] if n and random.random() < 0.8 else None
        for n in range(count)
    ]

    def sometimes(values, share):
        return np.where(random.random(count) < share, values, np.nan)

    units = pd.DataFrame(
        {
            "component": names,
            "parent": parents,
            "failure_rate_per_hour": sometimes(10 ** random.uniform(-5, -4, count), 0.8),
            "isolation": random.choice(["single", "in_turn", "all"], count),
            "common_hours": sometimes(random.uniform(0, 1e-3, count), 0.5),
        }
    )
    units.loc[count] = ["whole asset", None, 1e-4, "single", np.nan]
    scored = [name for name in names if name == "u0" or random.random() < 0.8]
    scores = [
        {"component": name, "factor": factor, "score": tuple(random.uniform(1, 5, 2)), "weight": w}
        for name in scored
        for factor, w in (("access", 0.6), ("fasteners", 0.4))
    ]
    return units, scores


@pytest.mark.parametrize("seed", range(20))
def test_every_method_rolls_up_to_its_target_at_every_level(seed):
    units, scores = random_tree(np.random.default_rng(seed))
    composition = ("weighted_mean", "max_min")[seed % 2]
    table = allocate_mttr(units, 40, common_hours=0.5, scores=scores, composition=composition)
    own = units.set_index("component")["failure_rate_per_hour"].dropna()
    for method in METHODS:
        rows = by(method, table).dropna(subset="failure_rate_per_hour")
        assert (rows["allocated_hours"] > 0).all()
        assert np.average(rows.loc[own.index, "allocated_hours"], weights=own) == pytest.approx(40)
        for parent, inside in rows.groupby(rows["parent"].fillna("")):
            mean = np.average(inside["allocated_hours"], weights=inside["failure_rate_per_hour"])
            assert mean == pytest.approx(rows.loc[parent, "allocated_hours"] if parent else 40)


def test_common_time_adds_up_down_the_levels():
    units = flat([None, None, 1.0], parent=[None, "a", "b"], common_hours=[1, 0.25, None])
    got = by("time_characteristic", allocate_mttr(units, 4, common_hours=0.5))
    assert got["common_hours"].tolist() == [0.5, 1.5, 1.75]
    assert got["allocated_hours"].tolist() == pytest.approx([4, 4, 4])


def test_an_infeasible_branch_is_explained_and_the_rest_goes_on():
    result = fleet(CASE, target=1.5)
    got = by("time_characteristic", result.table)
    assert got.index[~got["is_feasible"]].tolist() == ["LRU3", "LRU4", "LRU5", "LRU6", "RU3"]
    assert got.index[got["allocated_hours"].isna()].tolist() == ["LRU3", "LRU4", "LRU5", "LRU6"]
    assert "common time above it (2.2\N{NO-BREAK SPACE}h)" in got.loc["LRU5", "reason"]
    assert set(result.table.query("is_preferred")["method"]) == {"trade_off"}
    assert result.findings[0].code == "target_infeasible"


def test_common_time_equal_to_the_target_is_infeasible():
    got = by("time_characteristic", allocate_mttr(flat([1.0, 2]), 2, common_hours=2))
    assert got["allocated_hours"].isna().all()
    assert not got["is_feasible"].any()


@pytest.mark.parametrize("missing", [None, 0.0])
def test_a_unit_with_no_rate_gets_no_share(missing):
    got = by("failure_rate", allocate_mttr(flat([1.0, missing, 3]), 3))
    assert got["allocated_hours"].tolist() == pytest.approx([6, np.nan, 2], nan_ok=True)
    assert "no rate" in got.loc["b", "reason"]


def test_failures_that_name_no_component_keep_the_target():
    units = {"component": ["a", "b", "whole asset"], "failure_rate_per_hour": [1, 3, 0.001]}
    assert allocate_mttr(units, 3)["allocated_hours"].tolist() == pytest.approx([6, 2, 3])


def test_a_missing_score_is_assumed_and_the_method_is_not_preferred():
    units = flat([1.0, 1, 1], design_score=[2, 6, None])
    table = fleet(units).table
    got = by("trade_off", table)
    assert got["allocated_hours"].tolist() == pytest.approx([2, 6, 4])
    assert "assumed" in got.loc["c", "reason"]
    assert set(table.query("is_preferred")["method"]) == {"failure_rate"}
    chosen = fleet(units, preferred_method="trade_off").table
    assert set(chosen.query("is_preferred")["method"]) == {"trade_off"}


def test_an_experts_figure_for_an_assembly_is_not_added_to_its_parts():
    def rate(basis):
        units = flat([5.0, 1, 2], parent=[None, "a", "a"], basis=[basis, "field", "field"])
        return by("failure_rate", fleet(units).table).loc["a", "failure_rate_per_hour"]

    assert (rate("expert_pool"), rate("field")) == (3, 8)


def test_gaps_are_ranked_by_downtime_and_counted_once():
    units = flat(
        [1.0, 1, 1, 3],
        parent=[None, "a", "a", None],
        mttr_hours=[14, 3, 9, 6],
        closed_repairs=[1, 2, 5, 10],
        failures_per_year=[1, 2, 5, 10],
    )
    got = by("failure_rate", fleet(units, target=4).table)
    assert got["allocated_hours"].tolist() == pytest.approx([4, 4, 4, 4])
    assert got.loc["a", "observed_hours"] == pytest.approx((14 + 6 + 45) / 8)
    assert got["gap_hours_per_year"].tolist() == pytest.approx([10, 0, 25, 20])
    assert got["gap_rank"].fillna(0).tolist() == [3, 0, 1, 2]


def test_with_no_target_the_observed_mttr_stands_in():
    observed = flat([1.0, 3], mttr_hours=[10, 2], closed_repairs=[1, 3])
    table = fleet(observed, target=None).table
    assert table["target_hours"].tolist() == [4, 4]
    assert table["target_assumed"].all()
    assert table["reason"].str.contains("MTTR is the target").all()
    unobserved = fleet(flat([1.0, 3]), target=None).table
    assert unobserved["allocated_hours"].isna().all()
    assert unobserved["reason"].str.contains("mttr_target_hours").all()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"target_hours": 0}, "target_hours"),
        ({"units": {"component": ["a"]}}, "failure_rate_per_hour"),
        ({"units": flat([-1.0])}, "0 or more"),
        ({"units": flat(["often"])}, "must be a number"),
        ({"units": flat([1.0], isolation=["some"])}, "in_turn"),
        ({"units": flat([1.0, 1], parent=["b", "a"])}, "parts of themselves"),
        ({"scores": [{"component": "z", "factor": "f", "score": 1}]}, "units lacks"),
        ({"scores": [{"component": "a", "factor": "f", "score": (1, 2, 3)}]}, "pair"),
    ],
)
def test_bad_input_is_named(arguments, words):
    with pytest.raises(UsageError, match=words):
        allocate_mttr(**{"units": flat([1.0]), "target_hours": 4, **arguments})
