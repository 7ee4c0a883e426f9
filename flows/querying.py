"""Read-only queries on the published warehouse. Imports little, so that they start at once."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from wearline.dbt_like_sql.mart_names import search_path
from wearline.dbt_like_sql.quoting import literal
from wearline.dbt_like_sql.statements import is_one_query
from wearline.flows.database import attach, connect, is_held
from wearline.flows.project import Project
from wearline.flows.stopping import interrupt_when_stopped, stoppable
from wearline.schemas.errors import UsageError, WearlineError
from wearline.schemas.text import plain

_PUBLISHING_SECONDS = 0.1


@contextmanager
def open_warehouse(project: Project) -> Iterator[duckdb.DuckDBPyConnection]:
    """The newest published results, in the project's time zone. It can touch no other file."""
    if project.pending_warehouse.exists() or project.publishing.exists():
        from wearline.flows.publishing.warehouse import finish_pending

        for note in finish_pending(project):
            logging.getLogger("wearline").warning(plain(note.message))
    path = project.pending_warehouse if project.pending_warehouse.exists() else project.warehouse
    if not path.exists():
        raise UsageError(
            f"There is no warehouse in {project.root} yet. Make it with `wearline run`, or point "
            "to your project with --project."
        )
    with connect() as connection:
        try:
            _attach_published(connection, path)
            connection.execute(f"set search_path = '{search_path('warehouse')}'")
            zones = connection.execute("select arg_max(timezone, run_id) from runs").fetchall()
        except duckdb.Error as error:
            if is_held(error):
                raise WearlineError(
                    f"Another program has {path} open for writing, which shuts readers out. Close "
                    "it, or open it read-only (`duckdb -readonly`)."
                ) from None
            raise WearlineError(
                f"{path} cannot be read ({error}). `wearline run` builds it again."
            ) from None
        connection.execute(f"""
            set timezone = {literal(zones[0][0])};
            set temp_directory = '';
            set enable_external_access = false
        """)
        yield connection


def _attach_published(connection: duckdb.DuckDBPyConnection, path: Path) -> None:
    try:
        attach(connection, path, "warehouse", read_only=True)
    except duckdb.Error:  # A run may have renamed the file at that very moment.
        time.sleep(_PUBLISHING_SECONDS)
        attach(connection, path, "warehouse", read_only=True)


@contextmanager
def run_query(
    project: Project, query: str, params: object = None
) -> Iterator[duckdb.DuckDBPyConnection]:
    """The result, ready to fetch."""
    with open_warehouse(project) as connection, stoppable():
        interrupt_when_stopped(connection.interrupt)
        connection.execute("use warehouse.main")  # Here a name means what it does to any client.
        try:
            if not is_one_query(connection, query):
                raise UsageError(
                    "Give one read-only query, such as SELECT, FROM or DESCRIBE. To keep a table "
                    "of your own, put its SELECT in a file in the project's sql/ folder."
                )
            yield connection.execute(query, params)
        except duckdb.CatalogException as error:
            raise UsageError(f'{error}\n`wearline sql "show tables"` lists the tables.') from None
        except duckdb.Error as error:
            raise UsageError(f"The query failed. {error}") from None
