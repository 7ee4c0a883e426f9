"""What the steps of one run share: the settings, the databases and the notes."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any, TypeVar

import duckdb
import pandas as pd
import pyarrow as pa

from wearline.dbt_like_sql.background import BackgroundBuilder
from wearline.dbt_like_sql.catalogue import our_macros, our_models
from wearline.dbt_like_sql.quoting import identifier, literal
from wearline.dbt_like_sql.runner import JOINS_AS_WRITTEN, MARTS_DATABASE, ModelRunner
from wearline.flows.cluster import open_cluster
from wearline.flows.database import attach, connect, wal_of
from wearline.flows.files import clear_folder
from wearline.flows.project import Project
from wearline.flows.run_result import RunResult
from wearline.flows.store import attach_store
from wearline.schemas.notes import Note
from wearline.schemas.settings import Settings
from wearline.transforms.messages.finding import Finding

_LEAST_MEMORY_GB = 0.7
_MEMORY_GB_PER_MILLION_ROWS = 0.22
_ROWS_FOR_THREADS = 50_000

Row = TypeVar("Row")
Parameters = Sequence[Any] | Mapping[str, Any] | None


@dataclass(frozen=True)
class RunRequest:
    """With `scheduled`, a source that has gone silent gains no exposure up to `as_of`."""

    project_dir: Path
    files: Sequence[Path] = ()
    as_of: datetime | None = None
    scheduled: bool = False


@dataclass
class RunContext:
    """A run under way. Queries build the SQL models that they name, on first use."""

    request: RunRequest
    project: Project
    settings: Settings
    connection: duckdb.DuckDBPyConnection
    models: ModelRunner
    map: Callable[[Callable[[Any], Any], Sequence[Any]], list[Any]]
    background: BackgroundBuilder
    started_at: datetime
    as_of: datetime
    """Settled by the observation step."""
    run_id: int = 0
    is_short_of_memory: bool = False
    notes: list[Note] = field(default_factory=list)
    refused: list[tuple[str, str]] = field(default_factory=list)
    waiting: list[str] = field(default_factory=list)
    input_hashes: list[tuple[str, str, str]] = field(default_factory=list)
    result: RunResult | None = None
    """Set by the last step."""
    unfinished: list[Callable[[], None]] = field(default_factory=list)
    """What collects the results of `library_worker` calls, for `finish_checks` to run in order."""

    @property
    def report_dir(self) -> Path:
        return self.project.work / "reports"

    @property
    def draft_warehouse(self) -> Path:
        return self.project.work / "warehouse.duckdb"

    def execute(self, sql: str, params: Parameters = None) -> duckdb.DuckDBPyConnection:
        self.models.build_for(sql)
        return self.connection.execute(sql, params)

    def frame(self, sql: str, params: Parameters = None) -> pd.DataFrame:
        return self.relation(sql, params).df()

    def arrow(self, sql: str, params: Parameters = None) -> pa.Table:
        return self.relation(sql, params).to_arrow_table()

    def rows(self, row_type: Callable[..., Row], sql: str, params: Parameters = None) -> list[Row]:
        """Each row as a `row_type`: a frozen dataclass whose fields are the query's columns."""
        return [row_type(**row) for row in self.arrow(sql, params).to_pylist()]

    def relation(self, sql: str, params: Parameters = None) -> duckdb.DuckDBPyRelation:
        self.models.build_for(sql)
        return self.connection.sql(sql, params=params)

    def limit_memory(self, rows: int) -> None:
        """Past the limit DuckDB spills to disk. Without one it would keep all that it has read."""
        needed_gb = _LEAST_MEMORY_GB + _MEMORY_GB_PER_MILLION_ROWS * rows / 1e6
        limit_gb = self.settings.run.memory_gb or needed_gb * max(1, (os.cpu_count() or 1) / 4)
        self.connection.execute(f"set memory_limit = '{limit_gb:.3f}GB'")
        self.is_short_of_memory = limit_gb < needed_gb
        if rows < _ROWS_FOR_THREADS:  # Sharing a small query out costs more than it saves.
            self.connection.execute("set threads = 1")

    def finish_checks(self) -> None:
        while self.unfinished:
            self.unfinished[0]()
            del self.unfinished[0]

    def put(self, name: str, rows: pd.DataFrame | pa.Table, schema: str = "computed") -> None:
        """Make `rows` the table `schema.name`, with NULL for NaN."""
        self.connection.register("rows_to_put", rows)
        try:
            described = self.connection.execute("describe rows_to_put").fetchall()
            columns = ", ".join(
                f"nullif({identifier(column)}, 'nan'::double) as {identifier(column)}"
                if sql_type == "DOUBLE"
                else identifier(column)
                for column, sql_type, *_ in described
            )
            self.connection.execute(
                f"create or replace table {schema}.{name} as select {columns} from rows_to_put"
            )
        finally:
            self.connection.unregister("rows_to_put")

    def note(self, finding: Finding | Note) -> None:
        note = finding.as_note() if isinstance(finding, Finding) else finding
        if note in self.notes:  # a retried step says the same again
            return
        self.notes.append(note)
        row = [note.severity, note.topic, note.message, note.code]
        self.connection.execute("insert into computed.notes values (?, ?, ?, ?)", row)
        if self.models.is_built("notes"):
            self.connection.execute("insert into notes values (?, ?, ?, ?)", row)


@contextmanager
def open_run(request: RunRequest, settings: Settings, started_at: datetime) -> Iterator[RunContext]:
    """The caller holds the run lock."""
    project = Project(request.project_dir)
    with ExitStack() as cleanup:
        connection = cleanup.enter_context(connect())
        map_partitions = cleanup.enter_context(open_cluster(settings.cluster))
        attach_store(connection, project)
        _attach_cache(connection, project.cache)
        clear_folder(project.work)
        models = ModelRunner(connection, our_models())
        background = BackgroundBuilder(models, cleanup.enter_context(connection.cursor()))
        cleanup.callback(background.close)
        context = RunContext(
            request,
            project,
            settings,
            connection,
            models,
            map_partitions,
            background,
            started_at,
            as_of=request.as_of or started_at,
        )
        context.report_dir.mkdir()
        attach(connection, context.draft_warehouse, MARTS_DATABASE, is_draft=True)
        connection.execute(f"""
            set temp_directory = {literal(project.work / "spill")};
            -- Frees DuckDB to use every core; whatever needs an order says ORDER BY.
            set preserve_insertion_order = false;
            {JOINS_AS_WRITTEN};
            create schema computed;
            create schema registers;
            create table computed.notes
                (severity varchar, topic varchar, message varchar, code varchar)
        """)
        connection.execute(our_macros())
        for each in (connection, background.connection):
            each.execute(f"""
                set timezone = {literal(settings.timezone)};
                set search_path = 'memory.main,{MARTS_DATABASE}.main'
            """)
        yield context


def _attach_cache(connection: duckdb.DuckDBPyConnection, path: Path) -> None:
    try:
        attach(connection, path, "cache")
    except duckdb.Error:
        # All that it holds can be worked out again.
        path.unlink(missing_ok=True)
        wal_of(path).unlink(missing_ok=True)
        attach(connection, path, "cache")
