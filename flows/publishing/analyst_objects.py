"""Carries what analysts made in the old warehouse over into the new one."""

from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import duckdb

from wearline.dbt_like_sql.catalogue import our_marts
from wearline.dbt_like_sql.mart_names import OWN_SCHEMA, RESERVED, give_way
from wearline.dbt_like_sql.quoting import identifier, literal

# Each table's definition as we built it, to tell ours from an analyst's of the same name.
_OUR_TABLES = f"{OWN_SCHEMA}.built_tables"
_TABLES = """
    select table_name, sql from duckdb_tables() where database_name = $1 and schema_name = 'main'
"""


def record_our_tables(connection: duckdb.DuckDBPyConnection, database: str) -> None:
    connection.execute(f"create schema if not exists {database}.{OWN_SCHEMA}")
    connection.execute(f"create or replace table {database}.{_OUR_TABLES} as {_TABLES}", [database])
    connection.execute(f"""
        comment on table {database}.{_OUR_TABLES} is
            'The tables that each run builds afresh. All others are carried over.';
        comment on column {database}.{_OUR_TABLES}.table_name is 'The table.';
        comment on column {database}.{_OUR_TABLES}.sql is 'Its definition as built.'
    """)


def carry_over(connection: duckdb.DuckDBPyConnection) -> list[str]:
    """Copy from the attached database `old` to `new`. Returns what could not be copied whole."""
    connection.execute("use new")
    pending = _objects(connection)
    # One object may need another, so go round for as long as that helps.
    while pending:
        failed = [entry for entry in pending if not _copy(connection, entry[1])]
        if len(failed) == len(pending):
            break
        pending = failed
    connection.execute("use memory")
    return [name for name, _ in pending]


def leave_names_to_analysts(connection: duckdb.DuckDBPyConnection) -> list[str]:
    """Move each newer mart of `new` whose name an analyst's table or view has in `old`."""

    def names(database: str, schema: str) -> set[str]:
        query = """
            select lower(table_name) from information_schema.tables
            where table_catalog = ? and table_schema = ?
        """
        return {name for (name,) in connection.execute(query, [database, schema]).fetchall()}

    movable = {mart.name for mart in our_marts()} - RESERVED - names("new", OWN_SCHEMA)
    theirs = names("old", "main") - _built_by_us(connection).keys()
    taken = sorted(theirs & movable & names("new", "main"))
    for name in taken:
        give_way(connection, "new", name)
        connection.execute(f"delete from new.{_OUR_TABLES} where table_name = ?", [name])
    return taken


def _built_by_us(connection: duckdb.DuckDBPyConnection) -> dict[str, str]:
    try:
        return dict(connection.execute(f"select table_name, sql from old.{_OUR_TABLES}").fetchall())
    except (duckdb.CatalogException, duckdb.BinderException):
        return {}


def _copy(connection: duckdb.DuckDBPyConnection, statements: str | None) -> bool:
    if statements is None:
        return False
    try:
        connection.execute(f"begin; {statements}; commit")
    except (duckdb.IOException, duckdb.FatalException):
        raise
    except duckdb.Error:
        with suppress(duckdb.TransactionException):  # what does not parse began nothing
            connection.rollback()
        return False
    return True


def _objects(connection: duckdb.DuckDBPyConnection) -> list[tuple[str, str | None]]:
    """Each of the analysts' objects, with the SQL that makes it again if we can write that."""
    ours = _built_by_us(connection)

    def listed(function: str, columns: str, only: str = "not internal") -> list[Any]:
        where = f"database_name = 'old' and schema_name != '{OWN_SCHEMA}' and {only}"
        return connection.execute(f"select {columns} from {function}() where {where}").fetchall()

    objects: list[tuple[str, str | None]] = [
        (schema, f"create schema if not exists {identifier(schema)}")
        for (schema,) in listed("duckdb_schemas", "schema_name", "schema_name != 'main'")
    ]
    for schema, name, labels in listed("duckdb_types", "schema_name, type_name, labels"):
        values = f"select unnest(enum_range(null::old.{_path(schema, name)}))"
        sql = f"create type {_path(schema, name)} as enum ({values})"
        objects.append((name, sql if labels else None))
    objects += listed("duckdb_sequences", "sequence_name, sql", "true")
    objects += _macros(connection)
    for schema, name, sql in listed("duckdb_tables", "schema_name, table_name, sql"):
        if schema != "main" or name not in ours:
            path = _path(schema, name)
            comments = _comments(connection, schema, name)
            objects.append((name, f"{sql} insert into {path} from old.{path}{comments}"))
        elif sql != ours[name]:  # one of ours that somebody altered or replaced
            objects.append((name, None))
    objects += listed("duckdb_views", "view_name, sql")
    objects += listed("duckdb_indexes", "index_name, sql", "true")
    return objects


def _macros(connection: duckdb.DuckDBPyConnection) -> list[tuple[str, str | None]]:
    # DuckDB lists a macro without its parameters' defaults, so ask its exporter instead.
    ((count,),) = connection.execute(
        "select count(*) from duckdb_functions() where database_name = 'old' and not internal"
    ).fetchall()
    if not count:
        return []
    connection.execute("attach ':memory:' as outline; copy from database old to outline (schema)")
    with TemporaryDirectory() as folder:
        connection.execute(f"export database outline to {literal(folder)}; detach outline")
        script = (Path(folder) / "schema.sql").read_text(encoding="utf-8")
    texts = (statement.query.strip() for statement in connection.extract_statements(script))
    return [(text.split("(")[0], text) for text in texts if text.upper().startswith("CREATE MACRO")]


def _comments(connection: duckdb.DuckDBPyConnection, schema: str, table: str) -> str:
    where = "database_name = 'old' and schema_name = $1 and table_name = $2 and comment is not null"
    path = _path(schema, table)
    rows = connection.execute(
        f"""
        select null, comment from duckdb_tables() where {where}
        union all
        select column_name, comment from duckdb_columns() where {where}
        """,
        [schema, table],
    ).fetchall()
    return "".join(
        f"; comment on {f'column {path}.{identifier(column)}' if column else f'table {path}'} "
        f"is {literal(comment)}"
        for column, comment in rows
    )


def _path(schema: str, name: str) -> str:
    return f"{identifier(schema)}.{identifier(name)}"
