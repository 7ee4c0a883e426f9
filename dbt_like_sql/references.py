"""Which tables a statement reads."""

import json
import re
from collections.abc import Iterator
from typing import Any

import duckdb

from wearline.dbt_like_sql.quoting import literal

_READ_BY_NAME = re.compile(r"\b(?:from|join|using)\s+(\w+)\b(?!\.)", re.IGNORECASE)


def tables_read(connection: duckdb.DuckDBPyConnection, statement: str) -> set[str]:
    """The unqualified table names in `statement`, in lower case, less its own CTEs."""
    ((text,),) = connection.execute(f"select json_serialize_sql({literal(statement)})").fetchall()
    tree = json.loads(text)
    if tree["error"]:
        # DuckDB gives a tree for SELECT alone.
        return {name.lower() for name in _READ_BY_NAME.findall(statement)}
    return set(_tables(tree, frozenset()))


def _tables(node: Any, ctes: frozenset[str]) -> Iterator[str]:
    if isinstance(node, list):
        for item in node:
            yield from _tables(item, ctes)
    elif isinstance(node, dict):
        if node.get("type") == "BASE_TABLE" and node["schema_name"] in ("", "main"):
            name = node["table_name"].lower()
            if name not in ctes:
                yield name
        if node.get("type") == "RECURSIVE_CTE_NODE":
            ctes |= {node["cte_name"].lower()}
        # A CTE's name hides a table only after its own body: `assets as (from assets)` reads one.
        for entry in node.get("cte_map", {}).get("map", ()):
            yield from _tables(entry["value"], ctes)
            ctes |= {entry["key"].lower()}
        for key, child in node.items():
            if key != "cte_map":
                yield from _tables(child, ctes)
