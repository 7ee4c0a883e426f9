import contextlib
import gzip
import io
import random
import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import pandas as pd
import pytest

from wearline.schemas.errors import UnreadableFileError
from wearline.schemas.settings.intake import IntakeSettings
from wearline.transforms.logs.small_tables import read_table
from wearline.transforms.logs.values.numbers import parse_numbers
from wearline.transforms.logs.values.times import parse_times

LOG = "asset,start,description\nA,2024-01-01,seal\nB,2024-01-02,fan\n"


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def test_every_sheet_that_holds_the_log_is_read(read):
    header = ["Asset", "Date", "Time", "Duration", "Cost"]
    book = workbook(
        Notes=[["Read me"], ["first"]],
        Jan=[
            ["January"],
            [],
            header,
            [7, datetime(2024, 1, 2), time(9), timedelta(hours=30), 1.234],
        ],
        Feb=[
            header,
            ["007", datetime(2024, 2, 1), "9:30 PM", time(0, 30), "2,5"],
            ["8", datetime(2024, 2, 2), 0.25, "1 h", 1.234],
        ],
    )
    log = read(book)
    assert list(zip(log.column("sheet"), log.column("row_number"), strict=True)) == [
        ("Jan", 4),
        ("Feb", 2),
        ("Feb", 3),
    ]
    assert log.column("asset_id") == ["7", "007", "8"]
    assert log.column("ended_at") == ["2024-01-03 15:00", "2024-02-01 22:00", "2024-02-02 07:00"]
    assert log.column("cost") == [1.234, 2.5, 1.234]
    assert 'not read: "Notes"' in log.notes
    one = read(book, 'sheets = "j*"\ncolumns.site = { sheet_name = ".+" }')
    assert one.column("site") == ["Jan"]


@pytest.mark.parametrize(
    "content",
    [
        '[{"asset": {"id": "A"}, "start": "2024-01-01"}]',
        '{"value": [{"asset": "A", "start": "2024-01-01"}]}',
        '{"asset": "A", "start": "2024-01-01"}',
        "<html><table><tr><th>Asset<th>Start<tr><td><b>A</b></td><td>2024-01-01</table>",
        '<?xml version="1.0"?><Table><Row><Cell><Data>Asset</Data></Cell><Cell ss:Index="3"><Data>'
        "Start</Data></Cell></Row><Row><Cell>A</Cell><Cell/><Cell>2024-01-01</Cell></Row></Table>",
        "-----------\n|Asset|Start     |\n|----------|\n|A    |2024-01-01|\n-----------\n",
    ],
)
def test_the_content_decides_the_format(read, content):
    log = read(content, name="export.xls")
    assert (log.column("asset_id"), log.column("started_at")) == (["A"], ["2024-01-01 00:00"])
    assert log.summary.rows_read == 1


def test_a_bad_json_line_costs_only_itself(read):
    log = read("""
        {"asset": "A", "start": "2024-01-01"}
        {"asset": "B", "sta
        {"Asset": "C\\ud83d", "start": "2024-01-03", "cost": 5}
    """)
    assert log.column("cost") == [None, 5]
    assert log.set_aside == {2: "The row is not a JSON object."}


def zipped():
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("log.csv", LOG)
    return packed.getvalue()


