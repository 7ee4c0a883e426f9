"""Imports run one way."""

import ast
from pathlib import Path

import pytest

MAY_IMPORT = {
    "schemas": set(),
    "data": set(),
    "transforms": {"schemas"},
    "dbt_like_sql": {"schemas"},
    "flows": {"schemas", "data", "transforms", "dbt_like_sql"},
}
OURS = {*MAY_IMPORT, "wearline", "tests", "benchmarks", "docs"}


def imports(package):
    for path in (Path(__file__).parents[1] / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((path.name, alias.name.split(".")[0]) for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module:
                yield path.name, node.module.split(".")[0]


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_a_package_imports_only_those_below_it(package):
    barred = OURS - MAY_IMPORT[package] - {package}
    if package == "transforms":
        barred |= {"prefect", "duckdb"}
    assert [found for found in imports(package) if found[1] in barred] == []
