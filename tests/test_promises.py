"""What a release offered stays, and what it stored still opens."""

import shutil

import pytest

import wearline
from tests.interface import interface, released
from tests.released_project import archive_path
from wearline.dbt_like_sql.mart_names import RESERVED
from wearline.schemas.migrations import migrations


def test_nothing_that_was_released_has_gone():
    today, promised = interface(), released()
    assert "mart life_models" in promised
    assert {f"mart {name}" for name in RESERVED} <= promised.keys()
    assert promised.keys() - today.keys() == set()
    assert {name: gone for name, parts in promised.items() if (gone := parts - today[name])} == {}


@pytest.mark.parametrize("version", range(1, len(migrations()) + 1))
def test_a_project_stored_in_each_format_opens_whole(plant, version):
    """Each archive is a synthetic project after two runs, with its inbox emptied since."""
    assert archive_path(version).exists(), "run `python -m tests.released_project`"
    shutil.unpack_archive(archive_path(version), plant.root)
    assert "second.csv, row 2" in " ".join(wearline.explain("A", project=plant.root).split())
    plant.write(
        "inbox/again.csv", "event_id,asset_id,started_at,ended_at\n2,B,2024-02-20,2024-02-22\n"
    )
    plant.run()
    events = plant.query("select event_id, duration_hours from events order by all")
    assert events.values.tolist() == [["1", 4], ["2", 48]]
    assert plant.query("from loads").file.tolist() == ["first.csv", "second.csv", "again.csv"]
    assert plant.query("from quarantine").row_number.tolist() == [4]
    assert sorted(plant.query("from superseded_events").event_id) == ["1", "2"]
    assert plant.query("select distinct run_id from life_model_history").shape == (3, 1)
    assert plant.query("from analysts_own").note.tolist() == ["keep me"]
