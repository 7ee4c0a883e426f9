import csv
import io
import json
import subprocess
import sys

import pytest

import wearline
from tests.command_line import wearline_command
from wearline.cli import main

HOSTILE = "=cmd|[bold]\x1b[2J'; drop table events; --"


@pytest.fixture(scope="module")
def ran(make_plant):
    plant = make_plant()
    log = plant.write(
        "elsewhere/log.csv",
        f"asset_id,started_at,description\nP-1,2024-01-15,{HOSTILE}\nP-1,2024-01-15,again\n",
    )
    plant.write("inbox/junk.csv", "colour,shape\nred,round\n")
    for name in ("data", "flows", "schemas"):  # as a Prefect user's own folder often has
        plant.write(f"{name}/__init__.py", "raise ImportError('This is not ours.')")
    command = [sys.executable, "-m", "wearline", "run", log, "--as-of", "2024-02-01"]
    plant.done = subprocess.run(command, cwd=plant.root, capture_output=True, encoding="utf-8")
    return plant


def sql(plant, query, *options):
    return wearline_command("sql", query, "--project", plant.root, *options)


def test_a_refused_file_is_named_and_the_rest_is_published_with_status_3(ran):
    assert ran.done.returncode == 3
    assert "junk.csv" in ran.done.stderr
    assert str(ran.project.latest_reports / "index.html") in ran.done.stdout
    assert {"index.html", "kpis.xlsx", "pm_schedule.csv"} <= {
        path.name for path in ran.project.latest_reports.iterdir()
    }


def test_json_is_alone_on_stdout_and_exact(ran):
    query = "select description, started_at, cost, 1.5 as x, 'nan'::double as x from events"
    query += " where row_number = 2"
    (row,) = json.loads(sql(ran, query, "--format", "json").stdout)
    assert row.pop("description").startswith("=cmd|[bold]")
    assert row == {"started_at": "2024-01-15T00:00:00+00:00", "cost": None, "x": 1.5, "x_2": None}


def test_text_stays_text_in_csv_and_on_the_terminal(ran):
    query = "select '=1+1' as formula, -1 as number, chr(27) || '[2J' as control"
    (row,) = csv.DictReader(io.StringIO(sql(ran, query, "--format", "csv").stdout))
    assert (row["formula"], row["number"]) == ("'=1+1", "-1")
    assert r"\x1b[2J" in sql(ran, query).stdout
    told = wearline_command("explain", "p-1", "--project", ran.root).stdout
    assert "[bold]" in told
    assert "\x1b" not in told


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("sql", "drop table events"), "read-only"),
        (("sql", "from event"), "show tables"),
        (("sql", "from read_csv('/*.csv')"), "disabled"),
        (("run", "--as-of", "01/02/2024"), "2024-06-30"),
        (("run", "missing.csv"), "missing.csv is not a file"),
        (("explain", "P-11"), "Did you mean P-1?"),
        (("demo",), "not empty"),
    ],
)
def test_wrong_usage_gives_status_2_and_one_message(ran, monkeypatch, capsys, arguments, message):
    monkeypatch.delenv("WEARLINE_DEBUG", raising=False)
    monkeypatch.setattr(sys, "argv", ["wearline", *arguments, "--project", str(ran.root)])
    with pytest.raises(SystemExit) as ended:
        main()
    printed = capsys.readouterr()
    assert (ended.value.code, printed.out) == (2, "")
    assert printed.err.startswith("Error: ")
    assert message in printed.err


def test_no_description_is_cut_off_in_the_help():
    commands = wearline_command("--help").stdout.partition("Commands:")[2]
    assert "explain" in commands
    assert "..." not in commands


def test_a_folder_that_is_no_project_is_left_alone(tmp_path):
    with pytest.raises(wearline.UsageError, match="wearline init"):
        wearline.run(tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_init_overwrites_nothing_and_its_project_runs(plant):
    plant.write("wearline.toml", 'timezone = "Asia/Tokyo"')
    wearline.init(plant.root)
    assert "no events yet" in " ".join(note.message for note in wearline.run(plant.root).notes)
    assert plant.query("from runs").timezone.item() == "Asia/Tokyo"


def test_explain_leads_from_a_log_row_to_the_recommendation(example):
    row = example.query("""
        select lifetimes.*, pm_policies.reason
        from lifetimes join pm_policies using (asset_type, component)
        where failed and policy = 'age_replacement' order by ended_at desc limit 1
    """).iloc[0]
    told = wearline.explain(row.asset_id, row.component, example.root)
    assert f"{row.file}, row {row.row_number}" in told
    assert told.count(row.reason) == 1
    assert told.index(row.reason) < told.index("Evidence") < told.index(row.file)


def test_explain_counts_two_rows_of_one_outage_as_one_failure(ran):
    told = wearline.explain("P-1", project=ran.root)
    assert (told.count(". A failure"), told.count("with another row as one failure")) == (1, 1)


def test_the_command_line_starts_without_the_heavy_libraries():
    script = "import sys, wearline.cli, wearline.flows.querying; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "typer" in loaded
    assert not {"pandas", "numpy", "pyarrow", "pydantic", "prefect", "rich"} & set(loaded)