@pytest.mark.parametrize(
    ("content", "limits", "words"),
    [
        (b"", {}, "empty"),
        (gzip.compress(LOG.encode()), {}, "gzip"),
        (zipped(), {}, "ZIP archive"),
        (random.Random(1).randbytes(3000), {}, "not text"),
        (workbook(A=[["asset", "start"]])[:900], {}, "copied only in part"),
        (b"PAR1 and no more", {}, "copied only in part"),
        (LOG, {"max_file_gb": 1e-8}, "max_file_gb"),
        (LOG, {"max_columns": 2}, "max_columns"),
        (b"a," * 2_000_000, {}, "max_columns"),
        (LOG + f"C,2024-01-03,{'x' * 51}\n", {"max_cell_characters": 50}, "Row 4 has a cell"),
        (workbook(A=[["x" * 30000]]), {"max_unpacked_gb": 2e-5}, "max_unpacked_gb"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_refusals_name_the_cause(read, tmp_path, content, limits, words):
    with pytest.raises(UnreadableFileError, match=words):
        read(content, **limits)
    assert not (tmp_path / "rows.parquet").exists()


def test_a_far_off_cell_is_refused_before_it_fills_the_memory(read):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["ALL1000000"] = "asset", "stray"
    book.save(saved := io.BytesIO())
    with pytest.raises(UnreadableFileError, match="unpacks to 32 GB"):
        read(saved.getvalue())


def test_damaged_bytes_give_rows_or_a_refusal_and_nothing_else(read):
    rng = random.Random(11)
    frame = pd.read_csv(io.StringIO(LOG))
    forms = [LOG.encode(), frame.to_json(orient="records", lines=True).encode(), frame.to_parquet()]
    outcomes = []
    for form in [*forms, workbook(A=[list(frame), *frame.to_numpy().tolist()])] * 12:
        damaged = bytearray(form)
        for _ in range(3):
            damaged[rng.randrange(len(damaged))] = rng.choice(b'",\n\x00\xff{9')
        with contextlib.suppress(UnreadableFileError):
            outcomes.append(read(bytes(damaged)).summary.rows_read)
    assert 0 < len(outcomes) < 48


def table(tmp_path, text):
    (path := tmp_path / "assets.csv").write_bytes(text.encode())
    return read_table(path, ["asset_id", "cost", "rate", "since", "until"], IntakeSettings())


def test_a_register_is_read_like_a_log(tmp_path):
    found = table(
        tmp_path,
        "Our assets\n\nAsset ID;Cost;Rate;Since;Until;\n# pumps\n"
        ' ="007" ;1.200;0,5;01/02/2020;13/02/2024;\n#1 fan;NA;-\nTotal;1.200;;;;\n',
    )
    assert found.frame.to_numpy().tolist() == [
        ["007", "1.200", "0,5", "01/02/2020", "13/02/2024"],
        ["#1 fan", None, None, None, None],
    ]
    assert found.row_numbers == [5, 6]
    assert parse_numbers(found.frame["Cost"], found.decimal).values.to_pylist() == [1200, None]
    assert parse_times(found.frame["Since"], "UTC", found.date_order).values[0].as_py().month == 2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("asset_id,cost\nA,1,200\n", "assets.csv: Row 2: The row has 3 cells"),
        ("asset_id,cost,cost\nA,1,2\n", 'Two different columns are headed "cost"'),
    ],
)
def test_a_register_with_a_doubtful_cell_is_refused(tmp_path, text, words):
    with pytest.raises(UnreadableFileError, match=words):
        table(tmp_path, text)


def test_a_register_may_have_one_column_or_no_rows(tmp_path):
    assert table(tmp_path, "asset_id\nA\nH\n").frame["asset_id"].tolist() == ["A", "H"]
    assert list(table(tmp_path, "asset_id,cost\n").frame) == ["asset_id", "cost"]


def test_a_formulas_error_in_a_workbook_is_no_blank(read):
    rows = [
        ["asset_id", "started_at", "ended_at"],
        ["A", "2024-01-01 08:00", "2024-01-01 09:00"],
        ["B", "2024-01-02 08:00", "#N/A"],
        ["C", "2024-01-03 08:00", "#REF!"],
    ]
    dragged_down = [None, "#VALUE!", "#VALUE!"]
    from_workbook = read(
        workbook(Notes=[["#NAME?"]], Log=[*rows, dragged_down]), name="log.xlsx"
    ).summary
    from_text = read("\n".join(map(",".join, rows))).summary
    for summary in (from_workbook, from_text):
        assert (summary.rows_loaded, summary.rows_quarantined) == (2, 1)
