"""The `[[source]]` blocks."""

import re
from collections.abc import Collection, Iterable
from datetime import date, datetime
from difflib import get_close_matches
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from wearline.schemas.events import MAPPED_FIELDS, STATUSES
from wearline.schemas.profiles import profile_names
from wearline.schemas.settings.base import Section, TimeZoneName
from wearline.schemas.settings.database import DatabaseKeys
from wearline.schemas.terms import KINDS, OUTAGE_MODES

DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal[".", ","]
DurationUnit = Literal["seconds", "minutes", "hours", "days"]


def _as_texts(value: Any) -> Any:
    """Let one value stand for a list of one, and a numeric code go unquoted."""
    values = value if isinstance(value, list | tuple) else [value]
    return [str(item) if isinstance(item, int) else item for item in values]


Texts = Annotated[list[str], BeforeValidator(_as_texts)]


def _require_known(names: Iterable[str], known: Collection[str], what: str) -> None:
    for name in names:
        if name not in known:
            close = get_close_matches(name.lower(), known, n=1)
            advice = f'did you mean "{close[0]}"?' if close else f"use one of {', '.join(known)}"
            raise ValueError(f'"{name}" is not {what}; {advice}')


def _with_one_meaning_each(meanings: dict[str, list[str]]) -> dict[str, list[str]]:
    seen: dict[str, str] = {}
    for meaning, values in meanings.items():
        for value in values:
            if seen.setdefault(value.casefold(), meaning) != meaning:
                raise ValueError(
                    f'"{value}" is under both {seen[value.casefold()]} and {meaning}; keep one'
                )
    return meanings


class ColumnRule(Section):
    """Where a field's value comes from. Exactly one key is given."""

    join: Texts | None = None
    """These columns together: a date then a time, numbers summed, or text joined."""
    first: list[Texts] | None = None
    """The first of these columns that is filled. An inner list joins columns."""
    heading: Texts | None = None
    """The header of the first of these columns that is filled."""
    constant: str | None = None
    """This value in every row."""
    file_name: str | None = None
    """A regular expression on the file's name; its first group, or the whole match."""
    sheet_name: str | None = None
    """The same, on the name of the workbook's sheet."""
    preamble: str | None = None
    """What follows this label in the lines above the header, as in `Turbine: T07`."""
    title: str | None = None
    """A regular expression on the lines above the header; its first group, or the whole match."""
    filled: str | None = None
    """`yes` where this column is filled, and `no` where it is blank."""
    year_month_day: Texts | None = Field(default=None, min_length=3, max_length=4)
    """The columns of the year, the month and the day. A fourth holds the time of day."""
    end_less_duration: Literal[True] | None = None
    """For `started_at` alone: the start is the end less the duration."""

    @model_validator(mode="before")
    @classmethod
    def _expand_short_forms(cls, value: Any) -> Any:
        if isinstance(value, str | list | tuple):
            return {"join": value or []}
        if not isinstance(value, dict | cls):
            raise ValueError("give a column's name in quotes, or [] to leave the field empty")
        if isinstance(value, dict) and isinstance(value.get("constant"), int | float):
            return {**value, "constant": str(value["constant"])}
        return value

    @model_validator(mode="after")
    def _has_one_key(self) -> Self:
        if sum(value is not None for _, value in self) != 1:
            raise ValueError(f"give exactly one of {', '.join(type(self).model_fields)}")
        return self

    @field_validator("file_name", "sheet_name", "title")
    @classmethod
    def _compiles(cls, pattern: str | None) -> str | None:
        try:
            re.compile(pattern or "")
        except re.error as error:
            raise ValueError(
                f"this is not a regular expression ({error}); write one such as 'log-(.+)[.]csv'"
            ) from None
        return pattern

    @property
    def headers(self) -> list[str]:
        """Every column that the rule names."""
        groups = self.first or [self.join or self.heading or self.year_month_day or []]
        return [self.filled] if self.filled else [name for group in groups for name in group]


