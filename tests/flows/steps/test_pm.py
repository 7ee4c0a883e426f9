import csv
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from icalendar import Calendar
from scipy.stats import weibull_min

START, AS_OF = datetime(2020, 1, 1), datetime(2024, 6, 10)
MARTS = ["pm_policies", "pm_candidates", "pm_schedule", "pm_compliance", "pm_curves", "pm_linked"]
# Forty lives at even quantiles, in an order with no trend.
LIVES = weibull_min(3, scale=1000).ppf((np.arange(40) * 17 % 40 + 0.5) / 40)


def write_plant(plant):
    """Pumps whose seals wear out, hoists with a 90-day rule, and a panel known from a prior."""
    rows = []
    for asset, lives in (("P1", LIVES), ("=P2", LIVES[::-1])):
        for hours in np.cumsum(lives):
            rows.append((asset, "seal", START + timedelta(hours=round(hours)), "corrective", 400))
    rows += [
        ("P1", "motor", START + timedelta(days=100 * n), "corrective", "") for n in range(1, 9)
    ]
    rows += [("P3", "seal", START + timedelta(days=n), "preventive", 100) for n in range(1, 6)]
    rows.append(("P1", "seal", AS_OF - timedelta(hours=100), "preventive", 100))
    # Due 3 March and 1 June on a fixed calendar; H2 lets it slip.
    for asset, days in (("H1", ["03-03", "05-28"]), ("H2", ["01-01", "01-21", "05-01"])):
        rows += [(asset, "rope", f"2024-{day} 00:00:00", "preventive", "") for day in days]
    log = pd.DataFrame(rows, columns=["asset_id", "component", "started_at", "kind", "cost"])
    plant.write("inbox/log.csv", log.to_csv(index=False))
    # P1's last seal runs on to the end of the log, which would make the life lognormal.
    plant.write("wearline.toml", "observed_from = 2020-01-01\n[life]\nweibull_only = true\n")
    plant.write(
        "registers/assets.csv",
        """
        asset_id,asset_type,in_service_at,retired_at,utilisation
        P1,pump,2020-01-01,,
        =P2,pump,2020-01-01,2024-02-10,
        P3,pump,2020-01-01,2020-01-07,
        P4,pump,2024-06-01,,0.5
        P5,pump,2024-05-01,,
        H1,hoist,2024-01-01,,
        H2,hoist,2023-12-01,,
        E1,panel,,,
        """,
    )
    plant.write(
        "registers/components.csv",
        "asset_type,component,mandated_interval_hours,current_interval_hours\n"
        "hoist,rope,2160,\nhoist,hook,,500\n",
    )
    plant.write(
        "registers/experts.csv",
        "asset_type,component,expert,mean_life_hours\npanel,relay,A,90000\n",
    )


@pytest.fixture(scope="module")
def planned(make_plant):
    plant = make_plant()
    write_plant(plant)
    plant.run(as_of=AS_OF, until="plan_maintenance")
    plant.policies = plant.query("select * from pm_policies").set_index("component")
    plant.schedule = plant.query("select * from pm_schedule").set_index("asset_id")
    return plant


def test_every_life_group_gets_a_policy(planned):
    assert len(planned.policies) == len(planned.query("select * from life_models"))
    found = planned.policies.policy[["seal", "motor", "rope", "relay"]]
    assert list(found) == ["age_replacement", "run_to_failure", "periodic", "inspect"]


def test_costs_and_calls_come_from_the_log(planned):
    seal = planned.policies.loc["seal"]
    assert (seal.planned_cost, seal.failure_cost, seal.cost_basis) == (100, 400, "log")
    assert seal.interval_hours == pytest.approx(554.15, rel=0.1)
    running = planned.query("select sum(operating_hours) h from assets where asset_type = 'pump'")
    assert seal.call_interval_hours == pytest.approx(running.h[0] / 8)
    assert planned.policies.costs_assumed["motor"]


def test_the_saving_is_for_the_active_assets_at_their_usage(planned):
    seal = planned.policies.loc["seal"]
    each = 400 * seal.failures_per_hour_before - seal.cost_per_hour
    assert seal.saving_per_year == pytest.approx(each * 8760 * (1 + 0.5 + 1))


