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

from wearline.dbt_like_sql.mart_names import OWN_SCHEMA
from wearline.flows.database import attach, connect, is_held, wal_of
from wearline.flows.files import flush_to_disk
from wearline.flows.project import Project
from wearline.flows.publishing.analyst_objects import carry_over, leave_names_to_analysts
from wearline.flows.publishing.file_set import settle
from wearline.flows.store import BusyError, run_lock
from wearline.schemas.errors import WearlineError
from wearline.schemas.notes import Note
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.operations.publishing import (
    OldWarehouseUnreadable,
    OwnTablesLeftBehind,
    WarehouseWaits,
)
from wearline.transforms.messages.steps import MartGaveWay


class WarehouseSwap:
    """`prepare` does all that takes time or space; `release` hands over the files to rename."""

    def __init__(self, project: Project, draft: Path) -> None:
        self._project = project
        self._draft = draft
        self._connection = connect()
        self.is_held = False
        self.findings: list[Finding] = []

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
        self.is_held = not self._carry_from(self._project.warehouse)
        flush_to_disk(self._draft)

    def release(self) -> dict[Path, Path | None]:
        """Each target with its draft, or None to remove it, for `replace_together`."""
        warehouse, pending = self._project.warehouse, self._project.pending_warehouse
        if self.is_held:
            self.findings.append(WarehouseWaits(warehouse.name, pending.name))
            return {pending: self._draft}
        if os.name == "nt":  # there our own hold would block the rename
            self._connection.close()
        wal_of(warehouse).unlink(missing_ok=True)
        return {warehouse: self._draft, **({pending: None} if pending.exists() else {})}

    def _carry_from(self, path: Path) -> bool:
        """Carry the analysts' objects over, and keep a hold that bars writers until the end."""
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
            self.findings.append(OldWarehouseUnreadable(str(error), _keep_copy(path)))
            return True
        attach(self._connection, self._draft, "new")
        taken = leave_names_to_analysts(self._connection)
        self.findings += [MartGaveWay(name, OWN_SCHEMA) for name in taken]
        left = carry_over(self._connection)
        self._connection.execute("checkpoint new; detach new")
        if left:
            self.findings.append(OwnTablesLeftBehind(tuple(left), _keep_copy(path)))
        return True


def _keep_copy(path: Path) -> str:
    kept = path.with_name(f"{path.stem}.kept-{datetime.now(UTC):%Y%m%d-%H%M%S}.duckdb")
    shutil.copyfile(path, kept)
    if wal_of(path).exists():
        shutil.copyfile(wal_of(path), wal_of(kept))
    return kept.name


def _is_open_here(path: Path) -> bool:
    """Whether this very process, say a notebook, has it open for writing. Locks cannot tell."""
    import psutil

    return any(
        Path(file.path) == path and getattr(file, "mode", "r+") != "r"
        for file in psutil.Process().open_files()
    )


def finish_pending(project: Project) -> list[Note]:
    """If no run is going, finish what one left: a set of files, or a warehouse that waits."""
    pending = project.pending_warehouse
    if not (pending.exists() or project.publishing.exists()):
        return []
    try:
        with run_lock(project, 0), WarehouseSwap(project, pending) as swap:
            settle(project)
            if pending.exists():
                swap.prepare()
                if not swap.is_held:
                    swap.release()
                    pending.replace(project.warehouse)
                    return [finding.as_note() for finding in swap.findings]
    except (BusyError, OSError, duckdb.IOException):  # the next run or query tries again
        pass
    return []
