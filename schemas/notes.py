"""What a run has to say besides its numbers."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Note:
    """One row of the `notes` mart. `message` is a full sentence or two: the fact, then the cure."""

    topic: str
    message: str
    severity: Literal["info", "warning"] = "warning"
