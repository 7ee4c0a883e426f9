"""Imports run one way."""

import ast
from pathlib import Path

import pytest

MAY_IMPORT = {
    "schemas": set(),
    "data": {"schemas"},
    "transforms": {"schemas"},
    "dbt_like_sql": {"schemas"},
    "flows": {"schemas", "data", "transforms", "dbt_like_sql"},
}


def imports(package):
    for path in (Path(__file__).parents[1] / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((path.name, alias.name.split(".")) for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module:
                yield from ((path.name, [*node.module.split("."), a.name]) for a in node.names)


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_a_package_imports_only_those_below_it(package):
    allowed = MAY_IMPORT[package] | {package}
    barred = {"tests", "benchmarks", "docs"}
    if package == "transforms":
        barred |= {"prefect", "duckdb"}
    found = list(imports(package))
    assert found
    assert [
        (file, parts)
        for file, parts in found
        if parts[0] in barred or (parts[0] == "wearline" and set(parts[1:2]) - allowed)
    ] == []