def test_due_dates_follow_age_and_usage_with_overdue_work_first(planned):
    schedule, interval = planned.schedule, planned.policies.interval_hours["seal"]
    assert set(schedule.index) == {"P1", "P4", "P5", "H1", "H2", "E1"}
    due_in = (schedule.due_at - schedule.observed_to) / pd.Timedelta(hours=1)
    assert due_in["P1"] == pytest.approx(interval - 100, abs=0.01)
    assert due_in["P4"] == pytest.approx((interval - 9 * 24 * 0.5) / 0.5, abs=0.01)
    assert due_in["P5"] == pytest.approx(interval - 40 * 24, abs=0.01)
    assert (schedule.index[0], schedule.status.iloc[0]) == ("P5", "overdue")
    assert schedule.visit_at["P5"] == schedule.observed_to["P5"]
    assert list(schedule.index[~schedule.age_known]) == ["E1"]
    assert str(schedule.due_at["H1"].date()) == "2024-08-26"


def test_a_fixed_calendar_keeps_its_dates(plant):
    plant.write(
        "inbox/log.csv",
        """
        asset_id,component,started_at,kind
        E1,relay,2024-03-03 00:00,inspection
        E1,relay,2024-05-28 00:00,inspection
        E1,fan,2024-03-03 00:00,preventive
        E1,fan,2024-05-28 00:00,preventive
        """,
    )
    plant.write("wearline.toml", '[pm]\ndue_dates = "fixed"\nmax_calendar_entries = 1\n')
    plant.write("registers/asset_types.csv", "asset_type,useful_life_hours\nall,2160\n")
    plant.write(
        "registers/experts.csv", "asset_type,component,expert,mean_life_hours\nall,relay,A,1e6"
    )
    plant.write(
        "registers/components.csv", "asset_type,component,mandated_interval_hours\nall,fan,2160"
    )
    plant.write("registers/assets.csv", "asset_id\nE1\nE2\n")
    context = plant.run(as_of=AS_OF, until="plan_maintenance")
    due = plant.query(
        "select due_at::date::text d from pm_schedule where asset_id = 'E1' order by d"
    )
    # The mandated work was done early, so the fixed date would leave too long a gap.
    assert list(due.d) == ["2024-08-26", "2024-08-30"]
    assert (context.report_dir / "pm_schedule.ics").read_bytes().count(b"BEGIN:VEVENT") == 1
    assert any("leaves out" in note.message for note in context.notes)


def test_compliance_counts_late_and_missed_work(planned):
    rows = planned.query("select * from pm_compliance").set_index("component")
    counts = ["pms_done", "pms_on_time", "pms_late", "pms_missed", "assets_overdue"]
    assert list(rows.loc["rope", counts]) == [5, 4, 1, 0, 0]
    assert rows.compliance["rope"] == pytest.approx(0.8)
    # Never done: 3,864 and 4,608 hours hold 7 and 9 intervals of 500 with their grace.
    assert list(rows.loc["hook", counts]) == [0, 0, 0, 16, 2]


