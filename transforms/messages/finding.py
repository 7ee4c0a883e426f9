"""What every finding shares: typed facts, a code, and one sentence or a few."""

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass
from threading import RLock
from typing import ClassVar, Literal, Self, dataclass_transform

from wearline.schemas.notes import Note

_MAKING = RLock()


def _make_dataclass(cls: type) -> None:
    """A run meets few of the hundreds of kinds, and making them all would slow its start."""
    with _MAKING:
        if isinstance(vars(cls)["__dataclass_fields__"], _FieldsOnFirstUse):
            dataclass(frozen=True)(cls)


class _FieldsOnFirstUse:
    def __get__(self, instance: object, cls: type) -> object:
        _make_dataclass(cls)
        return vars(cls)["__dataclass_fields__"]


@dataclass_transform(frozen_default=True)
class Finding(ABC):
    """A subclass is a frozen dataclass of the facts. Code tests its type, never its wording."""

    topic: ClassVar[str] = ""
    severity: ClassVar[Literal["info", "warning"]] = "warning"
    code: ClassVar[str]
    """The class's name in snake case, as the marts give it."""

    def __init_subclass__(cls) -> None:
        cls.__dataclass_fields__ = _FieldsOnFirstUse()  # type: ignore[attr-defined]
        cls.code = re.sub(r"(?<!^)(?=[A-Z])", "_", cls.__name__).lower()

    def __new__(cls, *facts: object, **named_facts: object) -> Self:
        _make_dataclass(cls)
        return super().__new__(cls)

    @abstractmethod
    def sentence(self) -> str:
        """The answer first, then the reason, then what the user can do."""

    def as_note(self) -> Note:
        return Note(self.topic, self.sentence(), self.severity, self.code)
