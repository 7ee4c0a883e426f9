"""Asset types and systems put together from their members, against closed forms."""

import numpy as np
import pandas as pd
import pytest

from wearline.transforms.systems.hierarchy import link_units
from wearline.transforms.systems.plant import model_plant

RATE, DOWN_HOURS = 1e-3, 10.0
UP = 1 / (1 + RATE * DOWN_HOURS)


def unit(name, parent=None, rate=RATE, **more):
    life = {"shape": 1.0, "scale_hours": rate and 1 / rate, "failure_rate_per_hour": rate}
    placed = {"asset_type": "t", "component": name, "parent": parent}
    return placed | life | {"down_hours": DOWN_HOURS} | more


def model(units, top=None, cut_sets=(), shares=(), system=None):
    sets = [("t", str(number), name) for number, names in enumerate(cut_sets) for name in names]
    assets = [("s", f"a{number}", "t", share) for number, share in enumerate(shares)]
    result = model_plant(
        link_units(pd.DataFrame(units)),
        pd.DataFrame([{"asset_type": "t", "useful_life_hours": 3000, **(top or {})}]),
        pd.DataFrame(sets, columns=["asset_type", "cut_set", "component"]),
        pd.DataFrame(assets, columns=["system", "asset_id", "asset_type", "utilisation"]),
        pd.DataFrame([{"system": "s", **system}] if system else {"system": []}),
    )
    name = "s" if shares else "t"
    curve = result.curves[result.curves["name"] == name]
    return result.models.set_index("name").loc[name], curve, result.findings


def survival(curve):
    return np.exp(-RATE * curve["hours"].to_numpy())


def test_nested_redundancy_is_in_series_with_the_parents_own_failures():
    units = [unit("pair", redundancy="parallel"), unit("a", "pair"), unit("b", "pair"), unit("c")]
    row, curve, _ = model(units)
    r = survival(curve)
    assert curve["reliability_without_plan"].tolist() == pytest.approx(r**2 * (1 - (1 - r) ** 2))
    pair = 1 / (1 - (1 - UP) ** 2) - 1
    assert row["availability_without_plan"] == pytest.approx(1 / (1 + 2 * RATE * DOWN_HOURS + pair))
    assert row["has_redundancy"]


def test_failures_that_name_no_component_are_no_spare_member():
    _, curve, _ = model([unit("a"), unit("b"), unit("whole asset")], {"redundancy": "parallel"})
    r = survival(curve)
    assert curve["reliability_with_plan"].tolist() == pytest.approx(r * (1 - (1 - r) ** 2))


def test_cut_sets_reach_into_a_parent_and_leave_the_rest_in_series():
    units = [unit("p", rate=None), *(unit(name, "p") for name in "abcd"), unit("e")]
    row, curve, _ = model(units, cut_sets=["ab", "ac", "bc"])
    r = survival(curve)
    assert curve["reliability_without_plan"].tolist() == pytest.approx(r**2 * (3 * r**2 - 2 * r**3))
    assert (row["structure"], row["method"], row["members"]) == ("cut_sets", "exact", 5)


def test_nine_parts_under_imperfect_pm_match_the_fuel_oil_system():
    plan = {"policy": "periodic", "interval_hours": 120, "improvement_factor": 0.865}
    life = {"shape": 2.0, "scale_hours": 1500, "repair": "minimal", "pm_down_ratio": 0}
    units = [unit(str(number), **life, **plan) for number in range(9)]
    row, curve, _ = model(units, {"useful_life_hours": 1500})
    assert curve["reliability_with_plan"].iloc[-1] == pytest.approx(0.161162, abs=1e-6)
    assert curve["reliability_without_plan"].iloc[-1] == pytest.approx(np.exp(-9))
    assert row["median_hours_without_plan"] == pytest.approx(500 * np.log(2) ** 0.5, rel=1e-3)


def test_pm_that_buys_nothing_only_costs_availability():
    row, curve, _ = model([unit("a", policy="periodic", interval_hours=100, pm_down_ratio=0.02)])
    assert curve["reliability_with_plan"].tolist() == pytest.approx(survival(curve))
    assert row["availability_with_plan"] == pytest.approx(1 / 1.03)


def test_a_member_with_no_model_is_left_out_of_a_series_and_named():
    row, curve, _ = model([unit("a"), unit("b", rate=None), unit("whole asset", rate=None)])
    assert curve["reliability_without_plan"].tolist() == pytest.approx(survival(curve))
    assert (row["members"], row["members_without_model"]) == (2, 1)
    assert "are left out: b." in row["reason"]


def test_a_spare_with_no_model_is_not_taken_for_a_perfect_one():
    row, curve, _ = model([unit("a"), unit("b", rate=None)], {"redundancy": "parallel"})
    assert curve.empty
    assert row["reason"].startswith("There is no curve.")


def test_unknown_repair_times_leave_availability_unknown():
    row, curve, _ = model([unit("a"), unit("b", down_hours=None)])
    assert curve["availability_without_plan"].isna().all()
    assert row["median_hours_without_plan"] == pytest.approx(np.log(2) / (2 * RATE))
    assert "repair time of: b" in row["reason"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"top": {"redundancy": "k_of_n", "required_units": 3}}, "is 3, but it has 1"),
        ({"cut_sets": ["az"]}, "unknown components (z)"),
        ({"cut_sets": ["a", "b"]}, "both a unit and a part of it (a)"),
        ({"shares": [1], "system": {"redundancy": "k_of_n"}}, "needs `required_units`"),
    ],
)
def test_a_structure_that_does_not_fit_gives_a_note_and_no_curve(arguments, words):
    _, curve, notes = model([unit("a"), unit("b", "a")], **arguments)
    assert curve.empty
    assert words in notes[0].sentence()


def test_assets_in_a_system_age_at_their_own_utilisation():
    row, curve, _ = model([unit("a")], shares=[1, 0.5], system={"redundancy": "parallel"})
    r = survival(curve)
    assert curve["reliability_without_plan"].tolist() == pytest.approx(1 - (1 - r) * (1 - r**0.5))
    half_time_down = 1 - 1 / (1 + RATE * DOWN_HOURS / 2)
    assert row["availability_without_plan"] == pytest.approx(1 - (1 - UP) * half_time_down)


def test_a_standby_pair_that_shares_the_running():
    standby = {"redundancy": "standby", "switch_reliability": 0.9}
    _, curve, _ = model([unit("a")], shares=[0.5, 0.5], system=standby)
    expected = survival(curve) * (1 + 0.9 * RATE * curve["hours"].to_numpy())
    assert curve["reliability_without_plan"].tolist() == pytest.approx(expected, abs=1e-4)
