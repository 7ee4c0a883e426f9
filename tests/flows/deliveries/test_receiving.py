"""Content that was seen before is no new delivery, whatever happens to its file."""

import os
import shutil
import time

from tests.flows.operations import current_versions

HEADER = "event_id,asset_id,started_at,ended_at,cost\n"
FIRST = HEADER + "1,A,2024-01-15 08:00,2024-01-15 12:00,10\n"
CORRECTED = HEADER + "1,A,2024-01-15 08:00,2024-01-15 12:00,99\n"


def costs(plant):
    return current_versions(plant, "cost").cost.tolist()


def test_an_old_export_changes_nothing_wherever_it_goes(plant, tmp_path):
    old = plant.write("inbox/monday.csv", FIRST)
    os.utime(old, (time.time() - 60,) * 2)
    plant.write("inbox/tuesday.csv", CORRECTED)
    assert costs(plant) == [99]

    inbox = plant.project.inbox
    (inbox / "done").mkdir()
    for name in ("done/monday.csv", "monday.csv.done", "monday - Copy.CSV", "monday.bak"):
        shutil.copyfile(old, inbox / name)
    old.rename(tmp_path / "elsewhere.csv")
    context = plant.run(until="take_in_logs", files=[tmp_path / "elsewhere.csv"])
    assert (context.refused, context.waiting) == ([], [])

    shutil.copyfile(tmp_path / "elsewhere.csv", old)
    assert costs(plant) == [99]
    assert plant.query("from loads").file.tolist() == ["monday.csv", "tuesday.csv"]


def test_an_old_export_put_back_over_the_newer_one_is_named_and_changes_nothing(plant, tmp_path):
    path = plant.write("inbox/export.csv", FIRST)
    plant.run(until="take_in_logs")
    path.rename(tmp_path / "kept.csv")
    plant.write("inbox/export.csv", CORRECTED)
    plant.run(until="take_in_logs")
    (tmp_path / "kept.csv").replace(path)

    assert costs(plant) == [99]
    assert "old_content_ignored" in [note.code for note in plant.context.notes]


def test_the_same_rows_are_two_logs_where_the_name_gives_the_asset(plant):
    plant.write(
        "wearline.toml",
        """
        [[source]]
        name = "stops"
        files = "*.csv"
        columns.asset_id = { file_name = '(P\\d)' }
        """,
    )
    for name in ("P1.csv", "P2.csv", "done/P1.csv"):
        plant.write(f"inbox/{name}", "started_at,ended_at\n2024-01-15 08:00,2024-01-15 12:00\n")
    plant.run(until="observe_assets")

    assert sorted(plant.query("from int_events_current").asset_id) == ["P1", "P2"]
    assert len(plant.query("from loads")) == 2
