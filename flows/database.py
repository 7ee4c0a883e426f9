"""Opens DuckDB the same way everywhere."""

from pathlib import Path

import duckdb

from wearline.dbt_like_sql.quoting import literal

# DuckDB 1.x clients cannot open files in 2.0's default format.
STORAGE_VERSION = "v1.0.0"


def connect() -> duckdb.DuckDBPyConnection:
    """An in-memory database that never downloads an extension."""
    connection = duckdb.connect(config={"autoinstall_known_extensions": False})
    connection.execute("set enable_progress_bar = false; set python_enable_replacements = false")
    return connection


def attach(
    connection: duckdb.DuckDBPyConnection,
    path: Path,
    name: str,
    *,
    read_only: bool = False,
    is_draft: bool = False,
) -> None:
    """A draft is thrown away after a crash, so it keeps no log. A checkpoint writes it whole."""
    option = "read_only" if read_only else f"storage_version {literal(STORAGE_VERSION)}"
    if is_draft:
        option += ", recovery_mode 'no_wal_writes'"
    connection.execute(f"attach {literal(path)} as {name} (type duckdb, {option})")


def wal_of(database: Path) -> Path:
    return database.with_name(database.name + ".wal")


def is_held(error: duckdb.Error) -> bool:
    """Whether opening a file failed because another client has it."""
    signs = ("could not set lock", "another process", "already open", "file handle conflict")
    return any(sign in str(error).lower() for sign in signs)
