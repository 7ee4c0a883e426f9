"""From a dropped file to a saved reading."""

import io
import json

import openpyxl
import pytest

from tests.pump_log import MARKUP, as_csv, pump_rows
from tests.web_pages import Page
from wearline.flows.editing.uploads import waiting_uploads
from wearline.flows.inspecting import try_reading
from wearline.flows.store import run_lock

ROWS = [
    {
        "Machine": row["asset_id"],
        f"Line {MARKUP}": row["site"],
        "Date": f"{row['started_at']:%Y-%m-%d}",
        "Time": f"{row['started_at']:%H:%M}",
        "Downtime (min)": (row["ended_at"] - row["started_at"]).seconds // 60,
        "Work type": 'Z7 = "x"' if row["kind"] == "inspection" else "Breakdown",
    }
    for row in pump_rows()
]
MINUTES = sum(row["Downtime (min)"] for row in ROWS)


@pytest.fixture
def drop(plant, client):
    """The lock keeps the run that accepting starts from getting anywhere."""

    def drop(suffix=".csv", **files):
        sent = [("files", (name + suffix, content)) for name, content in files.items()]
        return Page(client, "upload", client.post("upload", files=sent, follow_redirects=True))

    plant.project.private.mkdir()
    with run_lock(plant.project, 0):
        yield drop


def inbox(plant):
    return sorted(path.name for path in plant.project.inbox.iterdir())


def test_the_counts_follow_a_unit_and_a_column_and_nothing_is_saved_yet(plant, drop):
    page = drop(log=as_csv(ROWS))
    assert f"Rows used {len(ROWS)} Assets 8 " in page.text
    assert f"Hours down {MINUTES / 60:,.0f} " in page.text
    page = page.fill("duration_unit", text="seconds").send()
    assert f"Hours down {MINUTES / 3600:.1f} Was {MINUTES / 60:,.0f}" in page.text
    page = page.fill("asset_id:0", text=json.dumps(f"Line {MARKUP}")).send()
    assert "Assets 2 Was 8" in page.text
    assert f"Hours down {MINUTES / 3600:.1f} " in page.text
    assert "img" not in dict(page.tags)
    assert not plant.project.settings_file.exists()
    assert inbox(plant) == []


def test_an_accepted_reading_is_the_one_that_the_command_line_then_uses(plant, drop):
    plant.write("wearline.toml", "# Ask the day shift first.\n")
    page = drop(log=as_csv(ROWS)).fill("kinds:Z7", text="ignore").send()
    page = page.fill("asset_id:1", text=json.dumps(f"Line {MARKUP}")).send(accept="yes")
    assert "Working out your plan" in page.text
    assert plant.project.settings_file.read_text().startswith("# Ask the day shift first.\n")
    found = try_reading(plant.project, plant.project.inbox / "log.csv")
    assert found.mapping.columns["asset_id"].headers == ["Machine", f"Line {MARKUP}"]
    breakdowns = sum(row["Work type"] == "Breakdown" for row in ROWS)
    assert found.trial.rows_by_kind == {"corrective": breakdowns}


def test_files_with_the_same_columns_are_accepted_together(plant, drop):
    other = as_csv(pump_rows())
    page = drop(first=as_csv(ROWS[:100]), second=as_csv(ROWS[100:]), other=other)
    page = page.send(accept="yes")
    assert inbox(plant) == ["first.csv", "second.csv"]
    assert "How other.csv is read" in page.text
    assert "Working out your plan" in page.send(file="other.csv").text
    assert waiting_uploads(plant.project) == []


def test_a_refused_file_can_be_put_right_and_cannot_be_accepted_before(plant, drop):
    page = drop(log=as_csv(ROWS)).fill("started_at:0", text='"Machine"').send(accept="yes")
    assert page.status == 422
    assert "a run would refuse it" in page.text
    assert page.field("started_at:0")["value"] == '"Machine"'
    assert inbox(plant) == []
    page.fill("started_at:0", text='"Date"').send(accept="yes")
    assert inbox(plant) == ["log.csv"]


@pytest.mark.parametrize(("content", "words"), [(b"", "empty"), (b"%PDF-1.7\n\x00\x01", "PDF")])
def test_a_file_that_is_no_table_gets_the_command_lines_message(drop, content, words):
    page = drop(log=content)
    assert page.status == 422
    assert words in page.text


def test_a_list_of_assets_is_offered_as_the_register(plant, drop):
    listed = b"Asset ID,Asset type,In service at\nP-01,pump,2019-01-01\nP-02,pump,2020-06-01\n"
    page = drop(machines=listed)
    assert "This looks like a list of your assets" in page.text
    page.send(register="yes")
    assert (plant.project.registers / "assets.csv").read_bytes() == listed
    assert inbox(plant) == waiting_uploads(plant.project) == []


def test_another_sheet_can_be_chosen(drop):
    book = openpyxl.Workbook()
    for sheet, rows in ((book.active, ROWS[:150]), (book.create_sheet("Hall 2"), ROWS[150:])):
        for cells in (rows[0], *(row.values() for row in rows)):
            sheet.append(list(cells))
    book.save(content := io.BytesIO())
    page = drop(log=content.getvalue(), suffix=".xlsx")
    assert f"Rows used {len(ROWS)} " in page.text
    page = page.fill("sheets", text='["Hall 2"]').send()
    assert f"Rows used {len(ROWS) - 150} Was" in page.text
    assert f"Rows used {len(ROWS)} Was" in page.fill("sheets", text="[]").send().text


def test_a_question_that_the_file_leaves_open_is_answered_with_a_button(drop):
    rows = [{key.removesuffix(" (min)"): cell for key, cell in row.items()} for row in ROWS]
    page = drop(log=as_csv(rows))
    assert 'Which unit is "Downtime" in?' in page.text
    assert "wearline inspect" not in page.text
    page = page.send(answer=json.dumps(["duration_unit=minutes"]))
    assert f"Hours down {MINUTES / 60:,.0f} " in page.text


def with_blank_kinds():
    return as_csv([row | {"Work type": ""} if at % 2 else row for at, row in enumerate(ROWS)])


def test_another_reading_is_offered_with_a_button(drop):
    page = drop(log=with_blank_kinds())
    assert "To leave them out: Change the reading" in page.text
    assert "--set" not in page.text
    page = page.send(answer=json.dumps(["ignore.Work type="]))
    assert f"Rows used {len(ROWS[::2])} Was {len(ROWS)}" in page.text
    assert "To leave them out" not in page.text


def test_an_offer_that_lacks_a_column_points_to_the_list(drop):
    rows = [{key: row[key] for key in list(row)[2:]} for row in ROWS]
    assert "If a column does name it, choose it from the list." in drop(log=as_csv(rows)).text


def test_a_reading_that_was_stored_with_no_offers_still_shows(plant, client):
    plant.write("inbox/log.csv", with_blank_kinds())
    plant.run(until="take_in_logs")
    stored = plant.project.private / "precedents.json"
    precedents = json.loads(stored.read_text(encoding="utf-8"))
    assert [doubt.pop("offer", None) for doubt in precedents["readings"][0]["doubts"]] != [None]
    stored.write_text(json.dumps(precedents), encoding="utf-8")
    page = Page(client, "reading?file=log.csv&folder=inbox")
    assert "To leave them out, run: wearline inspect" in page.text
