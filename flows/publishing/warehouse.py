"""Replaces the published warehouse without harming whoever has it open.

A reader keeps the old file until it reconnects. A writer is another matter: its log,
`warehouse.duckdb.wal`, would be replayed into the new file and its tables lost. So while one is
there (or any client, on Windows), the new warehouse waits beside the old one.
"""

import os
import shutil
from datetime import UTC, datetime
from pathlib import Path

import duckdb

from wearline.flows.database import attach, connect, is_held, wal_of
from wearline.flows.files import flush_to_disk
from wearline.flows.project import Project
from wearline.flows.publishing.analyst_objects import carry_over
from wearline.flows.store import BusyError, run_lock
from wearline.schemas.errors import WearlineError
from wearline.schemas.notes import Note
from wearline.schemas.text import some_of


class WarehouseSwap:
    """`prepare` does all that takes time or space; `commit` only renames."""

    def __init__(self, project: Project, draft: Path) -> None:
        self._project = project
        self._draft = draft
        self._connection = connect()
        self._is_held = False
        self.notes: list[Note] = []

    def __enter__(self) -> "WarehouseSwap":
        return self

    def __exit__(self, *_: object) -> None:
        self._connection.close()

    def prepare(self) -> None:
        pending = self._project.pending_warehouse
        # Somebody may have made tables in a warehouse that was waiting, too.
        if self._draft != pending and not self._carry_from(pending):
            raise WearlineError(
                f"Another program has {pending.name} open, which this run must replace. Close it "
                "and run again."
            )
        self._connection.execute("detach database if exists old")
        self._is_held = not self._carry_from(self._project.warehouse)
        flush_to_disk(self._draft)

    def commit(self) -> bool:
        """False if the new warehouse has to wait."""
        project = self._project
        if not self._is_held:
            if os.name == "nt":  # there our own hold would block the rename
                self._connection.close()
            wal_of(project.warehouse).unlink(missing_ok=True)
            self._draft.replace(project.warehouse)
            project.pending_warehouse.unlink(missing_ok=True)
            return True
        if self._draft != project.pending_warehouse:
            self._draft.replace(project.pending_warehouse)
        message = (
            f"Another program has {project.warehouse.name} open, so the new results wait in "
            f"{project.pending_warehouse.name}, where `wearline sql` finds them. They take its "
            "place once it is closed. Clients that open it read-only avoid this."
        )
        self.notes.append(Note("warehouse", message))
        return False

    def _carry_from(self, path: Path) -> bool:
        """Carry the analysts' objects over, and keep a hold that bars writers until `commit`."""
        if not path.exists():
            return True
        if _is_open_here(path):
            return False
        try:
            if wal_of(path).exists() or os.name == "nt":
                # Fold in what a client left in its log; on Windows, learn if any client is there.
                attach(self._connection, path, "old")
                self._connection.execute("checkpoint old; detach old")
            attach(self._connection, path, "old", read_only=True)
        except duckdb.Error as error:
            if is_held(error):
                return False
            self._keep_old(path, f"The old warehouse could not be read ({error})")
            return True
        attach(self._connection, self._draft, "new")
        left = carry_over(self._connection)
        self._connection.execute("checkpoint new; detach new")
        if left:
            self._keep_old(
                path, f"Your {some_of(left)} could not be carried into the new warehouse"
            )
        return True

    def _keep_old(self, path: Path, why: str) -> None:
        kept = path.with_name(f"{path.stem}.kept-{datetime.now(UTC):%Y%m%d-%H%M%S}.duckdb")
        shutil.copyfile(path, kept)
        if wal_of(path).exists():
            shutil.copyfile(wal_of(path), wal_of(kept))
        self.notes.append(Note("warehouse", f"{why}, so the old one is kept as {kept.name}."))


def _is_open_here(path: Path) -> bool:
    """Whether this very process, say a notebook, has it open for writing. Locks cannot tell."""
    import psutil

    return any(
        Path(file.path) == path and getattr(file, "mode", "r+") != "r"
        for file in psutil.Process().open_files()
    )


def finish_pending(project: Project) -> list[Note]:
    """Put a waiting warehouse in place, if the old one is free and no run is going."""
    if not project.pending_warehouse.exists():
        return []
    try:
        with run_lock(project, 0), WarehouseSwap(project, project.pending_warehouse) as swap:
            if project.pending_warehouse.exists():
                swap.prepare()
                return swap.notes if swap.commit() else []
    except (BusyError, OSError, duckdb.IOException):  # the next run or query tries again
        pass
    return []
