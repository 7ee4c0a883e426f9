"""Tells a query from a statement that could change something."""

import duckdb


def is_one_query(connection: duckdb.DuckDBPyConnection, text: str) -> bool:
    """True for a single SELECT, which to DuckDB includes FROM, DESCRIBE, SUMMARIZE and PIVOT."""
    statements = connection.extract_statements(text)
    # DuckDB puts a step of its own before a PIVOT, so count the user's by their semicolons.
    tokens = [text.encode()[start : start + 1] for start, _ in duckdb.tokenize(text)]
    while tokens and tokens[-1] == b";":
        tokens.pop()
    is_single = bool(statements) and b";" not in tokens
    return is_single and statements[-1].type == duckdb.StatementType.SELECT
