"""Lets the report's sections read a published warehouse."""

import re

import duckdb

from wearline.dbt_like_sql.catalogue import our_macros
from wearline.schemas.settings import Settings
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.rows import Scope

_KPI_MACRO = re.compile(r"^create macro ((?:mtbf|mttr)\(.*?;)", re.DOTALL | re.MULTILINE)


def read_facts(
    connection: duckdb.DuckDBPyConnection, settings: Settings, scope: Scope | None = None
) -> Facts:
    """`connection` is one from `open_warehouse`. It must stay open while the facts are used."""
    macros = _KPI_MACRO.findall(our_macros())
    connection.execute("".join(f"create or replace temp macro {macro}" for macro in macros))
    return Facts(
        lambda sql, parameters: connection.execute(sql, parameters).to_arrow_table(),
        settings,
        scope or Scope(),
    )
