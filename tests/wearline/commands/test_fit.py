import json
import subprocess
import sys
from pathlib import Path

import pytest

from wearline.commands.fit import Bounds, Engine, fit
from wearline.output import Format
from wearline.schemas.errors import UsageError

CASES = Path(__file__).parents[2] / "cases" / "advice"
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
        ("hours,failed", ",", ("F", "T")),
        ("hours,censored", ",", ("T", "F")),
        ("Age at removal,F/C", ",", ("C", "F")),
        ("life in hours,how it ended", ",", ("survived", "failed")),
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
        ("hours,hours_upper,failed\n5,9,1\n8,6,1\n", 'Row 3: "6" under "hours_upper" is below'),
        ("hours,hours_upper,failed\n5,9,1\n5,9,0\n", "Row 3: .* on a row that has not failed"),
        ("hours,hours_upper,failed\n5,9,1\n,,1\n", "Row 3: a missing value"),
        ("hours,status\n5,F\n6,interval\n", "Row 3: .* needs the later age"),
        ("hours,hours_uper,failed\n5,9,1\n", "Did you mean hours_upper"),
        ("lower (days),upper (h)\n5,900\n", "in different units"),
        ("start,end,failed\n5,9,1\n", "can be read in two ways"),
        ("ttf,code\n5,1\n6,0\n", "needs the columns"),
        ("hours,category\n5,F\n6,C\n7,X\n", 'Row 4: "X"'),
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


@pytest.mark.parametrize(
    ("name", "engine", "shape", "scale"),
    [
        ("flags", Engine.batched, 1.44162, 7039.9),
        ("inspected", Engine.batched, 1.7159, 1200.7),
        ("inspected", Engine.lifelines, 1.7159, 1200.7),
    ],
)
def test_flags_with_quantities_and_failures_found_at_inspections(
    capsys, name, engine, shape, scale
):
    (model,) = fitted(capsys, CASES / f"{name}.csv", engine=engine)
    found = model["weibull_shape"], model["weibull_scale_hours"]
    assert found == pytest.approx((shape, scale), rel=1e-4)


def test_an_engine_that_cannot_fit_two_limits_says_so():
    with pytest.raises(UsageError, match='"batched" or "lifelines"'):
        fit(CASES / "inspected.csv", engine=Engine.reliability)


@pytest.mark.parametrize(
    ("header", "first", "middle", "last"),
    [
        ("lower,upper,n", "0,500,2", "{0},{1},{2}", "2000,inf,1"),
        ("Time Left,Time Right,Freq", ",500,2", "{0},{1},{2}", "2000,,1"),
        ("Start,End,Frequency", "*,500,2", "{0},{1},{2}", "2000,*,1"),
        ("hours,hours_upper,failed,count", ",500,1,2", "{0},{1},1,{2}", "2000,2000,0,1"),
        ("time,time2,event,count", "500,,left,2", "{0},{1},interval,{2}", "2000,,right,1"),
        ("lower_hours,upper_hours,type,qty", "0,500,F,2", "{0},{1},F,{2}", "2000,,C,1"),
        (
            "Number in State,Last Inspected,State F or S,State End Time",
            *("2,0,F,500", "{2},{0},F,{1}", "1,1500,S,2000"),
        ),
        ("lower,upper,failures,survivors", "0,500,2,", "{0},{1},{2},0", "1500,2000,0,1"),
    ],
)
def test_the_usual_layouts_of_an_inspection_table(capsys, write, header, first, middle, last):
    rows = [middle.format(*row) for row in ((500, 1000, 3), (1000, 1500, 3), (1500, 2000, 1))]
    (model,) = fitted(capsys, write("\n".join([header, first, *rows, last])))
    assert (model["failures"], model["interval_failures"], model["suspensions"]) == (9, 9, 1)
    assert model["weibull_shape"] == pytest.approx(1.7159, abs=5e-5)


@pytest.mark.parametrize(
    "text",
    [
        "failures,right censored\n410,1500\n760,2000\n1020,\n1350,\n1900,",
        "hours,failures,suspensions\n410,1,0\n760,1,\n1020,1,0\n1350,1,0\n1900,1,0\n"
        "1500,0,1\n2000,0,1\n0,0,0\n0,0,2",
    ],
    ids=["ages", "counts"],
)
def test_failures_and_suspensions_in_two_columns(capsys, write, text):
    (model,) = fitted(capsys, write(text))
    assert model["weibull_shape"] == pytest.approx(1.98328, abs=5e-6)


def test_times_to_failure_need_no_flags(capsys, write):
    fit(write("Time to failure (h)\n410\n760\n1020"), format=Format.json)
    printed = capsys.readouterr()
    assert json.loads(printed.out)[0]["mean_life_hours"] == pytest.approx(730)
    assert "Every row was read as a failure" in printed.err


def test_the_textbook_bounds_are_an_option(capsys, write):
    path = write("\n".join(["hours,failed", *(f"{hours},{failed}" for hours, failed in BASE)]))
    (model,) = fitted(capsys, path, bounds=Bounds.likelihood_ratio)
    bounds = model["weibull_shape_lower"], model["weibull_shape_upper"]
    assert bounds == pytest.approx((0.809, 3.821), abs=5e-4)


def test_a_plot_is_saved_with_the_group_s_name_as_plain_text(write, tmp_path):
    path = write("\n".join(["group,hours,failed", *(f"$x^ 弁$,{age},{f}" for age, f in BASE)]))
    fit(path, plot=tmp_path / "plot.svg")
    drawn = (tmp_path / "plot.svg").read_text(encoding="utf-8")
    assert "$x^ 弁$" in drawn
    assert "Constant failure rate" in drawn
    for name, message in (("plot.doc", "ends in .png"), ("no/plot.png", "cannot be saved")):
        with pytest.raises(UsageError, match=message):
            fit(path, plot=tmp_path / name)
    with pytest.raises(UsageError, match="nothing to plot"):
        fit(write("hours,failed\n5,0"), plot=tmp_path / "plot.png")


def test_a_count_of_failures_in_each_period(capsys, write):
    (counted,) = fitted(capsys, write("Start (h),End (h),Failures\n0,500,2\n500,900,3\n900,990,1"))
    (flagged,) = fitted(
        capsys, write("hours,hours_upper,failed,count\n0,500,1,2\n500,900,1,3\n900,990,1,1")
    )
    assert counted == flagged
    assert counted["interval_failures"] == 6
