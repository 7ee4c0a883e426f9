"""Publishing, with analysts in the warehouse."""

import shutil
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import replace

import duckdb
import pytest
from pandas.testing import assert_frame_equal

import wearline
from tests.flows.operations import WITHOUT_EXTRAS
from tests.plant import Plant
from wearline.dbt_like_sql.catalogue import our_marts, our_models
from wearline.dbt_like_sql.runner import DataTestError
from wearline.flows.querying import open_warehouse

LOG = "asset_id,started_at,ended_at\n{},2024-01-15 08:00,2024-01-15 12:00\n".format
BY_RUN = {"runs", "run_inputs", "life_model_history", "pm_policy_history"}


def copy_of(plant, tmp_path):
    # Characters that SQL and file patterns would each take for their own.
    return Plant(shutil.copytree(plant.root, tmp_path / "o'brien [2] é"))


@pytest.fixture(scope="module")
def published(make_plant):
    plant = make_plant()
    plant.write("wearline.toml", WITHOUT_EXTRAS)
    plant.write("inbox/1.csv", LOG("A"))
    plant.run()
    return plant


@pytest.fixture
def project(published, tmp_path):
    """Published once, with a second log waiting."""
    plant = copy_of(published, tmp_path)
    plant.write("inbox/2.csv", LOG("B"))
    return plant


@contextmanager
def analyst(path, *, read_only):
    """A client in another process. Yields a function that runs a statement there."""
    script = (
        "import duckdb, sys\n"
        f"db = duckdb.connect(sys.argv[1], read_only={read_only})\n"
        "for line in sys.stdin: print(db.execute(line).fetchall(), flush=True)"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script, path], **pipes) as process:

        def ask(statement):
            print(statement, file=process.stdin, flush=True)
            return process.stdout.readline().strip()

        ask.process = process
        assert ask("select count(*) from events") == "[(1,)]"
        yield ask


def assets(plant):
    return wearline.sql("select asset_id from assets", plant.root).asset_id.tolist()


def test_a_second_run_on_the_same_files_changes_nothing(example, tmp_path):
    again = copy_of(example, tmp_path)
    assert again.run().changes == []
    for mart in our_marts():
        if mart.name not in BY_RUN:
            query = f"from {mart.name} order by all"
            assert_frame_equal(
                again.query(query), example.query(query), check_exact=True, obj=mart.name
            )
    assert again.query("from runs").status.tolist() == ["published", "published"]
    assert again.query("select distinct run_id from life_model_history").shape == (2, 1)
    (dated,) = (path for path in again.project.reports.iterdir() if path.name != "latest")
    assert (dated / "index.html").read_bytes() == example.result.report_path.read_bytes()


def test_a_writer_keeps_working_and_loses_nothing_even_if_killed(project):
    with analyst(project.project.warehouse, read_only=False) as ask:
        ask("create table before as select 1 as x")
        result = project.run()
        assert result.warehouse_path == project.project.pending_warehouse
        assert assets(project) == ["A", "B"]
        ask("create table afterwards as select 2 as x")
        ask.process.kill()
    assert assets(project) == ["A", "B"]
    assert not project.project.pending_warehouse.exists()
    assert project.query("from before union all from afterwards").x.tolist() == [1, 2]


def test_a_writer_in_this_very_process_loses_nothing_even_if_it_alters_a_mart(project):
    with duckdb.connect(project.project.warehouse) as notebook:
        project.run()
        notebook.execute("create table mine as select 1 as x")
        notebook.execute("alter table assets add column owner varchar default 'days'")
    with duckdb.connect(project.project.pending_warehouse) as notebook:
        notebook.execute("create table made_while_waiting as select 2 as x")
    result = project.run()
    assert assets(project) == ["A", "B"]
    assert project.query("from mine union all from made_while_waiting").x.tolist() == [1, 2]
    (kept,) = project.root.glob("warehouse.kept-*.duckdb")
    assert any(kept.name in note.message for note in result.notes)
    with duckdb.connect(kept, read_only=True) as connection:
        assert connection.execute("select owner from assets").fetchall() == [("days",)]


