"""What `wearline inspect` says."""

from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Protocol

from wearline.schemas.errors import UnclearFileError, UnreadableFileError
from wearline.schemas.profiles.model import Profile
from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers
from wearline.transforms.messages.logs.reading import question_words
from wearline.transforms.messages.logs.rules import field_words

FREQUENT_TERMS = (
    "Frequent terms. To choose the components yourself, list such terms in\n"
    "registers/components.csv, under the headers asset_type, component and keywords:"
)


class _Sheet(Protocol):
    @property
    def form(self) -> str: ...
    @property
    def name(self) -> str | None: ...
    @property
    def header_row(self) -> int: ...


def about_file(name: str, sheet: _Sheet, profile: Profile | None) -> str:
    facts = [sheet.form, *([f'sheet "{sheet.name}"'] if sheet.name else [])]
    facts += [f"header in row {sheet.header_row}"] if sheet.header_row else []
    facts += [f"recognised as {profile.title}"] if profile else []
    return f"{name}: {'; '.join(facts)}."


def why(field: str, read_from: str, evidence: str, alternative: str | None) -> str:
    other = f" The next best reading is {alternative}." if alternative else ""
    return f" - {field_words(field).capitalize()}: {read_from}. {evidence}{other}"


def would_be_refused(error: UnreadableFileError) -> str:
    reason = question_words(error) if isinstance(error, UnclearFileError) else error
    return f"As things stand, a run would refuse this file. {reason}"


def row_counts(loaded: int, ignored: int, quarantined: int) -> str:
    return (
        f"{count_of(loaded + ignored + quarantined, 'row')}: {loaded:,} read (duplicates among "
        f"them are found by a run), {ignored:,} ignored, {quarantined:,} quarantined."
    )


def outline(
    assets: int,
    period: tuple[datetime, datetime],
    rows_by_kind: Mapping[str, int],
    stopped_hours: float | None,
) -> str:
    kinds = ", ".join(f"{rows:,} {kind}" for kind, rows in rows_by_kind.items())
    stopped = (
        "No row says how long an asset was down."
        if stopped_hours is None
        else f"Their stops add up to {numbers.hours(stopped_hours)}."
    )
    return (
        f"They are about {count_of(assets, 'asset')}, from {period[0]:%Y-%m-%d} to "
        f"{period[1]:%Y-%m-%d}: {kinds}. {stopped}"
    )


def accepted(source: str, settings_file: Path, is_news: bool) -> str:
    if not is_news:
        return f'{settings_file} has this reading already, as the source "{source}".'
    return (
        f'The reading is saved in {settings_file}, as the source "{source}". The next '
        "`wearline run` uses it, for earlier files with these columns too."
    )
