"""Enters what has arrived in the ledger, before anything is read."""

from pathlib import Path

from wearline.flows.deliveries.ledger import Ledger
from wearline.flows.inbox import name_in_project, scan_inbox, still_growing
from wearline.flows.run_context import RunContext


def receive_files(context: RunContext, ledger: Ledger) -> set[int]:
    """Enter the inbox and the named files in the ledger. Returns their deliveries' ids."""
    paths = [*scan_inbox(context.project), *context.request.files]
    growing = still_growing(paths)
    known = ledger.deliveries()
    present: set[int] = set()
    context.waiting = []
    for path in paths:
        if not path.exists():
            continue
        if obstacle := _obstacle(path, context.settings.intake.max_file_gb):
            present.add(ledger.refuse_unseen(path, context.started_at, obstacle))
        elif path not in growing and (found := ledger.receive(path, context.started_at, known)):
            present.add(found)
        else:
            context.waiting.append(name_in_project(context.project, path)[0])
    return present


def _obstacle(path: Path, max_file_gb: float) -> str | None:
    try:
        path.open("rb").close()
    except OSError as error:
        return f"It cannot be opened ({error.strerror}). Close it, or mend its permissions."
    if (size_gb := path.stat().st_size / 1e9) > max_file_gb:
        return (
            f"It is {size_gb:.3g} GB, over the limit of {max_file_gb:g} GB. Split it, or raise "
            "intake.max_file_gb in wearline.toml."
        )
    return None
