import duckdb
import pytest

from wearline.flows.store import BusyError, run_lock, upgrade
from wearline.schemas.errors import WearlineError
from wearline.schemas.migrations import migrations


def rows(path, query):
    with duckdb.connect(path, read_only=True) as connection:
        return connection.execute(query).fetchall()


@pytest.fixture
def store(plant):
    plant.write("inbox/log.csv", "asset_id,started_at\nA,2024-01-15\n")
    plant.run(until="take_in_logs")
    plant.close()
    return plant.project.store


def test_a_migration_keeps_the_rows_and_a_copy_of_the_old_store(store):
    version = len(migrations())
    upgrade(store, [*migrations(), "alter table event_versions add column crew varchar"])
    assert rows(store, "select asset_id, crew from event_versions") == [("A", None)]
    assert rows(store, "from format") == [(version + 1,)]
    assert rows(store.with_name(f"store-format-{version}.duckdb"), "from format") == [(version,)]


def test_a_migration_that_fails_changes_nothing(store):
    with pytest.raises(duckdb.Error):
        upgrade(store, [*migrations(), "delete from event_versions; select * from missing"])
    assert rows(store, "select count(*) from event_versions") == [(1,)]
    assert rows(store, "from format") == [(len(migrations()),)]


def test_a_store_from_a_newer_release_is_refused_untouched(plant, store):
    upgrade(store, [*migrations(), "create table future (x integer)"])
    before = store.read_bytes()
    with pytest.raises(WearlineError, match="newer Wearline"):
        plant.run()
    assert store.read_bytes() == before


def test_a_second_run_is_refused_clearly_when_it_may_not_queue(plant):
    plant.write("wearline.toml", "[run]\nqueue_minutes = 0")
    with run_lock(plant.project, 0), pytest.raises(BusyError, match="Another run"):
        plant.run()


def test_a_damaged_cache_is_made_afresh(plant, store):
    plant.project.cache.write_bytes(b"not a database" * 1000)
    plant.run(until="observe_assets")
    assert plant.query("from assets").asset_id.tolist() == ["A"]
