import csv
import io
import random

import pytest

from wearline.schemas.errors import UnreadableFileError
from wearline.schemas.settings.intake import IntakeSettings
from wearline.transforms.logs.formats import decoding
from wearline.transforms.logs.formats.files import open_sheets


def test_broken_quotes_cost_no_neighbour(read):
    log = read("""
        asset,start,description,cost
        A,2024-01-01,"never closed,1
        B,2024-01-02,plain,2
        C,2024-01-03,pipe 3",3
        D,2024-01-04,"said "stop", twice",4
        E,2024-01-05,"open, and more,5

        F,2024-01-06,"two
        lines",6
        G,2024-01-07,one,too,7
        H,2024-01-08,"a \\"b\\", c",8
    """)
    assert log.column("cost") == [1, 2, 3, 4, 6, 8]
    assert log.column("row_number") == [2, 3, 4, 5, 8, 11]
    assert log.column("description")[3:] == ['said "stop", twice', "two\nlines", 'a "b", c']
    assert "quote is opened" in log.set_aside[6]
    assert "5 cells and the header has 4" in log.set_aside[10]
    assert [row["raw_row"] for row in log.rows if row["raw_row"]][1] == "G,2024-01-07,one,too,7"


def test_a_first_cell_may_span_lines_but_swallows_no_row(read):
    log = read("""
        description,asset,start
        "No fault
        found",A,2024-01-01
        "never closed,B,2024-01-02
        pipe 3",C,2024-01-03
    """)
    assert log.column("description") == ["No fault\nfound", '"never closed', 'pipe 3"']


def test_short_rows_are_padded_only_where_the_file_leaves_off_empty_cells(read):
    head = "asset,start,end\nA,2024-01-01 10:00,2024-01-01 11:00\nB,2024-01-02 10:00\n"
    assert "Row 3 has fewer cells" in read(head).notes
    assert "fewer cells" in read(head + "C,2024-01-03,\nD,2024-01-04,\n").set_aside[3]
    assert "ends in the middle" in read(head + "C,2024-01").set_aside[4]


def test_titles_units_totals_and_repeated_headers_are_no_events(read):
    log = read("""
        sep=;
        Downtime report;;;
        Site;North;Asset;all

        Equipment;Start;Downtime;Cost
        ;dd.mm.yyyy;min;EUR
        Total;13.01.2024;90;1.234
        Equipment;Start;Downtime;Cost
        ;;;
        007;14.01.2024;30;2,5
        Total;;120;1.236,5
        # 2 rows
    """)
    assert log.column("asset_id") == ["Total", "007"]
    assert log.column("duration_hours") == [1.5, 0.5]
    assert log.column("cost") == [1234, 2.5]
    assert (log.summary.rows_ignored, list(log.set_aside)) == (4, [6, 8, 11, 12])


@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
def test_agrees_with_the_csv_module_across_block_boundaries(tmp_path, monkeypatch, separator):
    monkeypatch.setattr(decoding, "BLOCK_BYTES", 5003)
    rng = random.Random(7)
    pieces = ["a", "é", " ", '"', "\n", "\\", separator]
    rows = [[f"id{n}", *("".join(rng.choices(pieces, k=4)) for _ in "ab")] for n in range(3000)]
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows([["asset", "cost", "code"], *rows])
    (path := tmp_path / "log").write_bytes(text.getvalue().encode("utf-16"))
    (sheet,) = open_sheets(path, ["asset", "cost"], IntakeSettings())
    chunks = list(sheet.chunks())
    assert len(chunks) > 1
    assert [list(row.values()) for chunk in chunks for row in chunk.cells.to_pylist()] == rows
    lines = text.getvalue().split("\n")
    numbers = [number for chunk in chunks for number in chunk.row_numbers]
    assert [lines[n - 1].split(separator)[0] for n in numbers] == [row[0] for row in rows]


def test_code_pages(read):
    words = "Замена подшипника насоса после отказа, проверка двигателя и смазка редуктора"
    log = f'asset,start,description\nA,2024-01-01,"{words}"\n'.encode("cp1251")
    assert read(log).column("description") == [words]
    polish = "asset,start\nŁódź,2024-01-01\n".encode("cp1250")
    assert "set encoding" in read(polish).notes
    assert read(polish, 'encoding = "cp1250"').column("asset_id") == ["Łódź"]
    with pytest.raises(UnreadableFileError, match="set encoding"):
        read("asset,start\n茧舰船睹,2024-01-01\n".encode("gbk"))


def test_a_stray_byte_does_not_garble_the_rest(read):
    log = "asset,start\nSüd Ölpumpe,2024-01-01\n".encode() + b"Caf\xe9,2024-01-02\n"
    assert read(log).column("asset_id") == ["Süd Ölpumpe", "Café"]
