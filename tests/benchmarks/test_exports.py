import json

import pytest

from benchmarks import exports
from benchmarks.exports import Outcome, Verdict, allows, judge
from wearline.schemas.notes import Note

ANSWER = {"assets": 2, "events": 3, "corrective": 2, "downtime_hours": 4.5}
ON_KINDS = Note("logs", "", code="unknown_kinds")
ON_ASSETS = Note("logs", "", code="too_many_assets")


@pytest.mark.parametrize(
    ("answer", "value", "is_allowed"),
    [
        (46.92, 46.9167, True),
        (46.92, 46.95, False),
        (None, None, True),
        (None, 0, False),
        (0, None, False),
        ({"from": 10, "to": 12}, 12, True),
        ({"from": 10, "to": 12}, 13, False),
        ([None, 4, {"from": 10, "to": 12}], 11, True),
        ([None, 4, {"from": 10, "to": 12}], 7, False),
    ],
)
def test_an_answer_allows_only_its_own_values(answer, value, is_allowed):
    assert allows(answer, value) is is_allowed


@pytest.mark.parametrize(
    ("changes", "notes", "verdict"),
    [
        ({}, [ON_KINDS], Verdict.RIGHT),
        ({"corrective": 3}, [], Verdict.SILENT),
        ({"corrective": 3}, [ON_KINDS], Verdict.WARNED),
        ({"corrective": 3}, [ON_ASSETS], Verdict.SILENT),
        ({"corrective": 3}, [Note("logs", "", "info", "unknown_kinds")], Verdict.SILENT),
        ({"assets": 3, "corrective": 3}, [ON_KINDS], Verdict.SILENT),
        ({"assets": 3, "corrective": 3}, [ON_ASSETS], Verdict.WARNED),
    ],
)
def test_a_warning_counts_only_if_it_is_about_the_first_wrong_figure(changes, notes, verdict):
    assert judge(ANSWER, Outcome(ANSWER | changes, notes))[0] is verdict


def test_a_refusal_is_right_only_for_a_file_that_is_no_log():
    refused = Outcome({}, refusal="Which column names the asset?")
    assert judge(ANSWER, refused)[0] is Verdict.REFUSED
    assert judge(ANSWER | {"may_ask": "Two columns could."}, refused)[0] is Verdict.FAIR_QUESTION
    assert judge({"must_refuse": "a price list"}, refused)[0] is Verdict.RIGHT
    assert judge({"must_refuse": "a price list"}, Outcome(ANSWER))[0] is Verdict.SILENT


def test_a_folder_is_scored_by_real_runs(tmp_path, monkeypatch, capsys):
    (tmp_path / "stops.csv").write_text(
        "asset_id,started_at,ended_at,kind\n"
        "P1,2024-01-15 08:00,2024-01-15 10:00,corrective\n"
        "P1,2024-02-15 08:00,2024-02-15 08:30,preventive\n"
        "P2,2024-03-15 08:00,2024-03-15 10:00,corrective\n"
    )
    (tmp_path / "prices.csv").write_text("part,price\nSeal,12\nBelt,30\n")
    answers = {
        "stops.csv": ANSWER | {"an_asset": "P2", "window_ends_by": "2024-03-16"},
        "prices.csv": ANSWER,
    }
    (tmp_path / "answers.json").write_text(json.dumps(answers))
    monkeypatch.setattr("sys.argv", ["exports", str(tmp_path)])
    exports.main()
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert lines[:2] == ["stops.csv right", "prices.csv asked or refused"]
    assert {"right 1 1", "asked or refused 1 1", "wrong in silence 0 0"} <= set(lines)