def test_the_exports_hold_the_schedule(planned):
    folder = planned.context.report_dir
    with (folder / "pm_schedule.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["asset_id"] for row in rows] == list(planned.schedule.index)
    assert list(pd.to_datetime([row["due_at"] for row in rows])) == list(planned.schedule.due_at)
    events = Calendar.from_ical((folder / "pm_schedule.ics").read_bytes()).walk("VEVENT")
    assert len(events) == 5  # the panel is years away
    assert events[0]["summary"] == "Overdue PM on P5: seal"


def test_the_recommendation_is_the_foot_of_its_cost_curve(planned):
    curves, seal = planned.query("select * from pm_curves"), planned.policies.loc["seal"]
    line = curves[(curves.curve == "cost") & (curves.policy == "age_replacement")]
    best = line.loc[line.relative_cost.idxmin()]
    assert best.is_chosen
    assert (best.hours, best.cost_per_hour) == pytest.approx(
        (seal.interval_hours, seal.cost_per_hour)
    )
    life = weibull_min(seal.planning_shape, scale=seal.planning_scale_hours)
    lines = curves[curves.curve == "reliability"].pivot(columns="policy", index="hours").reliability
    done, rest = np.divmod(lines.index.to_numpy(), seal.interval_hours)
    renewed = life.sf(seal.interval_hours) ** done * life.sf(rest)
    assert lines.age_replacement.to_numpy() == pytest.approx(renewed)
    assert lines.run_to_failure.to_numpy() == pytest.approx(life.sf(lines.index))


def test_a_second_run_changes_nothing_and_a_new_cost_is_explained(plant):
    def run():
        plant.run(as_of=AS_OF)
        files = sorted((plant.root / "reports" / "latest").glob("pm_schedule.*"))
        assert len(files) == 2
        marts = [plant.query(f"select * from {mart}").to_csv() for mart in MARTS]
        return marts, [file.read_bytes() for file in files]

    write_plant(plant)
    assert run() == run()
    assert plant.query("select * from changes").empty
    with (plant.root / "registers" / "components.csv").open("w", encoding="utf-8") as file:
        file.write("asset_type,component,failure_cost,mandated_interval_hours\n")
        file.write("pump,seal,3000,\nhoist,rope,,2160\n")
    run()
    [change] = plant.query("select * from changes").itertuples()
    assert (change.component, change.subject) == ("seal", "interval")
    assert change.cause == "The cost of a failure went from 400 to 3,000."


def test_the_example_shows_every_policy_and_a_linked_group(example):
    assert len(example.query("select distinct policy from pm_policies")) == 5
    assert len(example.query("select * from pm_linked where is_chosen")) >= 1
    waiting = example.query("select * from pm_schedule where policy = 'first_call_after'")
    assert set(waiting.status) == {"at_next_call"}
    assert waiting.visit_at.isna().all()
    shared = "select 1 from pm_schedule group by asset_id, visit_at having count(visit_at) > 1"
    assert not example.query(shared).empty


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("inbox/log.csv", "asset_id,started_at\nA,2024-01-15 10:00\nB,2024-01-19 10:00\n"),
        ("registers/experts.csv", "asset_type,component,expert,mean_life_hours\nfan,belt,A,900\n"),
    ],
)
def test_thin_data_gives_reasons_and_empty_exports(plant, name, text):
    plant.write(name, text)
    context = plant.run(until="plan_maintenance")
    sizes = {mart: len(plant.query(f"select * from {mart}")) for mart in MARTS}
    assert sizes["pm_policies"] >= 1
    assert sizes["pm_schedule"] == sizes["pm_curves"] == 0
    assert plant.query("select * from pm_policies where saving_per_year <> 0").empty
    assert (context.report_dir / "pm_schedule.csv").read_bytes().count(b"\n") == 1


def test_no_work_falls_after_retirement(plant):
    write_plant(plant)
    assets = plant.root / "registers" / "assets.csv"
    assets.write_text(assets.read_text().replace("2024-01-01,,", "2024-01-01,2024-07-01,"))
    plant.run(as_of=AS_OF, until="plan_maintenance")
    assert plant.query("from pm_schedule where component = 'rope'").asset_id.tolist() == ["H2"]


def test_waiting_for_a_call_ends_at_the_mandated_age(plant):
    write_plant(plant)
    calls = "".join(f"P1,motor,{START + timedelta(days=4 * n, hours=1)}\n" for n in range(400))
    plant.write("inbox/calls.csv", "asset_id,component,started_at\n" + calls)
    plant.write("registers/asset_types.csv", "asset_type,visit_cost\npump,300\n")
    plant.write(
        "registers/components.csv", "asset_type,component,mandated_interval_hours\npump,seal,2000\n"
    )
    plant.run(as_of=AS_OF + timedelta(days=60), until="plan_maintenance")
    seals = plant.query("from pm_schedule where component = 'seal'").set_index("asset_id")
    assert set(seals.policy) == {"first_call_after"}
    assert (seals.status["P4"], seals.status["P5"]) == ("at_next_call", "overdue")
    assert seals.due_at["P5"] == pd.Timestamp("2024-05-01", tz="UTC") + timedelta(hours=2000)
