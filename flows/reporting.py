"""Lets the report's sections read a published warehouse."""

import re

import duckdb

from wearline.dbt_like_sql.catalogue import our_macros
from wearline.schemas.settings import Settings
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.rows import Scope

_REPORT_MACRO = re.compile(r"^create macro ((?:mtbf|mttr|pareto_of)\(.*?;)", re.S | re.M)


def read_facts(
    connection: duckdb.DuckDBPyConnection, settings: Settings, scope: Scope | None = None
) -> Facts:
    """`connection` is one from `open_warehouse`. It must stay open while the facts are used."""
    macros = _REPORT_MACRO.findall(our_macros())
    connection.execute("".join(f"create or replace temp macro {macro}" for macro in macros))
    return Facts(
        lambda sql, parameters: connection.sql(sql, params=parameters).to_arrow_table(),
        settings,
        scope or Scope(),
        is_live=True,
    )
