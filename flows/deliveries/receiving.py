"""Enters what has arrived in the ledger, before anything is read."""

import os
import re
from collections.abc import Collection
from datetime import UTC, datetime
from pathlib import Path

from wearline.dbt_like_sql.statements import transaction
from wearline.flows.deliveries import archive
from wearline.flows.deliveries.ledger import Delivery, Ledger
from wearline.flows.files import sha256_of
from wearline.flows.inbox import name_in_project, names_in, scan_inbox, still_growing
from wearline.flows.run_context import RunContext
from wearline.flows.sources.pulls import pull_databases
from wearline.schemas.settings import Settings
from wearline.transforms.logs.opening import source_for
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.operations.deliveries import (
    CannotBeOpened,
    FileTooLarge,
    HalfCopied,
    OldContentIgnored,
)


def receive_files(context: RunContext, ledger: Ledger) -> set[int]:
    """Enter the inbox, the named files and the databases. Returns their deliveries' ids."""
    paths = [*scan_inbox(context.project), *context.request.files]
    growing = still_growing(paths)
    known = ledger.deliveries()
    names = {path: name_in_project(context.project, path) for path in paths}
    origins = {origin for _, origin in names.values()}
    present: set[int] = set()
    context.waiting = []
    for path, (file, origin) in names.items():
        if not os.path.lexists(path):
            continue
        if obstacle := _obstacle(path, context.settings.intake.max_file_gb):
            present.add(ledger.refuse_unseen(file, origin, context.started_at, obstacle.sentence()))
        elif path not in growing and (found := _receive(context, ledger, path, known, origins)):
            present.add(found)
        else:
            context.waiting.append(file)
    return present | pull_databases(context, ledger, known)


def _obstacle(path: Path, max_file_gb: float) -> Finding | None:
    try:
        if path.is_dir():
            names_in(path)
        path.open("rb").close()
    except OSError as error:
        return CannotBeOpened(error.strerror or str(error))
    size_gb = path.stat().st_size / 1e9
    return FileTooLarge(size_gb, max_file_gb) if size_gb > max_file_gb else None


def _receive(
    context: RunContext, ledger: Ledger, path: Path, known: list[Delivery], origins: Collection[str]
) -> int | None:
    """The id of the file's delivery, new if its content is. None if it is being written."""
    file, origin = name_in_project(context.project, path)
    sha256 = sha256_of(path)
    here = [delivery for delivery in known if delivery.origin == origin and delivery.sha256]
    seen = [
        delivery
        for delivery in known
        if delivery.sha256 == sha256 and _name_tells_the_same(delivery.file, file, context.settings)
    ]
    same = next((d for d in reversed(seen) if d.origin == origin), seen[-1] if seen else None)
    if same and not _has_changed_back(path, same, here):
        if _needs_its_new_name(same, file, origins, context.settings):
            ledger.update(same.delivery_id, file=file, origin=origin, reading=None)
            known[:] = ledger.deliveries()
        elif here and here[-1].status == "loaded" and here[-1].delivery_id > same.delivery_id:
            context.note(OldContentIgnored(file, same.file, here[-1].delivery_id))
        return same.delivery_id
    if not archive.keep(context.project, path, sha256):
        return None
    with transaction(context.connection):
        for last in here[-1:]:
            if archive.continues_mid_line(path, last.sha256, last.size_bytes):
                ledger.withdraw(last, HalfCopied().sentence())
        delivery_id = ledger.enter(file, origin, sha256, path.stat().st_size, context.started_at)
    known[:] = ledger.deliveries()
    return delivery_id


def _has_changed_back(path: Path, same: Delivery, here: list[Delivery]) -> bool:
    """Whether an export that is always written to this name has gone back to an earlier state.

    A file that was only moved back keeps its old time.
    """
    later = [d for d in here if d.delivery_id > same.delivery_id and d.status != "refused"]
    written_at = datetime.fromtimestamp(path.stat().st_mtime, UTC)
    return same in here and bool(later) and written_at > later[-1].delivered_at


def _needs_its_new_name(
    same: Delivery, file: str, origins: Collection[str], settings: Settings
) -> bool:
    """Renaming is how a user brings a file under a `[[source]]` block, or answers a refusal."""
    if same.file == file or same.status == "withdrawn":
        return False
    if not same.was_loaded and same.origin not in origins:
        return True
    return source_for(same.file, settings) is None and source_for(file, settings) is not None


def _name_tells_the_same(first: str, second: str, settings: Settings) -> bool:
    """Where a mapping takes the asset from the file's name, like contents can be two logs."""
    source = source_for(second, settings)
    for rule in source.columns.values() if source and first != second else ():
        if rule.file_name:
            names = (name.rpartition("/")[2] for name in (first, second))
            found = [re.search(rule.file_name, name, re.IGNORECASE) for name in names]
            if len({match[1 if match.groups() else 0] for match in found if match}) > 1:
                return False
    return True
