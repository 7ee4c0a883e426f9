"""No file takes down a run, nor the runs after it."""

import sys
import zipfile

import pyarrow as pa
import pyarrow.parquet as pq
import xlsxwriter

from wearline.flows.deliveries import due
from wearline.flows.deliveries.archive import archived_path
from wearline.flows.files import sha256_of
from wearline.transforms.logs.formats.size_limits import run_capped

GOOD = "asset_id,started_at\nA,2024-01-15 08:00\n"
ROWS, LONG_TEXT = 200_000, "x" * 30_000


def write_workbook_with_one_shared_text(path):
    seed = path.with_name(".seed.xlsx")
    with xlsxwriter.Workbook(seed) as workbook:
        workbook.add_worksheet().write_row(0, 0, ["asset_id", "started_at", "description"])
        workbook.worksheets()[0].write_row(1, 0, ["A", "2024-01-15", LONG_TEXT])
    row = b"<row>" + b"".join(b'<c t="s"><v>%d</v></c>' % n for n in (3, 4, 5)) + b"</row>"
    with zipfile.ZipFile(seed) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(
                name, old.read(name).replace(b"</sheetData>", row * ROWS + b"</sheetData>")
            )


def test_small_files_that_unpack_to_gigabytes_are_refused_and_the_rest_is_loaded(plant):
    inbox = plant.project.inbox
    plant.write("inbox/good.csv", GOOD)
    write_workbook_with_one_shared_text(inbox / "shared.xlsx")
    repeated = pa.DictionaryArray.from_arrays(pa.repeat(0, ROWS), [LONG_TEXT])
    cells = {"asset_id": pa.repeat("A", ROWS), "started_at": pa.repeat("2024-01-15", ROWS)}
    table = pa.table(cells | {"description": repeated})
    pq.write_table(table, inbox / "shared.parquet", store_schema=False)
    plant.write("inbox/one-line.csv", GOOD.encode() + b"x" * 40_000_000)
    plant.write("inbox/no-lines.csv", b"x," * 20_000_000)

    refused = dict(plant.run(until="take_in_logs").refused)

    assert refused.keys() == {"shared.xlsx", "shared.parquet", "one-line.csv", "no-lines.csv"}
    assert not [reason for reason in refused.values() if "fault in Wearline" in reason]
    assert plant.query("from loads where status = 'loaded'").file.tolist() == ["good.csv"]
    for name in refused:
        (inbox / name).unlink()
    assert plant.run(until="take_in_logs").refused == []


def test_a_process_that_passes_its_memory_cap_is_ended():
    grow = "import time; held = b'x' * 200_000_000; time.sleep(60)"
    assert run_capped([sys.executable, "-S", "-c", grow], 50e6).lacked_memory
    assert run_capped([sys.executable, "-S", "-c", "print(1)"], 50e6).output.strip() == b"1"


def test_a_capped_process_gets_more_input_than_a_pipe_holds():
    count = "import sys, time; time.sleep(0.1); print(len(sys.stdin.buffer.read()))"
    ended = run_capped([sys.executable, "-S", "-c", count], 50e6, b"x" * 1_000_000)
    assert int(ended.output) == 1_000_000


def test_a_file_that_a_run_died_on_is_read_apart_and_refused_if_it_kills_again(plant, monkeypatch):
    path = plant.write("inbox/log.csv", GOOD)
    plant.project.archive.mkdir(parents=True)
    archived_path(plant.project, sha256_of(path)).with_suffix(".reading").touch()
    monkeypatch.setattr(due, "parse", sys.exit)  # In this process it would end the test.

    assert "crashed" in dict(plant.run(until="take_in_logs").refused)["log.csv"]
    path.unlink()
    assert plant.run(until="take_in_logs").refused == []


def test_an_error_in_the_reader_costs_only_that_file(plant, monkeypatch):
    monkeypatch.delenv("WEARLINE_DEBUG", raising=False)
    plant.write("inbox/log.csv", GOOD)
    monkeypatch.setattr(due, "parse", lambda job: 1 / 0)

    assert "ZeroDivisionError" in dict(plant.run(until="take_in_logs").refused)["log.csv"]
