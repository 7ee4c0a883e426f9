"""What a project's files have settled, and what the next file is read by."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Protocol

from pydantic import ValidationError

from wearline.data.vocabulary.headers import header_languages
from wearline.flows.files import write_atomically
from wearline.flows.project import Project
from wearline.schemas.settings import Settings
from wearline.schemas.settings.base import Section
from wearline.transforms.logs.inference.readings import Reading
from wearline.transforms.logs.opening import LogParams, source_for

_COPY = "precedents.json"


class _Read(Protocol):
    @property
    def date_scope(self) -> str | None: ...
    @property
    def date_order(self) -> str | None: ...
    @property
    def pin(self) -> Reading | None: ...


class Precedents(Section):
    date_orders: dict[str, str]
    """The order of day and month that each scope has shown, unless it has shown two."""
    readings: list[Reading]
    """One for each layout and block, the newest first."""

    @classmethod
    def of(cls, files: Sequence[_Read]) -> "Precedents":
        shown: dict[str, set[str]] = {}
        for file in files:
            if file.date_scope and file.date_order in ("dmy", "mdy"):
                shown.setdefault(file.date_scope, set()).add(file.date_order)
        return cls(
            date_orders={scope: min(orders) for scope, orders in shown.items() if len(orders) == 1},
            readings=_distinct(file.pin for file in files if file.pin)[::-1],
        )

    @classmethod
    def last_saved(cls, project: Project) -> "Precedents":
        """As the last run left them. The store has them too, but only a run may open it."""
        try:
            return cls.model_validate_json((project.private / _COPY).read_bytes())
        except (OSError, ValidationError):
            return cls.of([])

    def save(self, project: Project) -> None:
        path, text = project.private / _COPY, self.model_dump_json(exclude_defaults=True)
        if not path.exists() or path.read_bytes() != text.encode():
            write_atomically(path, text)

    def params(self, file_name: str, settings: Settings, delivered_at: datetime) -> LogParams:
        return LogParams(
            file_name=file_name,
            source=source_for(file_name, settings),
            timezone=settings.timezone,
            limits=settings.intake,
            delivered_at=delivered_at,
            known_date_orders=self.date_orders,
            languages=header_languages() if settings.intake.infer else (),
            confirmed=[source for source in settings.source if source.confirmed],
            earlier=self.readings,
        )


def _distinct(readings: Iterable[Reading]) -> list[Reading]:
    found: dict[object, Reading] = {}
    for reading in readings:
        found.setdefault((reading.block_key, reading.infers, *sorted(reading.headers)), reading)
    return list(found.values())
