"""What every finding shares: typed facts, a code, and one sentence or a few."""

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Literal, dataclass_transform

from wearline.schemas.notes import Note


@dataclass_transform(frozen_default=True)
class Finding(ABC):
    """A subclass is a frozen dataclass of the facts. Code tests its type, never its wording."""

    topic: ClassVar[str] = ""
    severity: ClassVar[Literal["info", "warning"]] = "warning"
    code: ClassVar[str]
    """The class's name in snake case, as the marts give it."""

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True)(cls)
        cls.code = re.sub(r"(?<!^)(?=[A-Z])", "_", cls.__name__).lower()

    @abstractmethod
    def sentence(self) -> str:
        """The answer first, then the reason, then what the user can do."""

    def as_note(self) -> Note:
        return Note(self.topic, self.sentence(), self.severity, self.code)