class Source(DatabaseKeys):
    """One kind of log, and how to read it."""

    name: str = Field(min_length=1)
    """Names the source in the warehouse. Events are matched across files of one source."""
    files: Texts = Field(default=["*"])
    """File names that belong to it, with `*` and `?`; one or a list. The first match wins."""
    confirmed: bool = False
    """No column is inferred. The block also takes any other file that has all its columns."""
    profile: str | None = None
    """A built-in profile to start from, or `none`. Default: the one that the headers show."""
    sheets: Texts = Field(default=[])
    """Sheets to read from a workbook, with `*` and `?`. Default: all that hold the log."""
    encoding: str | None = None
    """Encoding of text files that are not Unicode, such as `cp1250`."""
    timezone: TimeZoneName | None = None
    """Time zone of times without an offset, if not the project's."""
    date_order: DateOrder | None = None
    """Order of day, month and year in dates such as 01/02/2024, where a file does not show it."""
    decimal: DecimalMark | None = None
    """The decimal mark in numbers such as 1,234, where a file does not show it."""
    duration_unit: DurationUnit | None = None
    """Unit of bare numbers in the column mapped to `duration_hours`."""
    blank_end: Literal["down", "unknown"] | None = None
    """What a blank end means: the asset is still `down` (the default), or the end is `unknown`."""
    only_downtime: bool = False
    """Ignore rows whose duration is blank or zero, as on a sheet with a row for every shift."""
    fill_down: Texts = Field(default=[])
    """Columns in which a blank cell repeats the cell above it, as merged cells do."""
    lookalike_rows: Literal["versions", "separate"] | None = None
    """Rows of one file with no id and the same asset, start and text are `versions` of one event
    (the default), or `separate` events if any other cell differs."""
    observed_from: datetime | date | None = None
    """When the log began, if before its first event."""
    alarm_feed: bool = False
    """Every row is an automatic alarm."""
    columns: dict[str, ColumnRule] = Field(default={})
    """For each log field: its column, a list of columns to join, a rule, or `[]` for none."""
    kinds: dict[str, Texts] = Field(default={})
    """For each kind, and `ignore`, the values of the `kind` column. The rest are corrective."""
    statuses: dict[str, Texts] = Field(default={})
    """For `done`, `open`, `requested`, `not_begun` and `cancelled`, the values of `status`."""
    keep: dict[str, Texts] = Field(default={})
    """For a column, the only values whose rows are read. `*` is a wildcard; `""` is a blank."""
    ignore: dict[str, Texts] = Field(default={})
    """For a column, the values whose rows are ignored."""
    codes: dict[str, Texts] = Field(default={})
    """For each outage mode, the values of the `code` column that mean it."""

    @field_validator("columns", "kinds", "statuses", "keep", "ignore", "codes", mode="before")
    @classmethod
    def _no_stray_settings(cls, table: Any) -> Any:
        """In TOML, a key added at the end of a block falls into the block's last table."""
        for key in ("date_order", "duration_unit", "observed_from", "alarm_feed", "timezone"):
            if isinstance(table, dict) and key in table:
                raise ValueError(f"{key} is in the wrong place; move it up, just under [[source]]")
        return table

    @field_validator("profile")
    @classmethod
    def _known_profile(cls, name: str | None) -> str | None:
        _require_known([name] if name else [], [*profile_names(), "none"], "a profile")
        return name

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except (LookupError, ValueError):
            raise ValueError(f'"{name}" is not an encoding; use a name such as "cp1252"') from None
        return name

    @field_validator("columns")
    @classmethod
    def _known_fields(cls, columns: dict[str, ColumnRule]) -> dict[str, ColumnRule]:
        for key, rule in columns.items():
            if key not in MAPPED_FIELDS and rule.join and rule.join[0] in MAPPED_FIELDS:
                raise ValueError(f'the field comes first: write {rule.join[0]} = "{key}"')
            if rule.end_less_duration and key != "started_at":
                raise ValueError(f"end_less_duration gives started_at, not {key}")
        _require_known(columns, MAPPED_FIELDS, "a log field")
        return columns

    @field_validator("kinds")
    @classmethod
    def _known_kinds(cls, kinds: dict[str, list[str]]) -> dict[str, list[str]]:
        _require_known(kinds, [*KINDS, "ignore"], "a kind")
        return _with_one_meaning_each(kinds)

    @field_validator("statuses")
    @classmethod
    def _known_statuses(cls, statuses: dict[str, list[str]]) -> dict[str, list[str]]:
        _require_known(statuses, STATUSES, "a status")
        return _with_one_meaning_each(statuses)

    @field_validator("codes")
    @classmethod
    def _known_modes(cls, codes: dict[str, list[str]]) -> dict[str, list[str]]:
        _require_known(codes, OUTAGE_MODES, "an outage mode")
        return codes
