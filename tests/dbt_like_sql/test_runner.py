import duckdb
import pytest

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
