"""How a file was read, in the form that is kept with its delivery and given to later files."""

import hashlib
from typing import Literal

from pydantic import Field

from wearline.schemas.notes import Note
from wearline.schemas.settings.base import Section
from wearline.schemas.settings.database import DatabaseKeys
from wearline.schemas.settings.source import ColumnRule, DateOrder, Source

Basis = Literal["setting", "profile", "header", "inferred"]

# These are applied after reading, so a change to one needs no file read again.
NOT_FOR_READING = {"observed_from", "alarm_feed", "codes", *DatabaseKeys.model_fields}
SETTING_OF_FIELD = {"kind": "kinds", "status": "statuses", "duration_hours": "duration_unit"}
"""What says how a field's cells are understood. It does not hold for another column's."""


class FieldReading(Section):
    """A row of the `readings` mart."""

    field: str
    read_from: str
    basis: Basis
    evidence: str
    alternative: str | None = None


class Reading(Section):
    """All that inference decided about one layout of columns."""

    headers: list[str]
    block_key: str
    """Of the `[[source]]` block that it was made under. It holds only as long as that does."""
    inferred: Source
    """What inference adds to the block, under the source's name."""
    infers: bool = True
    """False for a file that is read by settings, profiles and usual headers alone."""
    rules: dict[str, ColumnRule] = Field(default={})
    """Every field's rule that no profile gives."""
    some_assets: list[str] = Field(default=[])
    """The commonest, if the rows have ids. They tell whether another layout is of the same log."""
    languages: list[str] = Field(default=[])
    upkeep: str | None = None
    """The kind that a bare "maintenance" stands for."""
    date_order: DateOrder | None = None
    """To fall back on, if neither the file nor its source proves one."""
    date_order_evidence: str = ""
    fields: list[FieldReading] = Field(default=[])
    least_sure: str = ""
    """Of the main fields that were inferred, the one with the least evidence."""
    doubts: list[Note] = Field(default=[])
    """The least sure comes first."""

    @property
    def is_unconfirmed(self) -> bool:
        return any(field.basis == "inferred" for field in self.fields)

    def applied_to(self, block: Source | None) -> Source:
        return self.inferred if block is None else completed(block, self.inferred)


def completed(block: Source, inferred: Source) -> Source:
    """The block, with what it leaves open filled in."""
    own = {key: getattr(block, key) for key in block.model_dump(exclude_defaults=True)}
    columns = {**inferred.columns, **block.columns}
    ignore = {**inferred.ignore, **block.ignore}
    return inferred.model_copy(update=own | {"columns": columns, "ignore": ignore})


def block_key(block: Source | None) -> str:
    text = (
        block.model_dump_json(exclude=NOT_FOR_READING | {"files"}, exclude_defaults=True)
        if block
        else ""
    )
    return hashlib.sha256(text.encode()).hexdigest()[:16]
