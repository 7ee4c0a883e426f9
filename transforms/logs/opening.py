"""Opens a log, and settles which block and which reading it is read by."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path

from wearline.schemas.errors import UnreadableFileError
from wearline.schemas.header_words import Language
from wearline.schemas.settings import Settings
from wearline.schemas.settings.database import pulled_source
from wearline.schemas.settings.intake import IntakeSettings
from wearline.schemas.settings.source import Source
from wearline.transforms.logs.formats.files import open_sheets
from wearline.transforms.logs.formats.sheets import Sheet
from wearline.transforms.logs.inference.candidates import NO_COLUMN
from wearline.transforms.logs.inference.earlier_readings import (
    Settled,
    confirmed_reading,
    same_identity,
    settle_reading,
)
from wearline.transforms.logs.inference.header_rows import with_like_headers, with_whole_header
from wearline.transforms.logs.inference.inferring import plain_reading
from wearline.transforms.logs.inference.lexicon import likeliest_code_page
from wearline.transforms.logs.inference.readings import Reading, block_key
from wearline.transforms.logs.inference.sheets import are_alike
from wearline.transforms.logs.mapping.columns import expected_headers
from wearline.transforms.messages.logs.reading import ColumnsChanged


@dataclass(frozen=True)
class LogParams:
    """All that a reading depends on besides the file's bytes."""

    file_name: str
    source: Source | None
    timezone: str
    limits: IntakeSettings
    delivered_at: datetime
    known_date_orders: Mapping[str, str] = field(default_factory=dict)
    languages: Sequence[Language] = ()
    """With none, nothing is inferred."""
    confirmed: Sequence[Source] = ()
    earlier: Sequence[Reading] = ()
    """How the project's files were read. This file's own comes first."""
    predates_inference: bool = False

    @property
    def encoding(self) -> str | None:
        return self.source.encoding if self.source else None


def source_for(file_name: str, settings: Settings) -> Source | None:
    """The first source with a `files` pattern for the name, or for its path within the inbox."""
    if pulled := pulled_source(file_name):
        return next((source for source in settings.source if source.name == pulled), None)
    path = file_name.replace("\\", "/").casefold()
    names = (path, path.rpartition("/")[2])
    for source in settings.source:
        patterns = [pattern.casefold().removeprefix("inbox/") for pattern in source.files]
        if any(name == p or fnmatchcase(name, p) for name in names for p in patterns):
            return source
    return None


def open_log(path: Path, params: LogParams) -> tuple[list[Sheet], Settled]:
    """Raises UnreadableFileError if the file is no log, and UnclearFileError if it may be two."""
    block = params.source
    if not params.languages:
        return _as_before_inference(path, params)
    sheets = None
    if params.confirmed:
        sheets = open_with_vocabulary(path, params)
        if settled := by_confirmed_block(sheets, block, params):
            return sheets, settled
    if block and block.confirmed:  # It has the block's name, but not its columns.
        block = None
    kept = [r for r in params.earlier if not r.infers and r.block_key == block_key(block)]
    if params.predates_inference or kept:
        try:
            old_sheets, old = _as_before_inference(path, params)
        except UnreadableFileError:
            if params.predates_inference:
                raise
        else:
            alike = [r for r in kept if block or are_alike(r.headers, old.reading.headers)]
            if params.predates_inference:
                return old_sheets, old
            if alike and old.reading.fields:
                return old_sheets, _matching(old, alike[-1])
    sheets = sheets or open_with_vocabulary(path, params)
    return sheets, by_open_block(sheets, block, params)


def by_confirmed_block(
    sheets: Sequence[Sheet], block: Source | None, params: LogParams
) -> Settled | None:
    return confirmed_reading(
        sheets, block, params.file_name, params.confirmed, params.earlier, params.languages
    )


def by_open_block(sheets: Sequence[Sheet], block: Source | None, params: LogParams) -> Settled:
    """With no block, or one that is not confirmed. The rest is inferred, unless that is off."""
    if not params.languages:
        return Settled(block, plain_reading(sheets, block, params.file_name, infers=False))
    return settle_reading(sheets, block, params.file_name, params.earlier, params.languages)


def _as_before_inference(path: Path, params: LogParams) -> tuple[list[Sheet], Settled]:
    block = params.source
    sheets = open_sheets(path, expected_headers([block]), params.limits, params.encoding)
    return sheets, by_open_block(sheets, block, replace(params, languages=()))


def _matching(settled: Settled, first: Reading) -> Settled:
    """Less the new columns that would make the known events look new."""
    reading = settled.reading
    read = [field for field in reading.fields if field.basis == "header"]
    new = [field for field in read if field.field in same_identity(first)]
    inferred = reading.inferred.model_copy(update={"columns": {f.field: NO_COLUMN for f in new}})
    fields = [field for field in reading.fields if field not in new]
    reading = reading.model_copy(update={"inferred": inferred, "fields": fields})
    change = ColumnsChanged((), (), tuple(field.read_from for field in new)) if new else None
    return Settled(settled.block, reading, change)


def open_with_vocabulary(path: Path, params: LogParams) -> list[Sheet]:
    """The file's sheets, with their code page and header rows found by the words in them."""
    block, languages = params.source, params.languages
    expected = expected_headers([block, *params.confirmed])
    code_page_of = partial(likeliest_code_page, languages=languages)
    sheets = open_sheets(path, expected, params.limits, params.encoding, code_page_of)
    named = {h for rule in block.columns.values() for h in rule.headers} if block else set()
    return with_like_headers([with_whole_header(s, named, languages) for s in sheets], languages)
