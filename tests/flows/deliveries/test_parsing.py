"""What is loaded is what was archived, even where the delivered file is read in its place."""

import pytest

from tests.flows.operations import current_versions
from wearline.flows.deliveries import archive, parsing
from wearline.flows.files import sha256_of
from wearline.flows.project import Project

LOG = "event_id,asset_id,started_at,ended_at,cost\n1,A,2024-01-15 08:00,2024-01-15 12:00,10\n"


@pytest.fixture(autouse=True)
def every_file_is_large(monkeypatch):
    monkeypatch.setattr(parsing, "_LEAST_PACKED_BYTES_IN_PLACE", 0)


def test_an_unchanged_file_is_not_unpacked(plant, monkeypatch):
    plant.write("inbox/log.csv", LOG)
    monkeypatch.delattr(archive, "restore")
    assert current_versions(plant, "cost").cost.tolist() == [10]


@pytest.mark.parametrize("before", ["sha256_of", "read_log"])
@pytest.mark.parametrize("content", [LOG.replace(",10", ",990"), "no log", None])
def test_a_file_that_changes_is_read_from_the_archive(plant, monkeypatch, before, content):
    path, function = plant.write("inbox/log.csv", LOG), getattr(parsing, before)

    def change_first(*arguments):
        path.write_text(content) if content else path.unlink(missing_ok=True)
        return function(*arguments)

    monkeypatch.setattr(parsing, before, change_first)
    assert current_versions(plant, "cost").cost.tolist() == [10]


@pytest.mark.parametrize("content", [b"", bytes(range(256)) * 5])
def test_the_archive_gives_back_every_block_in_order(tmp_path, monkeypatch, content):
    monkeypatch.setattr(archive, "_BLOCK_BYTES", 100)
    project, path = Project(tmp_path), tmp_path / "delivered"
    project.work.mkdir(parents=True)
    path.write_bytes(content)
    assert archive.keep(project, path, sha256_of(path))
    archive.restore(archive.archived_path(project, sha256_of(path)), tmp_path / "restored")
    assert (tmp_path / "restored").read_bytes() == content


def test_keys_are_those_of_the_released_stores(plant):
    plant.write("inbox/log.csv", LOG)
    context = plant.run(until="take_in_logs")
    ((event_key, text_key, released_event_key, released_text_key),) = context.execute("""
        select
            event_key, text_key,
            md5_number_lower(source || chr(31) || event_id) >> 1, md5_number_lower(chr(31)) >> 1
        from store.event_versions inner join store.deliveries using (delivery_id)
    """).fetchall()
    assert (event_key, text_key) == (released_event_key, released_text_key)
