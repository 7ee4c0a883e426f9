"""The pages that show results. Expected figures are counted from the log's own rows."""

import csv
import io
import re
from urllib.parse import urlsplit

import pytest

from tests.pump_log import MARKUP, ODD_ASSET, ODD_PART, pump_rows
from tests.web_pages import Page
from wearline.workbench.desk import link
from wearline.workbench.pages.report import SECTIONS

ROWS = pump_rows()
FAILURES = [row for row in ROWS if row["kind"] == "corrective"]
SOUTH = f"South {MARKUP}"


@pytest.fixture(scope="module")
def every_page(viewer):
    """One of each kind of page that links lead to, and each section of the report."""
    waiting = [
        link("asset", asset=ODD_ASSET),
        link("component", type="pump", component=ODD_PART),
        link("rows", q=MARKUP),
        link("report", section="summary", site=SOUTH),
        "",
    ]
    pages = {}
    while waiting:
        address = waiting.pop(0)
        parts = urlsplit(address)
        name = parts.path.rpartition("/")[2]
        kind = parts.query.rpartition("section=")[2].partition("&")[0] if name == "report" else name
        if kind not in pages and name not in ("download", "rows.csv"):
            pages[kind] = Page(viewer, address)
            waiting += pages[kind].links
    return pages


def test_every_link_leads_to_a_page(every_page):
    assert {*SECTIONS, "component", "reading", "texts", "stops", "downloads"} <= every_page.keys()
    assert {kind: page.status for kind, page in every_page.items() if page.status != 200} == {}
    assert [kind for kind, page in every_page.items() if "could not be made" in page.text] == []


def test_the_logs_text_stays_text_on_every_page(every_page):
    for kind, page in every_page.items():
        assert not [t for t, found in page.tags if t == "img" or found.get("id") == "injected"], (
            kind
        )
    assert ODD_ASSET in every_page["asset"].text
    assert ODD_PART in every_page["component"].text
    assert f"=1+1 {MARKUP}" in every_page["rows"].text
    assert "pumps <b>.csv" in every_page["files"].text


def test_no_page_names_another_host(every_page):
    addresses = [
        found[name]
        for page in every_page.values()
        for _, found in page.tags
        for name in found.keys() & {"href", "src", "action"}
    ]
    assert len(addresses) > 100
    assert [address for address in addresses if urlsplit(address).netloc] == []


def test_a_filtered_figure_and_its_rows_agree_with_the_log(viewer):
    chosen = {"site": SOUTH, "type": "pump", "first": "2022-03", "last": "2022-11"}
    failures = [
        row
        for row in FAILURES
        if row["site"] == SOUTH and "2022-03" <= f"{row['started_at']:%Y-%m}" <= "2022-11"
    ]
    hours = sum((row["ended_at"] - row["started_at"]).total_seconds() for row in failures) / 3600
    assert f"had {len(failures)} failures" in Page(viewer, link("report", **chosen)).text
    rows = Page(viewer, link("rows", kind="failure", **chosen)).text
    assert f"{len(failures)} rows, with {len(failures)} failures." in rows
    assert f"The downtime is {hours:.1f} h." in rows
    assert f"pumps <b>.csv, row {ROWS.index(failures[0]) + 2} " in rows


def test_downloaded_rows_hold_no_formula(viewer):
    content = viewer.get(link("rows.csv", component=ODD_PART)).content.decode("utf-8-sig")
    texts = [row["description"] for row in csv.DictReader(io.StringIO(content))]
    assert texts == [f"'=1+1 {MARKUP}"] * sum(row["component"] == ODD_PART for row in ROWS)


def test_a_search_lists_its_matches_or_opens_the_only_one(viewer):
    north = Page(viewer, "assets?q=north+p-")
    assert [f"P-0{number}" in north.text for number in (1, 5, 6)] == [True, True, False]
    only = Page(viewer, "assets?q=p-03")
    assert only.response.url.params["asset"] == "P-03"
    assert f"Failures {sum(row['asset_id'] == 'P-03' for row in FAILURES)} " in only.text
    assert "No asset matches" in Page(viewer, link("assets", q="' or 1=1 --")).text


@pytest.mark.parametrize("name", ["pm_schedule.csv", "pm_schedule.ics", "kpis.xlsx", "index.html"])
def test_a_download_is_the_runs_own_file(viewer, pumps, name):
    assert str(viewer.base_url.join(link("download", name=name))) in Page(viewer, "downloads").links
    content = viewer.get(link("download", name=name)).content
    assert content == (pumps.project.latest_reports / name).read_bytes()


@pytest.mark.parametrize(
    ("address", "status", "words"),
    [
        ("report?first=March", 400, '"March" is not a month'),
        ("report?section=nothing", 404, "There is no such page"),
        ("asset?asset=P-99", 400, 'No asset is named "P-99"'),
        ("component?type=pump&component=fan", 400, '"fan"'),
        ("rows?order=oldest", 400, "missing or wrong"),
        ("rows?start=99999999999999999999", 200, "No row matches"),
    ],
)
def test_a_wrong_address_is_explained(viewer, address, status, words):
    page = Page(viewer, address)
    assert page.status == status
    assert words in page.text


def test_a_tried_interval_is_priced_and_a_bad_cost_is_named_and_neither_is_saved(viewer, pumps):
    page = Page(viewer, link("component", type="pump", component="seal"))
    page.fill("tried_interval_hours", text="500").fill("planned_cost", text="cheap")
    page = page.send(**{"try": "yes"})
    # Hardly a seal fails so young, so 8 pumps need a PM for each 500 hours.
    assert re.search(r"Your trial Replace at 500 h \S+ \S+ (\d+)", page.text)[1] == "140"
    assert re.search(r'Cost of a PM: .{0,40}"cheap"', page.text)
    assert not (pumps.project.registers / "components.csv").exists()
