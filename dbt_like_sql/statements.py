"""Tells queries from other statements, and groups statements into transactions."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import duckdb

# To DuckDB, FROM, DESCRIBE and SUMMARIZE are SELECTs, and a query with a PIVOT is a MULTI.
_QUERIES = ("SELECT", "MULTI")


def is_one_query(connection: duckdb.DuckDBPyConnection, text: str) -> bool:
    statements = connection.extract_statements(text)
    return len(statements) == 1 and statements[0].type.name in _QUERIES


@contextmanager
def transaction(connection: duckdb.DuckDBPyConnection) -> Iterator[None]:
    connection.begin()
    try:
        yield
    except BaseException:
        with suppress(duckdb.Error):  # A run that was stopped may have closed it by now.
            connection.rollback()
        raise
    connection.commit()
