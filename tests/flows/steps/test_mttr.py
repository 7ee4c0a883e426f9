"""MTTR allocation and system curves out of a whole run."""

import numpy as np
import pytest

FIT = {"RU1": 605, "RU2": 1548, "LRU3": 780, "LRU4": 498, "LRU5": 99, "LRU6": 650}
FIT |= {"LRU7": 980, "LRU8": 105, "LRU9": 450}


@pytest.fixture(scope="module")
def registers_only(make_plant):
    """Catelani's case study, and a type with mistakes in its tree. There is no log."""
    plant = make_plant()
    plant.write("registers/asset_types.csv", "asset_type,mttr_target_hours\ncase,4\nodd,2\n")
    plant.write(
        "registers/components.csv",
        """
        asset_type,component,parent,design_score,isolation,common_hours
        case,RU1,,6,,
        case,RU2,,6,,
        case,RU3,,16,in_turn,2.2
        case,RU4,,12,in_turn,1.2
        case,LRU3,RU3,14,,
        case,LRU4,RU3,16,,
        case,LRU5,RU3,20,,
        case,LRU6,RU3,12,,
        case,LRU7,RU4,16,,
        case,LRU8,RU4,12,,
        case,LRU9,RU4,12,,
        odd,motor,drvie,,,
        odd,fan,,,,
        """,
    )
    rows = [f"case,{name},board,{fit / 1000}" for name, fit in FIT.items()] + ["odd,motor,coil,5"]
    header = "asset_type,component,part_type,failures_per_million_hours"
    plant.write("registers/parts.csv", "\n".join([header, *rows]))
    plant.run(as_of="2025-01-01")
    return plant


def test_the_case_study_comes_from_registers_alone(registers_only):
    got = registers_only.query(
        "select * from mttr_allocations where asset_type = 'case' and is_preferred"
    ).set_index("component")
    assert set(got["method"]) == {"time_characteristic"}
    expected = {"RU1": 3.33398, "RU2": 1.30301, "RU3": 5.30718, "RU4": 5.25618}
    expected |= {"LRU3": 4.0233, "LRU4": 5.4638, "LRU5": 22.7221, "LRU6": 4.0754}
    expected |= {"LRU7": 3.7413, "LRU8": 18.9892, "LRU9": 5.3508}
    assert got["allocated_hours"].to_dict() == pytest.approx(expected, abs=1e-4)
    assert got["observed_hours"].isna().all()


def test_a_misspelt_parent_and_a_unit_with_no_rate_stop_nothing(registers_only):
    got = registers_only.query("select * from mttr_allocations where asset_type = 'odd'")
    hours = got.set_index("component")["allocated_hours"].to_dict()
    assert hours == pytest.approx({"drvie": 2, "motor": 2, "fan": np.nan}, nan_ok=True)
    assert registers_only.query("select * from notes where message like '%drvie%'").shape[0] == 1


def test_priors_alone_give_reliability_but_no_availability(registers_only):
    curve = registers_only.query("select * from system_curves where name = 'case'")
    expected = np.exp(-sum(FIT.values()) * 1e-9 * curve["hours"])
    assert curve["reliability_without_plan"].tolist() == pytest.approx(expected.tolist())
    assert curve["hours"].max() == 43_800
    assert curve["availability_without_plan"].isna().all()


def test_the_assumed_target_is_the_mean_repair_in_the_log(example):
    rows = example.query("select * from mttr_allocations where asset_type = 'air compressor'")
    logged = example.query(
        """
        select avg(downtime_hours) from outages
        where asset_type = 'air compressor' and outage_mode similar to '.*repair|unknown'
        """
    ).iloc[0, 0]
    assert rows["target_assumed"].all()
    assert rows["target_hours"].tolist() == pytest.approx([logged] * len(rows), rel=0.01)


def test_curves_end_near_the_plans_own_long_run_downtime(example):
    rows = example.query(
        """
        select
            1 / any_value(availability_with_plan) - 1 as curve,
            sum(downtime_fraction_after / (1 - downtime_fraction_after)) as plan
        from system_models inner join pm_policies on name = asset_type
        where scope = 'asset_type' and not has_redundancy
        group by name
        """
    )
    assert len(rows) >= 3
    assert rows["curve"].tolist() == pytest.approx(rows["plan"].tolist(), rel=0.05)


def test_clustered_failures_give_the_downtime_in_the_log(plant):
    # Each asset fails four times within days, once in three years. The fitted shape is far below 1.
    rows = [
        f"A{asset},2021-{asset:02}-{day:02} {asset + day:02}:00,2"
        for asset in range(1, 13)
        for day in (1, 2, 4, 9)
    ]
    plant.write("inbox/log.csv", "\n".join(["asset_id,started_at,duration_hours", *rows]))
    plant.write("wearline.toml", "observed_from = 2020-01-01")
    plant.run(as_of="2023-01-01", until="model_systems")
    assert plant.query("select weibull_shape_upper from life_models").iloc[0, 0] < 1
    availability = plant.query("select availability_without_plan from system_models").iloc[0, 0]
    assert 1 - availability == pytest.approx(8 / (1096 * 24), rel=1e-3)
