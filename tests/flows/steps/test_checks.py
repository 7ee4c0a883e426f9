"""Great Expectations' results for each delivery, and its drift from the source's past."""

import random
from datetime import datetime, timedelta

import pytest

from wearline.flows import library_worker

HEADER = "event_id,asset_id,component,started_at,ended_at"


def week(number, rows=140, assets="P", blank_share=0.0):
    chance, lines = random.Random(number), [HEADER]
    for row in range(rows):
        at = datetime(2024, 1, 1) + timedelta(weeks=number + (row + 1) / rows)
        at = at.replace(microsecond=0)
        part = "" if chance.random() < blank_share else "seal"
        lines.append(f"{number}-{row},{assets}{row % 20},{part},{at},{at + timedelta(hours=1)}")
    return "\n".join(lines) + "\n"


@pytest.fixture(scope="module")
def checked(make_plant):
    plant = make_plant()
    plant.write("wearline.toml", "[[source]]\nname = 'orders'\nfiles = '*.csv'")
    bad_rows = "x,,seal,2024-01-03 08:00,\ny,P1,seal,2024-01-03 08:00,2024-01-02 08:00\n"
    weeks = [week(0) + bad_rows, week(1, 155), week(2, 125, blank_share=0.05), week(3, rows=14)]
    weeks.append(week(4, assets="PUMP-", blank_share=0.7))
    for number, text in enumerate(weeks):
        plant.write(f"inbox/{number}.csv", text)
    plant.run(until="check_deliveries")
    yield plant
    plant.close()


def test_each_check_counts_the_rows_that_failed_it(checked):
    failed = checked.query("""
        select file, check_name, rows_checked, rows_failed from delivery_checks where not success
    """)
    assert failed.values.tolist() == [["0.csv", "backwards", 141, 1], ["0.csv", "no_asset", 142, 1]]
    assert checked.query("from delivery_checks").file.nunique() == 5


def test_only_real_changes_are_drift(checked):
    drifted = checked.query("from delivery_drift where has_drifted").set_index("measure")

    assert drifted.file.to_dict() == {
        "rows_per_day": "3.csv",
        "blank_share": "4.csv",
        "new_asset_share": "4.csv",
    }
    assert drifted.loc["rows_per_day", ["value", "past_value"]].tolist() == pytest.approx(
        [2, 20], rel=0.01
    )
    assert drifted.field["blank_share"] == "component"
    assert drifted.value["new_asset_share"] == 1
    noted = [note.code for note in checked.context.notes if note.topic == "drift"]
    assert noted == ["many_new_assets", "blank_share_changed"]


def test_with_no_new_delivery_the_results_stay_and_the_library_is_not_called(checked, monkeypatch):
    before = checked.query("from delivery_checks")
    monkeypatch.setattr(library_worker, "submit", pytest.fail)
    checked.run(until="check_deliveries")

    assert checked.query("from delivery_checks").equals(before)
