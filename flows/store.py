"""The store of record: its lock, its format version and its migrations."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import duckdb
from filelock import FileLock, Timeout

from wearline.dbt_like_sql.statements import transaction
from wearline.flows.database import attach, connect, is_held
from wearline.flows.project import Project
from wearline.schemas.errors import WearlineError
from wearline.schemas.migrations import migrations


class BusyError(WearlineError):
    """Another run has the project."""


@contextmanager
def run_lock(project: Project, wait_seconds: float) -> Iterator[None]:
    """One writer at a time. The system frees the lock if its holder is killed."""
    project.private.mkdir(parents=True, exist_ok=True)
    lock = FileLock(project.private / "run.lock")
    try:
        lock.acquire(timeout=wait_seconds)
    except Timeout:
        raise BusyError(
            f"Another run of {project.root} is still going after a wait of {wait_seconds:.0f} s. "
            "Try again when it ends; `wearline status` shows how it is going."
        ) from None
    try:
        yield
    finally:
        lock.release()


def attach_store(connection: duckdb.DuckDBPyConnection, project: Project) -> None:
    """Attach the store as `store`, made or migrated first if need be. Hold the run lock."""
    try:
        upgrade(project.store, migrations())
        attach(connection, project.store, "store")
    except duckdb.Error as error:
        advice = (
            "Close the program that has it open; query warehouse.duckdb instead."
            if is_held(error)
            else "Free disk space if it is short, or restore the .wearline folder from a backup."
        )
        raise WearlineError(
            f"The store {project.store} cannot be opened. {advice} {error}"
        ) from None


def upgrade(path: Path, scripts: Sequence[str]) -> None:
    """Bring a store to version `len(scripts)`. It works on a copy, so a failure changes nothing."""
    version = _format_version(path) if path.exists() else 0
    if version > len(scripts):
        raise WearlineError(
            f"The store {path} has format {version}, from a newer Wearline; this one reads up to "
            f"format {len(scripts)}. Nothing was changed. Upgrade Wearline to use this project."
        )
    if version == len(scripts):
        return
    draft = path.with_name("store-upgrade.duckdb")
    for leftover in path.parent.glob(f"{draft.name}*"):
        leftover.unlink()
    with connect() as connection:
        if version:
            attach(connection, path, "old")
            connection.execute("checkpoint old; detach old")  # folds in what a killed run logged
            shutil.copyfile(path, draft)
            shutil.copyfile(path, path.with_name(f"store-format-{version}.duckdb"))
        attach(connection, draft, "store")
        connection.execute("use store")
        with transaction(connection):
            for script in scripts[version:]:
                connection.execute(script)
            connection.execute(
                f"create or replace table format as select {len(scripts)} as version"
            )
        connection.execute("checkpoint store")
    draft.replace(path)


def _format_version(path: Path) -> int:
    with connect() as connection:
        attach(connection, path, "store", read_only=True)
        ((version,),) = connection.execute("select version from store.format").fetchall()
    return int(version)
