"""Takes back a delivery that was made by mistake. Its archived copy stays."""

from difflib import get_close_matches
from pathlib import Path

from wearline.dbt_like_sql.statements import transaction
from wearline.flows.database import connect
from wearline.flows.deliveries.ledger import Delivery, Ledger
from wearline.flows.project import Project
from wearline.flows.store import attach_store, run_lock
from wearline.schemas.errors import UsageError
from wearline.schemas.settings.database import pulled_source
from wearline.transforms.messages.operations.deliveries import WithdrawnByUser


def withdraw(project: Project, name: str, *, undo: bool = False) -> list[Delivery]:
    """`name` is one `delivery_id`, or a file or a database source, for all its deliveries."""
    project.require()
    wait_seconds = project.load_settings().run.queue_minutes * 60
    with run_lock(project, wait_seconds), connect() as connection:
        attach_store(connection, project)
        ledger = Ledger(connection, project)
        named = _named(ledger.deliveries(), name)
        chosen = [d for d in named if (d.status == "withdrawn") == undo and d.sha256]
        with transaction(connection):
            for delivery in chosen:
                if undo:
                    ledger.update(delivery.delivery_id, status="new", reason=None)
                else:
                    ledger.withdraw(delivery, WithdrawnByUser().sentence())
    return chosen


def _named(deliveries: list[Delivery], name: str) -> list[Delivery]:
    path = Path(name)
    found = (
        [d for d in deliveries if name in (d.file, d.origin) or d.origin == str(path.resolve())]
        or [d for d in deliveries if str(d.delivery_id) == name]
        or [d for d in deliveries if pulled_source(d.file) == name]
        or [d for d in deliveries if path.resolve().as_posix().endswith(f"/{d.origin}")]
    )
    if not found:
        close = get_close_matches(path.name, {d.file for d in deliveries}, n=1)
        hint = f" Did you mean {close[0]}?" if close else ""
        raise UsageError(
            f'No delivery is named "{name}".{hint} `wearline sql "from loads"` lists them.'
        )
    return found
