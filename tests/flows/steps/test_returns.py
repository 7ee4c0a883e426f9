"""Returns in a run, against figures worked by hand from a 1000-hour log."""

from datetime import datetime, timedelta

import pytest

from tests import shared_logs

START = datetime(2024, 1, 1)

# Asset, component, start, length, hours to diagnosis, text.
STOPS = [
    ("P1", "seal", 0, 2, None, "alarm, NFF"),
    ("P1", "seal", 400, 4, None, "alarm, NFF"),
    ("P1", "seal", 410, 1, None, "tripped, reset"),
    ("P1", "seal", 450, 10, None, "alarm, replaced seal"),
    ("P2", "seal", 100, 16, None, "misleading alarm, replaced seal"),
    ("P2", "seal", 200, 3, None, "alarm, replaced the sensor"),
    ("P2", "seal", 300, 12, 4, "replaced seal"),
    ("P2", "motor", 500, 8, None, "stopped"),
    ("P2", "seal", 504, 8, None, "noise, NFF"),
]
DOWN, UP = 60, 1940
BEFORE = UP / 2000

SCENARIOS = """
    [[scenario]]
    name = "table 2"
    asset_type = "boiler feed pump"
    availability = 0.95
    before = { rate = 1e-4, e = 0, a = 0.8, theta2 = 0.04, theta6 = 0.04, mu6 = 0.015 }
    [scenario.after]
    rate = 1.1e-4
    e = 1
    r = 0.9
    c = 0.9
    m = 0.05
    alpha1 = 0.2
    theta3 = 0.8
    mu4 = 0.02
    theta5 = 0.02
    mu5 = 0.2

    [[scenario]]
    name = "the paper's J"
    asset_type = "boiler feed pump"
    availability = 0.95
    before = { rate = 1e-4, e = 0, a = 0.8, theta2 = 0.04, theta6 = 0.04, mu6 = 0.015 }
    after = { j = 5.052e-3 }

    [[scenario]]
    name = "remove the indicator"
    asset_type = "PUMP"
    component = "Seal"
    after = { indicated_share = 0 }

    [[scenario]]
    name = "spares on site"
    kind = "management"
    component = "seal"
    after = { manual_repair_hours = 5 }

    [[scenario]]
    name = "typo"
    component = "seel"
    after = { e = 0 }

    [[scenario]]
    name = "all unknown"
    component = "motor"
    after = { e = 1 }
"""


def at(hours):
    return "" if hours is None else f"{START + timedelta(hours=hours):%Y-%m-%d %H:%M}"


@pytest.fixture(scope="module")
def run(make_plant):
    rows = [
        f'{asset},{part},{at(start)},{at(start + hours)},{at(found and start + found)},"{text}"'
        for asset, part, start, hours, found, text in STOPS
    ]
    plant = make_plant()
    header = "asset_id,component,started_at,ended_at,diagnosed_at,description"
    plant.write("inbox/log.csv", "\n".join([header, *rows]))
    plant.write("wearline.toml", SCENARIOS)
    plant.write(
        "registers/assets.csv",
        "asset_id,asset_type,system,downtime_cost_per_hour\nP1,pump,feed,100\nP2,pump,feed,300",
    )
    plant.write("registers/asset_types.csv", "asset_type,mttr_target_hours\npump,4")
    plant.write("registers/systems.csv", "system,redundancy\nfeed,parallel")
    plant.run(as_of=at(1000), until="price_returns")
    return plant


@pytest.fixture(scope="module")
def returns(run):
    rows = run.context.arrow("from availability_returns where component <> 'motor'").to_pylist()
    return {row["action"]: row for row in rows}


def gain(saved_hours):
    return UP / (UP + DOWN - saved_hours) - BEFORE


def test_lanes_parameters(run):
    (seal,) = run.context.arrow("from lane_parameters where component = 'seal'").to_pylist()
    shares = [value for name, value in seal.items() if "share" in name]
    assert shares == pytest.approx([6 / 7, 2 / 6, 1 / 2, 2 / 4, 1])
    assert seal["downtime_per_uptime"] == pytest.approx(48 / UP)
    assert seal["availability"] == pytest.approx(BEFORE)


@pytest.mark.parametrize(
    ("action", "saved_hours", "kind"),
    [
        ("remove_false_alarms", 2 + 4, "technical"),
        ("remove_wrong_indications", 3 + (16 - 10), "technical"),
        ("shorten_reset_wait", 1 / 2, "management"),
        ("shorten_diagnosis", (2 + 4 + 4) / 2, "management"),
        ("spares on site", 8 - 5, "management"),
        ("remove the indicator", 48 - 7 * 12, "technical"),
    ],
)
def test_returns_worked_by_hand(returns, action, saved_hours, kind):
    row = returns[action]
    assert row["availability_before"] == pytest.approx(BEFORE)
    assert row["availability_gain"] == pytest.approx(gain(saved_hours))
    assert row["hours_per_year"] == pytest.approx(gain(saved_hours) * 8760 * 2)
    assert row["money_per_year"] == pytest.approx(gain(saved_hours) * 8760 * 400)
    assert row["hours_per_year_lower"] < row["hours_per_year"] < row["hours_per_year_upper"]
    assert row["action_kind"] == kind
    assert row["rests_on_default"] == action.startswith("shorten")


