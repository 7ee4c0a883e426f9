"""The workbook is read back with openpyxl, which shares no code with its writer."""

import io
from datetime import date, datetime
from xml.etree import ElementTree
from zipfile import ZipFile

import openpyxl
import pyarrow as pa
import pytest

from wearline.transforms.report import sheet_xml
from wearline.transforms.report.workbook import Cover, WorkbookTab, render_workbook, row_limits

TEXTS = ["=1+1", "{=SUM(A1)}", "007", "https://example.invalid/x", "@cmd", "<r>a & <b</r>"]


def read_back(columns, total_rows=None):
    rows = pa.table(columns)
    meanings = {name: f"About {name}." for name in columns}
    sheet = WorkbookTab("Data", "mart", "One row a case.", rows, total_rows or len(rows), meanings)
    cover = Cover("=2+2", [], [], "")
    content = render_workbook(cover, [sheet], datetime(2024, 1, 1))
    return openpyxl.load_workbook(io.BytesIO(content))


def test_text_stays_text():
    book = read_back({"asset_id": TEXTS})
    cells = [*book["Data"]["A"][1:], book["Summary"]["A1"]]
    assert [cell.value.rstrip() for cell in cells] == [*TEXTS, "=2+2"]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


def test_dates_and_numbers_are_real_and_unknown_is_blank():
    when = datetime(2024, 10, 27, 1, 30)
    sheet = read_back(
        {
            "due_at": [when, None, datetime(1899, 1, 1)],
            "month": [date(2024, 2, 29), None, None],
            "availability": [0.975, None, None],
            "mttr_hours": [6.25, None, None],
            "policy": ["run_to_failure", None, None],
        }
    )["Data"]
    assert list(sheet.values) == [
        ("Due at", "Month", "Availability", "MTTR (h)", "Policy"),
        (when, datetime(2024, 2, 29), 0.975, 6.25, "Run to failure"),
        (None,) * 5,
        ("1899-01-01 00:00:00", None, None, None, None),
    ]
    assert sheet["C2"].number_format == "0.00%"


def test_text_too_long_for_a_cell_is_cut_visibly():
    text = read_back({"raw_row": ["x" * 50_000]})["Data"]["A2"].value
    assert len(text) <= 32_767
    assert text.endswith("x…")


@pytest.mark.parametrize(("total", "said"), [(2, "2"), (9000, "first 2 of 9,000")])
def test_the_summary_says_what_was_left_out(total, said):
    book = read_back({"failures": [1, 2]}, total)
    assert [row[1] for row in book["Summary"].values if row[0] == "Data"] == [said]
    assert ("Data (part)" in book.sheetnames) == (total > 2)


def test_every_column_is_explained():
    rows = list(read_back({"mtbf_hours": [1.0]})["Columns"].values)
    assert rows[1:] == [("Data", "MTBF (h)", "mart.mtbf_hours", "About mtbf_hours.")]


def test_small_sheets_stay_whole_and_large_ones_share_the_rest():
    assert row_limits([10**6, 100, 0, 10**5], [10, 10, 5, 20], 21_000) == [1000, 100, 0, 500]


def test_no_sheet_passes_excels_last_row():
    assert row_limits([5_000_000], [2], 10**9) == [1_048_575]


def test_text_that_xml_cannot_hold_is_written_as_excel_reads_it():
    texts = [" a & <b> ", "bell\x07", "_x0041_", "two\nlines", "\uffff"]
    rows = pa.table({"raw_row": texts})
    sheet = WorkbookTab("Data", "mart", "", rows, len(rows), {"raw_row": ""})
    content = render_workbook(Cover("", [], [], ""), [sheet], datetime(2024, 1, 1))
    shared = ElementTree.fromstring(ZipFile(io.BytesIO(content)).read("xl/sharedStrings.xml"))
    written = {" a & <b> ", "bell_x0007_", "_x005F_x0041_", "two\nlines", "_xFFFF_"}
    assert written <= set(shared.itertext())


def test_a_long_sheet_keeps_every_row_in_its_place(monkeypatch):
    monkeypatch.setattr(sheet_xml, "_ROWS_AT_ONCE", 2)
    columns = {"failures": [1, None, 3, 4, 5], "site": ["a", "b", None, "a", "c"]}
    assert list(read_back(columns)["Data"].values)[1:] == list(zip(*columns.values(), strict=True))
