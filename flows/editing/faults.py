"""Why a change was not saved, and which field it is about."""

from collections.abc import Sequence
from dataclasses import dataclass

from wearline.schemas.errors import UsageError


@dataclass(frozen=True)
class Fault:
    """`edit` is a position among the edits. Without one the fault is of the file as a whole."""

    message: str
    edit: int | None = None
    column: str | None = None
    present: str | None = None
    """What the file holds now, where somebody else has changed the value meanwhile."""


class EditRefusedError(UsageError):
    """Nothing was saved."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        super().__init__(" ".join(fault.message for fault in faults))
        self.faults = tuple(faults)


def changed_meanwhile(file: str, present: str, edit: int, column: str) -> Fault:
    change = f'changed this to "{present}"' if present else "cleared this"
    message = f"Somebody {change} in {file} after you opened the page. Save again to use yours."
    return Fault(message, edit, column, present)
