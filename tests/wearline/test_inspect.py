import json
import shlex

import pytest
from typer.testing import CliRunner

from wearline.cli import app
from wearline.schemas.errors import UsageError

ODD_LOG = """
    Kit ref,Went off,Came back,Sort,What we saw
    PU-1,13/01/2024 10:00,13/01/2024 12:00,Repair,gland packing leaking
    PU-1,02/02/2024 10:00,02/02/2024 11:00,PM,replaced gland packing
    PU-2,03/02/2024 10:00,03/02/2024 13:00,"Wash ""B\"\"",impeller worn out
    PU-2,04/02/2024 10:00,03/02/2024 13:00,Repair,new impeller fitted
"""


def inspect(plant, path, *options):
    arguments = ["inspect", str(path), "--project", str(plant.root), *options]
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def block_in(output):
    return output[output.index("# For wearline.toml") :]


def test_the_block_for_unknown_headers_pastes_and_works(plant):
    path = plant.write("inbox/pumps 2024-03.csv", ODD_LOG)
    output = inspect(plant, path).stdout
    assert "Asset: Kit ref." in output
    assert "The end is before the start." in output
    assert "gland packing" in output.partition("Frequent terms")[2]
    assert not plant.project.private.exists()

    plant.write("wearline.toml", block_in(output))
    # Next month's export has another name, and no date that shows the order.
    header = ODD_LOG.split("\n")[1].strip()
    plant.write("inbox/pumps 2024-04.csv", f"{header}\nPU-3,01/04/2024 08:00,,PM,oiled\n")
    plant.run(until="observe_assets")
    events = plant.query("select * from int_events_placed order by started_at")
    assert events.asset_id.tolist() == ["PU-1", "PU-1", "PU-2", "PU-3"]
    assert events.kind.tolist() == ["corrective", "preventive", "corrective", "preventive"]
    assert events.downtime_hours.tolist()[:3] == [2, 1, 3]
    assert events.started_at.dt.month.tolist() == [1, 2, 2, 4]
    assert "refuse" not in inspect(plant, path).stdout


def test_an_open_date_order_is_left_for_the_user_to_choose(plant):
    path = plant.write("inbox/log.csv", "asset,start\nA,01/02/2024\n")
    plant.write("wearline.toml", block_in(inspect(plant, path).stdout))
    output = inspect(plant, path).stdout
    assert "could be 1 February 2024 or 2 January 2024" in output
    with pytest.raises(UsageError, match="was not saved"):
        inspect(plant, path, "--accept")

    command = shlex.split(output.partition("2 January 2024:\n")[2].splitlines()[0])
    assert CliRunner().invoke(app, command[1:], catch_exceptions=False).exit_code == 0
    assert "2024-01-02 00:00:00" in inspect(plant, path).stdout


def test_a_configured_source_is_printed_as_it_stands(plant):
    plant.write(
        "wearline.toml",
        """
        [[source]]
        name = "mine"
        observed_from = 2020-01-01
        keep = { "My state" = "done" }
        [source.columns]
        asset_id = { file_name = '(\\w+)[.]' }
        started_at = { first = [["Day", "At"], "Seen"] }
        description = []
        """,
    )
    path = plant.write("inbox/A.csv", "Day,At,Seen,My state\n2024-01-01,10:00,,done\n")
    (before,) = plant.project.load_settings().source
    plant.write("wearline.toml", block_in(inspect(plant, path).stdout))
    assert plant.project.load_settings().source == (before.model_copy(update={"confirmed": True}),)


def test_json_is_alone_on_stdout_and_text_cannot_drive_the_terminal(plant):
    path = plant.write("log.csv", "asset,start,\x1b[2Jx,kind\nA\x1b[0m,2024-01-01,1,\x1b\x9b\n")
    result = inspect(plant, path, "--format", "json")
    assert json.loads(result.stdout)[1] == {
        "column": "start",
        "field": "started_at",
        "example": "2024-01-01",
    }
    assert "[[source]]" in result.stderr
    assert not {"\x1b", "\x9b"} & set(inspect(plant, path).output)


def test_a_missing_or_empty_file_is_a_usage_error(plant):
    with pytest.raises(UsageError, match="is not a file"):
        inspect(plant, plant.root / "absent.csv")
    with pytest.raises(UsageError, match=r"empty\.csv: It is empty"):
        inspect(plant, plant.write("empty.csv", ""))
