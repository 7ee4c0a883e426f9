"""The report's own marts, and what its two files say."""

import html
import re
from datetime import date

import openpyxl
import pytest

from wearline.flows.querying import open_warehouse
from wearline.flows.reporting import read_facts
from wearline.schemas.settings import Settings
from wearline.transforms.messages.numbers import percent
from wearline.transforms.report import plots
from wearline.transforms.report.losses import whole_loss
from wearline.transforms.report.page import MENU, render_section
from wearline.transforms.report.rows import Scope
from wearline.transforms.report.sections.history import history


def page_text(plant):
    page = (plant.root / "reports/latest/index.html").read_text(encoding="utf-8")
    page = re.sub(r"<(script|style)\b.*?</\1>", "", page, flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", page)).split())


@pytest.fixture(scope="module")
def two_years(make_plant):
    """Ten pumps watched for two years. In 2023 P0 fails monthly for 10 h, and P1 once for 30."""
    plant = make_plant()
    settings = "observed_from = 2022-01-01\nreport.title = 'North works'\nlife.min_failures = 16"
    plant.write("wearline.toml", settings)
    pumps = "".join(f"P{number},pump,2020-01-01,in use\n" for number in range(10))
    plant.write("registers/assets.csv", "asset_id,asset_type,in_service_at,status\n" + pumps)
    rows = [f"P0,2023-{month:02}-10 08:00,10" for month in range(1, 13)]
    rows += ["P1,2023-06-01 00:00,30", "P2,2022-03-01 00:00,4", "P3,2022-09-01 00:00,8"]
    plant.write("inbox/log.csv", "\n".join(["asset_id,started_at,duration_hours", *rows]))
    plant.run(as_of="2024-01-01")
    return plant


def test_fleet_totals_match_a_count_by_hand(two_years):
    fleet = two_years.query("from fleet_kpis").set_index("period")
    year = 10 * 8760
    for period, hours, failures, down in [
        ("last_12_months", year, 13, 150),
        ("previous_12_months", year, 2, 12),
        ("whole_log", 2 * year, 15, 162),
    ]:
        row = fleet.loc[period]
        assert row.failures == failures
        assert row.availability == pytest.approx(1 - down / hours)
        assert row.mtbf_hours == pytest.approx((hours - down) / failures)
        assert row.mttr_hours == pytest.approx(down / failures)


def test_the_first_screen_states_them(two_years):
    text = page_text(two_years)
    assert "North works" in text
    assert "From Jan 2023 to Dec 2023 the assets were available 99.83% of the time" in text
    assert "11.5 h Up from 6.0 h the year before" in text


def test_without_costs_the_first_action_is_the_worst_asset_and_no_gain_is_invented(two_years):
    actions = two_years.query("from actions order by rank")
    assert actions.action[0] == "Find out why P0 is down so long"
    # Its peers lost 12 / 9 h each in 2022, and 30 / 9 h in 2023, when it ran 1.4% less than they.
    assert re.match(
        r"It had 120.h of unplanned downtime.* its peers .* 4\.6.h", actions.evidence[0]
    )
    assert actions.gain_money_per_year.isna().all()
    assert "mttr" not in set(actions.kind)


def test_the_gaps_are_those_of_the_log(two_years):
    gaps = list(two_years.query("from data_gaps order by rank").gap)
    assert gaps[0] == "components"
    assert "downtime_cost" in gaps
    assert not {"end_times", "asset_types", "no_log", "quarantine"} & set(gaps)


@pytest.fixture(scope="module")
def two_runs(make_plant):
    """The page's text with registers alone, and again with a mandate and a log that tails off."""
    plant = make_plant()
    plant.write(
        "registers/parts.csv",
        "asset_type,component,part_type,quantity,failures_per_million_hours\n"
        "press,board,relay,20,0.5\n",
    )
    plant.run()
    first = page_text(plant)
    days = [f"2021-{month:02}-{day:02}" for month in range(1, 13) for day in (3, 11, 19, 27)]
    rows = [f"A,press,board,{day}" for day in (*days, "2022-12-30")]
    plant.write("inbox/log.csv", "\n".join(["asset_id,asset_type,component,started_at", *rows]))
    plant.write(
        "registers/components.csv", "asset_type,component,mandated_interval_hours\npress,board,50"
    )
    plant.run()
    return first, page_text(plant)


def test_a_project_with_only_registers_gets_a_report(two_runs):
    text, _ = two_runs
    assert "Put a maintenance log in the inbox" in text
    assert "100,000 h" in text
    assert not re.search(r"\b(None|nan|NaN|inf)\b", text)


def test_a_log_that_tails_off_is_not_reported_as_a_good_year(two_runs):
    _, text = two_runs
    assert "The last 12 months hold only 1 stop" in text
    assert "From Jan 2021 to Dec 2022 the assets had 49 failures." in text


def test_a_later_run_says_what_changed(two_runs):
    first, second = two_runs
    assert "This is the first run" in first
    assert "1 change to the plan. 49 new or updated records." in second
    assert re.search(r"Press, board: from inspect every [\d,]+ h to \D+ 50 h", second)


def test_no_action_claims_more_than_its_source(example):
    overstated = example.query("""
        select action from actions left join pm_policies using (asset_type, component)
        where kind = 'pm' and gain_money_per_year is distinct from
            if(current_interval_hours is null, saving_per_year, saving_vs_current_per_year)
    """)
    assert overstated.empty
    actions = example.query("from actions order by rank")
    assert {"pm", "return"} <= set(actions.kind)
    assert actions.gain_money_per_year[:3].is_monotonic_decreasing
    assert all(action in page_text(example).replace("\xa0", " ") for action in actions.action[:5])


def test_the_workbook_holds_the_warehouses_figures(example):
    book = openpyxl.load_workbook(example.root / "reports/latest/kpis.xlsx", read_only=True)
    header, *rows = book["Assets"].values
    found = {row[0]: row[header.index("Availability")] for row in rows}
    expected = example.query("from asset_kpis").set_index("asset_id").availability
    assert found == pytest.approx(expected.to_dict())
    assert {"Actions", "PM schedule", "Life models", "Columns"} <= set(book.sheetnames)
    book.close()


def test_each_pareto_adds_up_to_the_log_and_to_the_kpis(example):
    logged = example.query("""
        select
            (select sum(cost) from events where in_window and counted_kind = 'corrective')
                as cost,
            (select sum(unplanned_hours) from asset_kpis) as hours,
            (select sum(planned_hours) from asset_kpis) as planned_hours
    """).iloc[0]
    sums = example.query("from loss_pareto").groupby("dimension")[["cost", "downtime_hours"]].sum()
    assert len(sums) == 6
    assert list(sums.cost) == pytest.approx([logged.cost] * 6)
    assert list(sums.downtime_hours) == pytest.approx([logged.hours] * 6)
    planned = example.query("from monthly_work where work <> 'reactive'").downtime_hours.sum()
    assert planned == pytest.approx(logged.planned_hours)


def test_an_action_that_rests_on_one_stop_says_so(plant):
    rows = [f"P{day % 4},pump,seal,2024-01-{day:02} 08:00,1,yes,yes,no" for day in range(1, 21)]
    rows.append("P0,pump,seal,2024-03-01 00:00,900,yes,yes,no")
    header = "asset_id,asset_type,component,started_at,duration_hours"
    plant.write(
        "inbox/log.csv", "\n".join([f"{header},indicated,indication_correct,repaired", *rows])
    )
    plant.run(as_of="2024-06-01", until="propose_actions")
    actions = plant.query("from int_actions_proposed where kind not in ('data', 'repeats')")
    assert {"return", "component"} <= set(actions.kind)
    assert actions.evidence.str.contains("One stop (P0, 1 Mar 2024, 900\xa0h)", regex=False).all()
    assert set(actions.confidence) == {"low"}


def test_missing_inputs_come_last_and_follow_the_min_failures_setting(two_years):
    kinds = list(two_years.query("from actions order by rank").kind)
    assert (kinds[0], kinds[-3:]) == ("assets", ["data"] * 3)
    (evidence,) = two_years.query("from data_gaps where gap = 'history'").evidence
    assert "fewer than 16 failures" in evidence


def test_every_section_renders_under_a_filter_and_ranks_only_its_rows(example):
    (asset,) = example.query("from assets order by asset_id limit 1").itertuples()
    scope = Scope(asset.site, asset.asset_type, None, date(2023, 1, 1), date(2023, 12, 1))
    with open_warehouse(example.project) as connection:
        facts = read_facts(connection, example.project.load_settings(), scope)
        parts = {id: render_section(facts, id) for id in MENU}
    assert facts.left_out == []
    cost = example.query(
        "select sum(cost) as cost from events where in_window and counted_kind = 'corrective' "
        "and site = ? and asset_type = ? and year(started_at) = 2023",
        [asset.site, asset.asset_type],
    ).cost.item()
    assert whole_loss(facts).cost == pytest.approx(cost)
    assert set(re.findall(r'data-type="(.*?)"', parts["losses"])) == {asset.asset_type}


def test_the_histories_keep_to_their_limit_and_say_so(example):
    settings = Settings.model_validate({"report": {"history_rows": 300}})
    with open_warehouse(example.project) as connection:
        section = history(read_facts(connection, settings))
    (block,) = section.blocks
    assert 200 < sum(len(asset["events"]) for asset in block.assets) <= 300
    logged = example.query("select distinct asset_id from events")
    assert f"the {len(block.assets)} of {len(logged)} assets" in section.finding


def test_a_chart_that_fails_leaves_the_rest_of_the_page(example, monkeypatch):
    monkeypatch.setattr(plots, "labels", None)
    with open_warehouse(example.project) as connection:
        facts = read_facts(connection, example.project.load_settings())
        html = render_section(facts, "losses")
    assert [finding.part for finding in facts.left_out] == ["jack knife charts"]
    assert "could not be made" in html
    assert "Cost by component" in html


def test_a_pm_is_shown_with_the_chance_that_it_pays(example):
    (top,) = example.query("""
        from actions inner join pm_policies using (asset_type, component)
        where kind = 'pm' and pm_policies.policy <> 'run_to_failure' order by rank limit 1
    """).itertuples()
    assert f"the chance that PM pays is {percent(top.chance_pm_pays)}" in top.evidence
    assert f"Chance that PM pays ? {percent(top.chance_pm_pays)}" in page_text(example)
