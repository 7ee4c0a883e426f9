"""Drives index.html in headless Chromium, from a file and with the network off."""

import csv
import io
import re
from contextlib import contextmanager
from datetime import datetime, timedelta

import numpy as np
import pytest

from tests.browsers import chromium

MARKUP = [
    "<img src=x onerror=window.ran=1>",
    "</script><script>window.ran=1</script>",
    '"><b id=injected>x</b>',
    "{{ 7*7 }} &amp; <br>",
]


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@contextmanager
def opened(browser, plant, **options):
    """The page, which must log no error and ask for nothing for as long as it is open."""
    address = (plant.root / "reports/latest/index.html").as_uri()
    page = browser.new_page(offline=True, **options)
    page.set_default_timeout(120_000)
    faults = []
    page.on("console", lambda line: line.type == "error" and faults.append(line.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", lambda asked: asked.url != address and faults.append(asked.url))
    page.goto(address)
    yield page
    page.close()
    assert faults == []


@pytest.fixture(scope="module")
def example_page(browser, example):
    with opened(browser, example) as page:
        yield page


@pytest.fixture
def page(example_page):
    yield example_page
    example_page.fill("#assets input", "")
    for menu in ("#site", "#asset-type"):
        example_page.select_option(menu, "")


def column(page, table, title):
    """The visible cells under a heading."""
    at = page.locator(f"#{table} th button").all_text_contents().index(title) + 1
    return page.locator(f"#{table} tbody tr:not([hidden]) td:nth-child({at})").all_text_contents()


def assert_nothing_is_blank(page):
    text = page.locator("main").evaluate("""main => {
        const copy = main.cloneNode(true);
        copy.querySelectorAll("script").forEach(script => script.remove());
        return copy.textContent;
    }""")
    assert not re.search(r"\b(NaN|nan|null|undefined|inf|Infinity)\b", text)
    for plot in page.locator(".plot:visible").all():
        assert plot.locator(".point, .js-line").count() > 0


def test_every_section_is_there_and_every_chart_is_drawn(page):
    assert page.locator("section").evaluate_all("all => all.map(s => s.id)") == [
        *("summary", "losses", "worst", "repeats", "work", "history", "trends", "downtime"),
        *("plan", "repairs", "outlook", "trust", "components", "data", "definitions"),
    ]
    assert page.locator("#losses .plot:visible").count() == 14
    assert page.locator("#trends .plot:visible").count() == 4
    assert_nothing_is_blank(page)


def test_every_link_leads_somewhere(page):
    links = page.locator("a").evaluate_all("all => all.map(a => a.getAttribute('href'))")
    ids = page.locator("[id]").evaluate_all("all => all.map(e => '#' + e.id)")
    assert links
    assert set(links) <= set(ids)


def test_a_heading_sorts_by_number_both_ways(page, example):
    failures = sorted(
        example.query("""
            select sum(failures)::int as failures from monthly_kpis
            where month >= (select first_month from fleet_kpis where period = 'last_12_months')
            group by asset_id
        """).failures
    )
    for expected in (failures[::-1], failures):
        page.click("#assets th button:text-is('Failures')")
        assert [int(text) for text in column(page, "assets", "Failures")] == expected[:10]


def test_the_filters_narrow_tables_and_trends(page, example):
    assets = example.query("from assets where is_active order by asset_id")
    site, kind = assets.site[0], assets.asset_type[0]
    heights = "plot => plot.data[0].y"
    before = page.locator("#trends .plot").first.evaluate(heights)
    page.select_option("#site", site)
    page.select_option("#asset-type", kind)
    wanted = assets[(assets.site == site) & (assets.asset_type == kind)]
    assert set(column(page, "assets", "Asset")) == set(wanted.asset_id)
    assert set(column(page, "worst-components", "Asset type")) == {kind}
    assert "Covers all sites" in page.inner_text("#worst-components .status")
    assert page.locator("#trends .plot").first.evaluate(heights) != before


def test_a_table_can_be_searched(page, example):
    last = example.query("select max(asset_id) as id from assets where is_active").id[0]
    page.fill("#assets input", last.lower())
    assert column(page, "assets", "Asset") == [last]
    page.fill("#assets input", "no such thing")
    assert "No row matches" in page.inner_text("#assets .status")


def test_a_components_name_opens_its_evidence(page):
    link = page.locator("#policies tbody a").nth(1)
    panel = page.locator(link.get_attribute("href"))
    link.click()
    panel.locator(".js-line").first.wait_for(state="attached")
    assert [title.rstrip("?") for title in panel.locator("h3").all_text_contents()] == [
        "Failures against age",
        "Cost against the PM interval",
        "Reliability with and without PM",
    ]


def test_an_assets_name_leads_to_its_timeline_and_a_dot_to_its_row(page, example):
    link = page.locator("#assets tbody a").nth(2)
    asset = link.inner_text()
    link.click()
    assert page.input_value("#histories select") == asset
    jobs = example.query(
        "from events semi join job_losses using (event_key) where asset_id = ?", [asset]
    )
    assert page.locator(".timeline .scatterlayer .point").count() == len(jobs)
    dot = page.locator(".timeline .scatterlayer .point").last.bounding_box()
    page.mouse.click(dot["x"] + dot["width"] / 2, dot["y"] + dot["height"] / 2, delay=100)
    began, *_, place = page.locator("#histories .marked td").all_text_contents() or [None]
    (job,) = jobs[jobs.file + ", row " + jobs.row_number.astype(str) == place].itertuples()
    assert began == f"{job.started_at:%Y-%m-%d %H:%M}"


def test_it_reads_on_a_phone_without_scripts(browser, example):
    phone = {"width": 360, "height": 740}
    with opened(browser, example, viewport=phone, java_script_enabled=False) as page:
        assert page.locator(".actions li:visible").count() == 5
        assert page.locator("#assets tbody tr:visible").count() > 10
        assert page.locator("figure:visible").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_three_rows_give_no_empty_chart_and_no_saving(browser, plant):
    plant.write("inbox/log.csv", "asset_id,started_at\nA,2024-01-05\nA,2024-03-02\nB,2024-04-11\n")
    plant.run()
    with opened(browser, plant) as page:
        assert_nothing_is_blank(page)
        summary = page.inner_text("#summary")
        assert re.search(r"Availability\??\s+Unknown", summary)
        assert "Record when each job ended" in summary
        assert "a year" not in summary


def test_markup_in_a_log_stays_text(browser, plant):
    random = np.random.default_rng(7)
    log = io.StringIO()
    rows = csv.writer(log)
    rows.writerow(["asset_id", "asset_type", "site", "component", "description", "started_at",
                   "duration_hours"])  # fmt: skip
    for day in range(200):
        asset, part = random.integers(4, size=2)
        name, began = MARKUP[asset], datetime(2024, 1, 1) + timedelta(days=day)
        rows.writerow([name, MARKUP[asset % 2], name, MARKUP[part], name, began, 1 + 5 * part])
    rows.writerow([MARKUP[0], "", "", "", "", MARKUP[1], 1])
    plant.write("inbox/log.csv", log.getvalue())
    plant.write("wearline.toml", f"[report]\ntitle = '{MARKUP[1]}'\ncurrency = '<b>'\n")
    plant.run()
    with opened(browser, plant) as page:
        assert page.inner_text("h1") == MARKUP[1]
        assert set(column(page, "assets", "Asset")) == set(MARKUP)
        assert MARKUP[1] in page.inner_text("#quarantine")
        labels = page.locator("#repairs .ytick text").all_text_contents()
        assert labels
        assert all(label.startswith((MARKUP[0][:20], MARKUP[1][:20])) for label in labels)
        assert set(page.locator(".timeline .ytick text").all_text_contents()) == {
            name[:28] for name in MARKUP
        }
        page.select_option("#site", MARKUP[2])
        assert MARKUP[2] in page.inner_text("#histories .rows")
        assert column(page, "assets", "Asset") == [MARKUP[2]]
        assert page.locator("img, b, #injected").count() == 0
        assert page.evaluate("window.ran") is None
