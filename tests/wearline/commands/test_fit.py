import json
import subprocess
import sys

import pytest

from wearline.commands.fit import Engine, fit
from wearline.output import Format
from wearline.schemas.errors import UsageError

BASE = [(410, 1), (760, 1), (1020, 1), (1350, 1), (1900, 1), (1500, 0), (2000, 0)]


@pytest.fixture
def write(tmp_path):
    def written(text):
        path = tmp_path / "lives.csv"
        path.write_text(text, encoding="utf-8")
        return path

    return written


def fitted(capsys, path, **options):
    fit(path, format=Format.json, **options)
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("engine", list(Engine))
@pytest.mark.parametrize(
    ("name", "shape", "scale"), [("bearingcage", 2.035319, 11792.18), ("fan", 1.058446, 26296.85)]
)
def test_published_life_tables(shared_data, capsys, name, shape, scale, engine):
    (model,) = fitted(capsys, shared_data / "lifetimes" / f"{name}.csv", engine=engine)
    tolerance = 5e-7 if engine is Engine.batched else 1e-3
    assert model["weibull_shape"] == pytest.approx(shape, rel=tolerance)
    assert model["weibull_scale_hours"] == pytest.approx(scale, rel=tolerance)


def test_published_transformers_need_their_entry_ages(shared_data, capsys, write):
    path = shared_data / "lifetimes" / "power_transformer.csv"
    (model,) = fitted(capsys, path)
    assert model["weibull_shape"] == pytest.approx(3.46597, abs=5e-6)
    assert model["weibull_scale_hours"] == pytest.approx(81.443, abs=5e-4)
    assert "hours" not in model["reason"]
    fit(write(path.read_text(encoding="utf-8").replace("entry", "note")), format=Format.json)
    printed = capsys.readouterr()
    assert json.loads(printed.out)[0]["weibull_shape"] == pytest.approx(4.119, abs=5e-4)
    assert "Columns not used: note" in printed.err


@pytest.mark.parametrize("name", ["halfbeak", "valveseat"])
def test_recurrence_tables_are_refused(shared_data, name):
    with pytest.raises(UsageError, match="recurrence table"):
        fit(shared_data / "lifetimes" / f"{name}.csv")


@pytest.mark.parametrize(
    ("header", "separator", "words"),
    [
        ("hours,failed", ",", ("0", "1")),
        ("Time (h);Status", ";", ("Suspended", "FAILED")),
        ("age\tevent", "\t", ("0.0", "1.0")),
        ("hours,censored", ",", ("yes", "no")),
    ],
)
def test_usual_headers_and_words(capsys, write, header, separator, words):
    lines = [header, *(f"{hours}{separator}{words[failed]}" for hours, failed in BASE)]
    (model,) = fitted(capsys, write("\n".join(lines)))
    assert (model["group"], model["failures"], model["suspensions"]) == ("all", 5, 2)
    assert model["weibull_shape"] == pytest.approx(1.98328, abs=5e-6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("hours\n5\n", "needs the columns"),
        ("hours,failed\n", "no rows"),
        ("hours,failed\n5,1\n-2,1\n", 'Row 3: "-2"'),
        ("hours,failed\n5,1\n,1\n", "Row 3: a missing value"),
        ("hours,failed\n5,1\n6,maybe\n", 'Row 3: "maybe"'),
        ("hours,failed,count\n5,1,1\n6,1,many\n", 'Row 3: "many"'),
        ("hours,failed,entry_hours\n5,1,9\n", "above its hours"),
        ("time,age,failed\n5,6,1\n", "could each be `hours`"),
    ],
)
def test_a_bad_table_is_refused_with_its_row(write, text, message):
    with pytest.raises(UsageError, match=message):
        fit(write(text))


def test_group_names_that_differ_in_case_are_one_and_near_misses_are_pointed_out(capsys, write):
    fit(write("group,hours,failed\nseal,5,1\nSEAL,6,1\nseal.,7,1\n"), format=Format.json)
    printed = capsys.readouterr()
    assert [model["failures"] for model in json.loads(printed.out)] == [2, 1]
    assert "look alike: seal, seal." in printed.err


def test_the_command_needs_no_project_and_prints_json_alone(write, tmp_path):
    rows = [f"007,{hours},{failed}" for hours, failed in BASE] + ["idle,20000,0"]
    path = write("\n".join(["group,time,failed", *rows]))
    command = [sys.executable, "-c", "from wearline.cli import main; main()", "fit", path.name]
    done = subprocess.run([*command, "--format", "json"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0
    models = json.loads(done.stdout)
    assert [(model["group"], model["basis"]) for model in models] == [
        ("007", "field"),
        ("idle", "none"),
    ]
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("hours,failed\n10,1\n#DIV/0!,1\n20,0", 'Row 3: "#DIV/0!" under "hours"'),
        ("hours,failed,entry_hour\n10,1,5", "Did you mean entry_hours"),
        ("hours,failed,entry (days)\n100,1,2", "in different units"),
    ],
)
def test_a_slip_that_would_change_the_fit_unseen_is_refused(write, text, message):
    with pytest.raises(UsageError, match=message):
        fit(write(text))