@pytest.fixture(scope="module")
def worked_in(published, tmp_path_factory):
    """Two more runs after analysts made things of their own. A reader stays through the first."""
    plant = copy_of(published, tmp_path_factory.mktemp("worked-in"))
    plant.write("inbox/2.csv", LOG("B"))
    plant.write("wearline.toml", f"{WITHOUT_EXTRAS}\n[history]\nkeep_reports = 1\nkeep_runs = 2")
    plant.write("reports/board pack/notes.txt", "keep")
    with duckdb.connect(plant.project.warehouse) as connection:
        connection.execute("""
            create schema "my work";
            create type mood as enum ('ok', 'bad');
            create sequence ids;
            create table "my work".tags (id int primary key default nextval('ids'), mood mood);
            insert into "my work".tags (mood) values ('bad');
            comment on table "my work".tags is 'It''s mine';
            create macro days(hours, day := 24) as hours / day;
            create view worst as select asset_id, days(downtime_hours) as d from asset_kpis;
            -- As the first release left it, which had no such mart.
            drop table delivery_checks;
            delete from wearline_meta.built_tables where table_name = 'delivery_checks';
            create table delivery_checks as select 'typed in' as origin
        """)
    plant.write("sql/count.sql", "select count(*) as n from outages")
    plant.write("sql/broken.sql", "select nothing from outages")
    plant.write("sql/decisions.sql", "select 'modelled' as origin")
    plant.write("sql/loud.sql", "select upper(origin) as origin from decisions")
    plant.write("sql/events.sql", "select 1")
    with analyst(plant.project.warehouse, read_only=True) as ask:
        plant.results = [plant.run()]
        plant.reader_saw = ask("select count(*) from outages")
        plant.assets_meanwhile = assets(plant)
    plant.results.append(plant.run())
    return plant


def test_a_reader_blocks_nothing(worked_in):
    assert worked_in.reader_saw == "[(1,)]"
    assert worked_in.assets_meanwhile == ["A", "B"]


def test_what_analysts_made_is_carried_over(worked_in):
    assert worked_in.query("from worst").d.tolist() == pytest.approx([1 / 6] * 2)
    tags = worked_in.query("from duckdb_tables() where table_name = 'tags'")
    assert tags.comment.item() == "It's mine"
    assert not list(worked_in.root.glob("warehouse.kept-*"))
    with duckdb.connect(worked_in.project.warehouse) as connection:
        connection.execute("""insert into "my work".tags (mood) values ('ok')""")
        moods = connection.execute('select mood from "my work".tags').fetchall()
    assert moods == [("bad",), ("ok",)]


def test_own_models_are_built_and_the_broken_ones_are_named(worked_in):
    assert worked_in.query("from count").n.item() == 2
    notes = worked_in.query("from notes where code = 'own_model_not_built' order by message")
    broken, reserved = notes.message
    assert "nothing" in broken
    assert "sql/events.sql" in reserved


def test_a_users_table_keeps_a_name_that_a_newer_mart_has_too(worked_in):
    mine = wearline.sql("from delivery_checks union from decisions union from loud", worked_in.root)
    assert set(mine.origin) == {"typed in", "modelled", "MODELLED"}
    for result in worked_in.results:
        assert [note.code for note in result.notes].count("mart_gave_way") == 2
    with open_warehouse(worked_in.project) as ours:
        assert "rows_failed" in ours.sql("from delivery_checks").columns
        assert "origin" not in ours.sql("from decisions").columns


def test_old_reports_and_history_are_pruned(worked_in):
    assert len(list(worked_in.project.reports.glob("20*"))) == 1
    assert (worked_in.project.reports / "board pack/notes.txt").exists()
    assert worked_in.query("from runs").run_id.tolist() == [2, 3]
    kinds = set(worked_in.query("from run_inputs where run_id = 3").kind)
    assert kinds >= {"log", "settings"}


def test_a_failed_data_test_publishes_nothing_and_the_next_run_finishes(project, monkeypatch):
    files = [project.project.warehouse, *project.project.latest_reports.iterdir()]
    before = [path.read_bytes() for path in files]
    with monkeypatch.context() as patch:
        strict = replace(our_models()["outages"], tests={"no B": "asset_id != 'B'"})
        patch.setitem(our_models(), "outages", strict)
        with pytest.raises(DataTestError, match="no B"):
            project.run()
    assert [path.read_bytes() for path in files] == before
    project.run()
    assert assets(project) == ["A", "B"]
    assert project.query("from runs").status.tolist() == ["published", "failed", "published"]


def test_the_warehouse_is_in_the_format_that_duckdb_1_0_reads(published):
    # The main header: an 8-byte checksum, "DUCK", then the storage version, 64 for DuckDB 1.0.
    header = published.project.warehouse.read_bytes()[8:20]
    assert header == b"DUCK" + (64).to_bytes(8, "little")
