"""What every finding shares: typed facts, a code, and one sentence or a few."""

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass
from threading import Lock
from typing import ClassVar, Literal, Self, dataclass_transform

from wearline.schemas.notes import Note

_MAKING = Lock()


@dataclass_transform(frozen_default=True)
class Finding(ABC):
    """A subclass is a frozen dataclass of the facts. Code tests its type, never its wording."""

    topic: ClassVar[str] = ""
    severity: ClassVar[Literal["info", "warning"]] = "warning"
    code: ClassVar[str]
    """The class's name in snake case, as the marts give it."""

    def __init_subclass__(cls) -> None:
        cls.code = re.sub(r"(?<!^)(?=[A-Z])", "_", cls.__name__).lower()

    def __new__(cls, *facts: object, **named_facts: object) -> Self:
        # A run meets few of the hundreds of kinds, and making them all would slow its start.
        if "__match_args__" not in vars(cls):
            with _MAKING:
                for kind in reversed(cls.__mro__):
                    if Finding in kind.__mro__[1:] and "__match_args__" not in vars(kind):
                        dataclass(frozen=True)(kind)
        return super().__new__(cls)

    @abstractmethod
    def sentence(self) -> str:
        """The answer first, then the reason, then what the user can do."""

    def as_note(self) -> Note:
        return Note(self.topic, self.sentence(), self.severity, self.code)
