"""What is saved on the pages reaches the project's own files, and the next run."""

import csv
from datetime import datetime
from types import SimpleNamespace

import pytest

from tests.pump_log import MARKUP, ODD_PART, pump_rows
from tests.web_pages import Page, wait_for_run
from wearline.flows.editing.decisions import record_decision
from wearline.flows.store import run_lock
from wearline.workbench.desk import link

SETTINGS = '# Ask the day shift first.\n[report]\ntitle = "Hall 2"  # as on the door\n'
COMPONENTS = "asset_type;component;planned_cost;My note\r\npump;seal;100;from stores\r\n"
SEAL_PM, EARLIER = "pm/pump/gland", datetime(2022, 7, 1)
THEN = {"action": "Change the glands", "asset_type": "pump", "component": "gland", "cases": "10"}


@pytest.fixture
def editing(own_pumps):
    """Another run holds the lock, as one of `serve` would, so no run of ours gets to start."""
    with own_pumps() as (plant, client), run_lock(plant.project, 0):
        yield plant, client, plant.write("registers/components.csv", COMPONENTS.encode())


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_bad_value_is_explained_beside_its_field_and_nothing_typed_is_lost(editing):
    _, client, register = editing
    page = Page(client, "costs").fill('"seal"', "failure_cost", text="a lot")
    page = page.fill('"bearing"', "planned_cost", text="250").send()
    assert page.status == 422
    bad, good = page.field('"seal"', "failure_cost"), page.field('"bearing"', "planned_cost")
    assert (bad["value"], good["value"]) == ("a lot", "250")
    assert ("aria-invalid" in bad, "aria-invalid" in good) == (True, False)
    assert '"a lot"' in page.text
    assert register.read_bytes() == COMPONENTS.encode()


def test_an_edit_made_meanwhile_in_excel_is_never_overwritten(editing):
    _, client, register = editing
    first, second = Page(client, "costs"), Page(client, "costs")
    edited = COMPONENTS.replace("100", "140") + "pump;motor;900;new\r\n"
    register.write_bytes(edited.encode())

    assert "Saved." in first.fill('"seal"', "failure_cost", text="2000").send().text
    lines = register.read_text().splitlines()
    assert lines[1:] == ["pump;seal;140;from stores;2000", "pump;motor;900;new;"]

    clash = second.fill('"seal"', "planned_cost", text="120").send()
    assert 'Somebody changed this to "140"' in clash.text
    assert register.read_text().splitlines() == lines
    assert "Saved." in clash.fill('"seal"', "planned_cost", text="120").send().text
    assert register.read_text().splitlines()[1] == "pump;seal;120;from stores;2000"


def test_a_register_that_excel_has_open_is_left_alone(editing):
    plant, client, register = editing
    plant.write("registers/~$components.csv", b"")
    page = Page(client, "costs").fill('"seal"', "failure_cost", text="2000").send()
    assert "is open in a spreadsheet program" in page.text
    assert page.field('"seal"', "failure_cost")["value"] == "2000"
    assert register.read_bytes() == COMPONENTS.encode()


def test_one_value_fills_the_blanks_of_every_asset_found(editing):
    plant, client, _ = editing
    register = plant.write("registers/assets.csv", "asset_id,downtime_cost_per_hour\nP-02,80\n")
    Page(client, "asset-facts?q=north").fill("hour down: all assets", text="150").send()
    costs = {row["asset_id"]: row["downtime_cost_per_hour"] for row in rows_of(register)}
    assert costs == {"P-01": "150", "P-02": "80", "P-03": "150", "P-04": "150", "P-05": "150"}


def test_to_decline_needs_a_reason_and_can_be_taken_back(editing):
    plant, client, _ = editing
    page = Page(client, "decisions").send(decision="declined")
    assert page.status == 422
    assert "Say why you decline it" in page.text
    page = page.fill("reason", text="No crew").send(decision="declined")
    (row,) = rows_of(plant.project.registers / "decisions.csv")
    assert (row["decision"], row["reason"]) == ("declined", "No crew")
    Page(client, "decisions").send(decision="none")
    assert rows_of(plant.project.registers / "decisions.csv") == []


