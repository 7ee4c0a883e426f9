"""Builds each model once, after the models that it reads, and runs its data tests."""

import re
import time
from collections.abc import Mapping
from contextlib import ExitStack
from copy import copy
from dataclasses import replace
from threading import Lock

import duckdb

from wearline.dbt_like_sql.catalogue import Model
from wearline.dbt_like_sql.quoting import identifier, literal
from wearline.dbt_like_sql.references import tables_read
from wearline.dbt_like_sql.statements import transaction
from wearline.schemas.errors import WearlineError

MARTS_DATABASE = "published"
# DuckDB takes a filtered log for a small table, and would hash all its rows or loop over them. So
# a run joins in the order written: the right side is held in memory, and should be the smaller.
JOINS_AS_WRITTEN = """
    set disabled_optimizers = 'join_order,build_side_probe_side,common_subplan';
    set asof_loop_join_threshold = 0
"""
JOINS_AS_PLANNED = "reset disabled_optimizers; reset asof_loop_join_threshold"
# The test suite turns this on. A run tests the keys of the smaller tables that are made from these.
TEST_COSTLY_KEYS = False
# Trying these nearly doubles the time to write a mart, and saves only about a third of its size.
_SLOW_COMPRESSIONS = "fsst,alp,alprd,rle"
_WORD = re.compile(r"\w+")


class DataTestError(WearlineError):
    """A model's rows broke its contract."""


class ModelRunner:
    """Marts go to the attached database `published`, the other layers to the default one."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, models: Mapping[str, Model]) -> None:
        self._connection = connection
        self._models = models
        self._under_way: list[str] = []
        self._locks = {name: Lock() for name in models}
        self.build_seconds: dict[str, float] = {}

    def on(self, connection: duckdb.DuckDBPyConnection) -> "ModelRunner":
        """The same runner for another thread. A model that one is building, the other waits for."""
        twin = copy(self)
        twin._connection, twin._under_way = connection, []
        return twin

    def is_built(self, name: str) -> bool:
        return name in self.build_seconds

    def build_for(self, statement: str) -> None:
        named = set(_WORD.findall(statement.lower())) & self._models.keys()
        # Parsing is slow, and is needed only where the statement may name a model still to build.
        if not all(map(self.is_built, named)):
            for name in sorted(tables_read(self._connection, statement) & named):
                self.build(name)

    def build(self, name: str) -> None:
        if self.is_built(name):
            return
        if name in self._under_way:
            raise WearlineError(f"Models read each other: {' -> '.join([*self._under_way, name])}.")
        self._under_way.append(name)
        try:
            for needed in self._models[name].reads:
                if needed in self._models:
                    self.build(needed)
        finally:
            self._under_way.pop()
        with self._locks[name]:
            if not self.is_built(name):
                self._make(self._models[name])

    def leave_empty(self, name: str) -> None:
        """Give a mart its columns and no rows, in place of whatever it has."""
        model = self._models[name]
        nulls = ", ".join(f"null as {identifier(column.name)}" for column in model.columns)
        # Else the model that writes this mart could still fill it.
        writers = model.reads if model.is_mart and model.is_stored_once else []
        with ExitStack() as locks:
            for each in (*writers, name):
                locks.enter_context(self._locks[each])
            for each in (*writers, name):
                self._make(replace(self._models[each], select=f"select {nulls} limit 0"))

    def _make(self, model: Model) -> None:
        started = time.perf_counter()
        _create(self._connection, model)
        _test(self._connection, model)
        self.build_seconds[model.name] = time.perf_counter() - started


def _create(connection: duckdb.DuckDBPyConnection, model: Model) -> None:
    casts = ", ".join(
        f"cast({identifier(column.name)} as {column.sql_type}) as {identifier(column.name)}"
        for column in model.columns
    )
    if not (model.is_mart or model.is_stored_once):
        kind = "view" if model.is_view else "table"
        select = f"select * replace ({casts}) from (\n{model.select}\n)" if casts else model.select
        connection.execute(f"create or replace {kind} {model.name} as {select}")
        return
    table = f"{MARTS_DATABASE}.{model.columns_of or model.name}"
    write = f"""
        set disabled_compression_methods = '{_SLOW_COMPRESSIONS}';
        create or replace table {table} as select {casts} from (\n{model.select}\n)
    """
    if not model.is_mart:
        connection.execute(f"{write}; create or replace view {model.name} as from {table}")
        return
    statements = [
        *(() if model.is_stored_once else (write,)),
        f"comment on table {table} is {literal(model.grain)}",
        *(
            f"comment on column {table}.{identifier(column.name)} is {literal(column.note)}"
            for column in model.columns
        ),
    ]
    # One transaction, so that another thread never finds it half made.
    with transaction(connection):
        connection.execute(";".join(statements))


def _test(connection: duckdb.DuckDBPyConnection, model: Model) -> None:
    conditions = {
        **{f"{name} is filled": f"{identifier(name)} is not null" for name in model.not_null},
        **{
            f"{column.name} is finite": f"isfinite({identifier(column.name)})"
            for column in model.columns
            if column.sql_type == "DOUBLE" and model.is_mart
        },
        **model.tests,
    }
    counts = {name: f"count(*) filter (not ({sql}))" for name, sql in conditions.items()}
    if model.key and (TEST_COSTLY_KEYS or not model.key_is_costly):
        key = ", ".join(map(identifier, model.key))
        repeats = f"select 1 from {model.name} group by {key} having count(*) > 1"
        counts[f"({', '.join(model.key)}) is unique"] = f"(select count(*) from ({repeats}))"
    if not counts:
        return
    query = f"select {', '.join(counts.values())}, count(*) from {model.name}"
    ((*found, _),) = connection.execute(query).fetchall()
    failed = [f'"{name}" ({rows} rows)' for name, rows in zip(counts, found, strict=True) if rows]
    if failed:
        raise DataTestError(
            f"The table {model.name} failed its data test {', '.join(failed)}, so nothing was "
            "published. This is a fault in Wearline: please report it. If it began with a new "
            "file, `wearline withdraw FILE` lets runs go on meanwhile."
        )
