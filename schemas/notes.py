"""What a run has to say besides its numbers."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Note:
    """A finding in words: a row of the `notes` mart. Programs test `code`, not `message`."""

    topic: str
    message: str
    severity: Literal["info", "warning"] = "warning"
    code: str | None = None