@pytest.fixture(scope="module")
def answered(own_pumps):
    """An answer of each kind. Pages are asked for all through the run that takes them in."""
    with own_pumps() as (plant, client):
        plant.write("wearline.toml", SETTINGS)
        with run_lock(plant.project, 0):
            # As if it had been declined half way through the log, on far fewer failures.
            record_decision(plant.project, SEAL_PM, "declined", "Too few", EARLIER, THEN, {})
            decided = Page(client, "decisions").fill("reason", text=f"=HYPERLINK({MARKUP})")
            costs = Page(client, "costs").fill('"seal"', "planned_cost", text="200")
            names = Page(client, "names").fill('"seal"', text="gland")
            hours = Page(client, "hours").fill('"days"', text="Mon-Sat")
            text = Page(client, link("texts", description=f"=1+1 {MARKUP}"))
            for page in (
                costs.fill('"seal"', "failure_cost", text="6 000").send(),
                names.fill('"brg"', text="bearing").send(),
                Page(client, "settings").fill("report.currency", text="€").send(),
                text.fill("failure_mode", text="vibration").send(),
                decided.send(decision="accepted"),
                hours.send(),
            ):
                assert "Saved." in page.text
        seen = []

        def look():
            seen.append((client.get("assets").status_code, client.get("progress.json").json()))

        progress = wait_for_run(client, look)
        yield SimpleNamespace(plant=plant, client=client, seen=seen, progress=progress)


def test_pages_answer_while_a_run_publishes_and_do_not_hold_it_up(answered):
    assert {status for status, _ in answered.seen} == {200}
    assert len({progress["step"] for _, progress in answered.seen}) > 3
    assert (answered.progress["error"], answered.progress["is_stale"]) == (None, False)
    assert answered.progress["run_id"] > answered.seen[0][1]["run_id"]
    assert not answered.plant.project.pending_warehouse.exists()


def test_merged_components_count_as_one(answered):
    both = sum(row["component"] in ("bearing", "brg") for row in pump_rows())
    counts = answered.plant.query("select component, count(*) from events group by all")
    assert dict(counts.values)["bearing"] == both
    assert Page(answered.client, "names").field('"brg"')["value"] == "bearing"


def test_a_renamed_component_keeps_its_costs_in_the_run_and_on_its_page(answered):
    (plan,) = answered.plant.query("from pm_policies where component = 'gland'").itertuples()
    assert (plan.planned_cost, plan.failure_cost) == (200, 6000)
    page = Page(answered.client, link("component", type="pump", component="gland"))
    assert " ".join(plan.reason.split()) in page.text


def test_a_corrected_text_is_read_as_corrected(answered):
    modes = answered.plant.query("select failure_mode from events where component = ?", [ODD_PART])
    assert set(modes.failure_mode) == {"vibration"}


def test_working_hours_and_settings_are_saved_among_the_users_comments(answered):
    project = answered.plant.project
    assert project.settings_file.read_text(encoding="utf-8").startswith(SETTINGS)
    assert project.load_settings().report.currency == "€"
    assert set(answered.plant.query("select calendar from assets").calendar) == {"working hours"}


def test_a_decision_is_kept_by_the_next_run_and_not_raised_again(answered, pumps):
    (decided,) = answered.plant.query("from decisions where decision = 'accepted'").itertuples()
    offered = pumps.query("from actions where kind <> 'data' order by rank").action_key[0]
    assert (decided.action_key, decided.decision) == (offered, "accepted")
    assert offered not in set(answered.plant.query("from actions").action_key)
    page = Page(answered.client, "decisions")
    assert f"=HYPERLINK({MARKUP})" in page.text
    assert decided.what_happened in page.text


def test_an_old_decision_is_raised_again_and_shown_against_what_followed(answered):
    (old,) = answered.plant.query("from decisions where action_key = ?", [SEAL_PM]).itertuples()
    later = [r for r in pump_rows() if r["component"] == "seal" and r["started_at"] > EARLIER]
    assert (old.is_raised_again, old.failures_since) == (True, len(later))
    page = Page(answered.client, "decisions")
    for sentences in (old.raised_because, old.what_happened):
        assert " ".join(sentences.split()) in page.text
