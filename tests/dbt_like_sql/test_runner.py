import duckdb
import pytest

from tests.flows.operations import wait_for
from wearline.dbt_like_sql.background import BackgroundBuilder
from wearline.dbt_like_sql.catalogue import Model, ModelColumn, our_marts
from wearline.dbt_like_sql.references import tables_read
from wearline.dbt_like_sql.runner import DataTestError, ModelRunner
from wearline.dbt_like_sql.statements import is_one_query
from wearline.dbt_like_sql.user_models import UserModels


@pytest.fixture
def connection():
    with duckdb.connect() as connection:
        connection.execute(
            "attach ':memory:' as published; set search_path = 'memory.main,published.main'"
        )
        yield connection


def model(name, select, **contract):
    columns = (ModelColumn("x", "DOUBLE", "It's x."),)
    base = {"layer": "marts", "grain": "g", "key": (), "not_null": (), "tests": {}}
    return Model(name=name, select=select, is_view=False, columns=columns, **base | contract)


def test_models_are_built_after_those_that_they_read(connection):
    models = [
        model("a", "select x + 1 as x from stg_b"),
        model("stg_b", "select 1 as x", layer="staging"),
    ]
    ModelRunner(connection, {m.name: m for m in models}).build("a")
    assert connection.execute("from published.a").fetchall() == [(2.0,)]


@pytest.mark.parametrize(
    ("select", "contract", "named"),
    [
        ("select unnest([1, 1]) as x", {"key": ("x",)}, "unique"),
        ("select null as x", {"not_null": ("x",)}, "filled"),
        ("select 'inf'::double as x", {}, "finite"),
        ("select -1 as x", {"tests": {"positive": "x > 0"}}, "positive"),
    ],
)
def test_each_kind_of_data_test_can_fail(connection, select, contract, named):
    with pytest.raises(DataTestError, match=named):
        ModelRunner(connection, {"a": model("a", select, **contract)}).build("a")


def test_references_leave_out_ctes_strings_and_other_schemas(connection):
    query = "with a as (from a), b as (from c) select 'from d' from a, b, computed.e, (from F)"
    assert tables_read(connection, query) == {"a", "c", "f"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("select 'é;' as a; -- done", True),
        ("describe select 1", True),
        ("pivot (select 1 a, 2 b) on a using sum(b)", True),
        ("select 1; select 2", False),
        ("drop table a; select 1", False),
        ("copy (select 1) to 'out.csv'", False),
        ("", False),
    ],
)
def test_only_one_query_counts_as_read_only(connection, text, expected):
    assert is_one_query(connection, text) is expected


def test_a_broken_user_model_stops_only_its_readers(connection):
    selects = {
        "a_reader": "select n * 2 as n from z_base;",
        "z_base": "-- The base.\nselect 21 as n -- to the end",
        "typo": "selec 1",
        "after_typo": "from typo",
        "loop_a": "from loop_b",
        "loop_b": "from loop_a",
        "outages": "select 1",
        "sneaky": "select 1; drop table z_base",
    }
    models = UserModels(connection, selects, {"outages"})
    models.build_all()
    assert connection.execute("from a_reader").fetchall() == [(42,)]
    assert set(models.faults) == set(selects) - {"a_reader", "z_base"}
    assert "typo" in models.faults["after_typo"]


def test_every_published_table_and_column_has_a_comment(example):
    for listing in ("duckdb_tables", "duckdb_columns"):
        found = example.query(f"select table_name, comment from {listing}() where not internal")
        assert {mart.name for mart in our_marts()} <= set(found.table_name)
        assert found.comment.fillna("").str.len().min() > 0


def stored_once(select):
    written = {"layer": "intermediate", "columns_of": "a", "key": ("x",)}
    return {
        "int_a": model("int_a", select, is_stored_once=True, **written),
        "a": model("a", "select * from int_a", is_stored_once=True),
    }


def test_a_model_that_its_mart_copies_is_stored_once(connection):
    ModelRunner(connection, stored_once("select 1 as x, 2 as spare")).build("a")
    tables = connection.execute("select database_name, table_name, comment from duckdb_tables()")
    assert tables.fetchall() == [("published", "a", "g")]
    assert connection.execute("from int_a union all from a").fetchall() == [(1.0,), (1.0,)]


def test_a_mart_that_was_left_empty_is_not_filled_by_its_model(connection):
    runner = ModelRunner(connection, stored_once("select unnest([1, 1]) as x"))
    with pytest.raises(DataTestError):
        runner.build("a")
    runner.leave_empty("a")
    runner.build("int_a")
    assert connection.execute("from a").fetchall() == []


def test_a_fault_in_the_background_is_raised_by_whatever_needs_the_model(connection):
    models = [model("bad", "select null as x", not_null=("x",)), model("good", "select 1 as x")]
    runner = ModelRunner(connection, {m.name: m for m in models})
    second = connection.cursor()
    second.execute("set search_path = 'memory.main,published.main'")
    background = BackgroundBuilder(runner, second)
    background.start(first=["bad"], last=["good"])
    wait_for(lambda: runner.is_built("good"), "the model")
    background.finish()
    with pytest.raises(DataTestError, match="filled"):
        runner.build("bad")


def test_closing_breaks_off_a_model_that_would_never_end(connection):
    endless = model("a", "select sum(hash(range)) as x from range(1000000000000000)")
    runner = ModelRunner(connection, {"a": endless})
    background = BackgroundBuilder(runner, connection.cursor())
    background.start(first=["a"])
    wait_for(lambda: runner._locks["a"].locked(), "its start")
    background.close()
    assert not runner.is_built("a")
