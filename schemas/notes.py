"""What a run has to say besides its numbers."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Offer:
    """Another way to read a file, which the user can take up."""

    words: str
    """What is said up to the command, such as "... If that is wrong"."""
    changes: tuple[str, ...]
    """As `wearline inspect --set` takes them."""
    is_complete: bool = True
    """False if the user must still put in a column or a value."""


@dataclass(frozen=True)
class Note:
    """A finding in words: a row of the `notes` mart. Programs test `code`, not `message`."""

    topic: str
    message: str
    severity: Literal["info", "warning"] = "warning"
    code: str | None = None
    offer: Offer | None = None

    def as_stored(self) -> dict[str, str | None]:
        """As `loads.notes` lists it. The message already spells out the offer."""
        return {name: value for name, value in vars(self).items() if name != "offer"}