def test_meeting_the_allocated_mttr(run, returns):
    query = "select allocated_hours from mttr_allocations where is_preferred and component = 'seal'"
    allocated = run.query(query)["allocated_hours"].item()
    saved_hours = 10 + 16 + 3 + 12 - 4 * allocated
    assert saved_hours > 0
    assert returns["meet_allocated_mttr"]["availability_gain"] == pytest.approx(gain(saved_hours))


def test_boiler_feed_pump_as_a_scenario(returns):
    assert returns["table 2"]["availability_after"] == pytest.approx(0.952974, abs=5e-7)
    assert returns["the paper's J"]["availability_gain"] == pytest.approx(0.002517, abs=5e-7)
    assert returns["table 2"]["availability_gain_lower"] is None
    assert returns["table 2"]["money_per_year"] is None


def test_a_harmful_scenario_ranks_last(run):
    assert run.query("from availability_returns order by rank")["action"].iloc[-1] == (
        "remove the indicator"
    )


def test_scenarios_that_cannot_be_priced_say_why(run, returns):
    notes = " ".join(note.message for note in run.context.notes)
    assert 'Did you mean "seal"?' in notes
    assert '"all unknown" was not priced for pump' in notes
    assert "typo" not in returns


def test_a_return_is_carried_through_redundancy(run):
    (row,) = run.context.arrow(
        "from system_returns where action = 'remove_false_alarms'"
    ).to_pylist()
    ratios = [17 / 983, 43 / 957]
    down = [[j * left / (1 + j * left) for j in ratios] for left in (1, 54 / 60)]
    assert row["availability_before"] == pytest.approx(1 - down[0][0] * down[0][1])
    assert row["availability_after"] == pytest.approx(1 - down[1][0] * down[1][1])


def test_unknown_downtime_gives_no_return(plant):
    plant.write("inbox/log.csv", "asset_id,started_at,description\nP1,2024-01-01,alarm NFF")
    plant.run(as_of="2024-06-01", until="price_returns")
    assert plant.query("from availability_returns").empty
    assert plant.query("from system_returns").empty
    (row,) = plant.context.arrow("from lane_parameters").to_pylist()
    assert (row["false_alarm_outages"], row["availability"]) == (1, None)


def assert_model_gives_the_measured_availability(plant):
    found = plant.query("""
        with up as (select asset_type, sum(uptime_hours) as up from assets group by all),
        down as (select asset_type, sum(unplanned_hours) as down from outages group by all),
        model as (select asset_type, sum(downtime_per_uptime) as j from mode_downtime group by all)
        select up / (up + down) as measured, 1 / (1 + j) as modelled
        from up join down using (asset_type) join model using (asset_type)
    """)
    assert len(found) > 0
    assert list(found["modelled"]) == pytest.approx(list(found["measured"]), rel=1e-12)


def test_the_model_gives_the_examples_measured_availability(example):
    assert_model_gives_the_measured_availability(example)


def test_the_model_gives_the_lifts_measured_availability(plant, shared_data):
    shared_logs.set_up("lifts", plant.root, shared_data)
    plant.run(as_of="2018-05-23", until="classify_outages")
    assert_model_gives_the_measured_availability(plant)


def test_dropping_pm_saves_no_more_than_the_log_shows_was_done(example):
    rows = example.query("""
        select
            availability_gain,
            (select sum(planned_hours) from outages where asset_type = returns.asset_type)
            / (select sum(uptime_hours) from assets where asset_type = returns.asset_type) as most
        from availability_returns as returns join pm_policies using (asset_type, component)
        where action = 'adopt_pm_plan' and policy = 'run_to_failure'
    """)
    assert len(rows) > 0
    assert rows["availability_gain"].between(0, rows["most"]).all()


def test_the_pm_plans_return_is_the_policys_own_saving(example):
    # The policy predicts from its life model; the return scales the log. They must roughly agree.
    rows = example.query("""
        select
            hours_per_year_lower as lower, hours_per_year_upper as upper,
            (downtime_fraction_before - downtime_fraction_after) * 8760
                * (select sum(usage) from assets
                    where is_active and assets.asset_type = pm_policies.asset_type) as predicted
        from availability_returns join pm_policies using (asset_type, component)
        where action = 'adopt_pm_plan' and assumption like '%running to failure%'
    """)
    assert len(rows) > 0
    assert rows["predicted"].between(rows["lower"], rows["upper"]).all()


def test_a_stated_scenario_needs_no_log(plant):
    plant.write("wearline.toml", SCENARIOS)
    plant.write("registers/assets.csv", "asset_id,asset_type\nB1,boiler feed pump")
    plant.run(as_of="2024-01-01", until="price_returns")
    found = plant.query("from availability_returns order by rank")
    assert list(found["action"]) == ["table 2", "the paper's J"]
    assert plant.query("from unknown_outages").empty
