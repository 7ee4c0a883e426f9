"""Drives the workbench in headless Chromium."""

import csv
import math
import re
from contextlib import contextmanager

import pytest
from scipy import integrate, optimize

import wearline
from tests.browsers import chromium
from tests.pump_log import (
    ASSETS,
    ODD_ASSET,
    ODD_PART,
    SEAL_SCALE_HOURS,
    SEAL_SHAPE,
    as_csv,
    pump_rows,
)
from wearline.flows.project import Project
from wearline.transforms.messages.labels import instruction
from wearline.workbench.desk import link
from wearline.workbench.server import serving

PAGES = [
    *("report", "report?section=plan", "questions", "costs", "names", "texts", "stops", "hours"),
    *("asset-facts", "assumptions", "settings", "decisions", "assets", "rows", "files"),
    "downloads",
    link("asset", asset=ODD_ASSET),
    link("component", type="pump", component=ODD_PART),
    link("reading", file="pumps <b>.csv", folder="inbox"),
]
UNNAMED_FIELDS = """[...document.querySelectorAll("input:not([type=hidden]), select")]
    .filter((field) => !field.ariaLabel && !field.labels.length).map((field) => field.outerHTML)"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@contextmanager
def opened(browser, url, **options):
    """The page must raise no error, and ask for nothing outside the workbench."""
    page = browser.new_page(base_url=str(url), **options)
    page.set_default_timeout(300_000)
    faults = []
    page.on("console", lambda line: line.type == "error" and faults.append(line.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", lambda asked: asked.url.startswith(str(url)) or faults.append(asked.url))
    yield page
    page.close()
    assert faults == []


@pytest.fixture
def page(browser, viewer):
    with opened(browser, viewer.base_url) as page:
        yield page


def true_cost_per_hour(age_hours):
    """Of replacing the seal at an age, for 200 a PM and 6,000 a failure: Barlow and Hunter."""

    def survival(hours):
        return math.exp(-((hours / SEAL_SCALE_HOURS) ** SEAL_SHAPE))

    return (6000 - 5800 * survival(age_hours)) / integrate.quad(survival, 0, age_hours)[0]


def test_from_an_empty_folder_to_a_downloaded_schedule(browser, tmp_path):
    # Nothing in the file tells that Z7 is a round of inspection, and not a breakdown.
    rows = [
        {
            "Machine": row["asset_id"],
            "Part": row["component"],
            "Down from": f"{row['started_at']:%d.%m.%Y %H:%M}",
            "Down until": f"{row['ended_at']:%d.%m.%Y %H:%M}",
            "Work type": "Z7" if row["kind"] == "inspection" else "Breakdown",
        }
        for row in pump_rows()
    ]
    breakdowns = sum(row["Work type"] == "Breakdown" for row in rows)
    export = {"name": "export.csv", "mimeType": "text/csv", "buffer": as_csv(rows)}
    project = Project(tmp_path)
    with serving(project) as address, opened(browser, address.url) as page:
        page.goto("")
        page.get_by_label("Drop one or more files here").set_input_files(export)
        count = page.locator(".tile", has_text="Repairs")
        assert count.locator("strong").inner_text() == str(len(rows))
        page.get_by_label("Z7").select_option(label="Inspection")
        count.get_by_text(f"Was {len(rows)}").wait_for()
        assert count.locator("strong").inner_text() == str(breakdowns)
        page.get_by_role("button", name="Accept").click()
        page.get_by_role("heading", name="Working out your plan").wait_for()

        page.get_by_role("link", name="Questions").click()
        page.get_by_role("link", name="Enter costs").first.wait_for()
        page.get_by_role("link", name="Costs and intervals").first.click()
        page.get_by_role("link", name="seal", exact=True).click()
        page.wait_for_load_state()
        assumed = page.inner_text(".verdict")
        page.get_by_label("Cost of a PM", exact=True).fill("200")
        page.get_by_label("Cost of a failure", exact=True).fill("6000")
        page.get_by_text("Cost a year").wait_for()
        tried = page.inner_text(".verdict")
        assert tried != assumed
        page.get_by_role("button", name="Save these").click()
        page.get_by_text("Updating the results").wait_for()
        page.get_by_text("Updating the results").wait_for(state="hidden")

        page.get_by_role("link", name="Downloads").click()
        with page.expect_download() as download:
            page.get_by_role("link", name="pm_schedule.csv").click()
        with download.value.path().open(encoding="utf-8-sig", newline="") as file:
            tasks = list(csv.DictReader(file))

    assert {(task["asset_id"], task["component"]) for task in tasks} == {
        (asset, "seal") for asset in ASSETS
    }
    assert project.load_settings().source[0].kinds["inspection"] == ["Z7"]
    (seal,) = wearline.sql("from pm_policies where component = 'seal'", tmp_path).itertuples()
    assert tried == instruction(seal.policy, seal.interval_hours)
    least = optimize.minimize_scalar(true_cost_per_hour, bounds=(100, SEAL_SCALE_HOURS)).fun
    assert true_cost_per_hour(seal.interval_hours) < 1.05 * least


def test_a_figure_leads_to_the_rows_that_it_counts(page):
    page.goto("report")
    page.get_by_label("Site").select_option("North")
    page.get_by_role("button", name="Show", exact=True).click()
    page.wait_for_url(re.compile("site=North"))
    failures = re.search(r"\d+ failures", page.inner_text(".headline"))[0]
    page.locator(".tile", has_text="Mean time between failures").locator("a.behind").click()
    assert f"with {failures}" in page.inner_text(".lead")
    assert page.get_by_label("Site").input_value() == "North"

    page.goto("report?section=worst")
    page.get_by_role("link", name=ODD_ASSET).first.click()
    page.locator(".timeline .point").first.wait_for(state="attached")
    assert page.inner_text("h1").startswith(ODD_ASSET)


def test_the_keyboard_alone_enters_costs_and_moves_the_advice(page):
    page.goto(link("component", type="pump", component="seal"))
    page.keyboard.press("Tab")
    assert page.inner_text(":focus") == "Skip to the content"
    for key in ("Enter", "Tab", "Tab", *"200", "Tab", *"900"):
        page.keyboard.press(key)
    page.locator("#live:not([aria-busy])", has_text="Cost a year").wait_for()
    advice, curve = page.inner_text(".verdict"), page.get_attribute(".curve polyline", "points")
    for key in ("Tab", "End"):
        page.keyboard.press(key)
    page.locator("#spoken", has_not_text=advice).wait_for(state="attached")
    assert page.get_by_label("Cost of a failure", exact=True).input_value() == "9000"
    assert page.get_attribute(".curve polyline", "points") != curve
    assert page.get_attribute(":focus", "aria-label") == "Move: Cost of a failure"


def test_every_page_fits_a_phone_names_its_fields_and_runs_no_text(browser, viewer):
    with opened(browser, viewer.base_url, viewport={"width": 360, "height": 740}) as page:
        for address in PAGES:
            page.goto(address)
            assert page.evaluate("document.documentElement.scrollWidth") <= 360, address
            assert page.evaluate(UNNAMED_FIELDS) == [], address
            assert page.evaluate("window.ran ?? document.getElementById('injected')") is None


def test_a_printed_page_keeps_the_results_and_drops_the_controls(page):
    page.goto(link("component", type="pump", component="seal"))
    page.emulate_media(media="print")
    shown = {
        part: page.locator(part).first.is_visible()
        for part in (".verdict", ".curve", "#options", "nav", ".button", "[type=range]")
    }
    assert [part for part in shown if shown[part]] == [".verdict", ".curve", "#options"]
