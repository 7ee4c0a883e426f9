"""A user's corrections to a reading, each written as `key=value`."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from pydantic import ValidationError

from wearline.schemas.errors import UsageError
from wearline.schemas.events import MAPPED_FIELDS
from wearline.schemas.settings.source import Source
from wearline.transforms.logs.inference.readings import SETTING_OF_FIELD

_OF_VALUES = ("kinds", "statuses", "keep", "ignore")
_SETTINGS = (
    *("name", "files", "profile", "sheets", "encoding", "timezone", "date_order", "decimal"),
    *("duration_unit", "blank_end", "only_downtime", "fill_down", "lookalike_rows"),
)


@dataclass(frozen=True)
class ReadingChange:
    """`part` is the "preventive" of `kinds.preventive`, or the column of `ignore.Status`."""

    key: str
    part: str
    value: Any

    @property
    def is_about_values(self) -> bool:
        return self.key in ("kinds", "statuses")


def parse_change(text: str) -> ReadingChange:
    name, equals, value = text.partition("=")
    key, _, part = name.strip().removeprefix("columns.").partition(".")
    known = [*MAPPED_FIELDS, *_SETTINGS, *_OF_VALUES]
    if not equals or key not in known or bool(part) != (key in _OF_VALUES):
        close = get_close_matches(key, set(known) - {key}, n=1) if key not in known else []
        raise UsageError(
            f'"{text}" is not a change that --set takes. '
            + (f'Did you mean "{close[0]}"? ' if close else "")
            + "Write a field and its column, as in asset_id=Machine; a setting, as in "
            "date_order=dmy; or the meaning of a value, as in kinds.preventive=PM02."
        )
    return ReadingChange(key, part, _value_of(value.strip()))


def _value_of(text: str) -> Any:
    """A list or a rule is written as in wearline.toml. Anything else stands for itself."""
    try:
        return tomllib.loads(f"v = {text}")["v"] if text.startswith(("[", "{", '"')) else text
    except tomllib.TOMLDecodeError:
        return text


def changed(source: Source, changes: Sequence[ReadingChange]) -> Source:
    """Raises UsageError if a value is not one that its key takes."""
    block = source.model_dump(exclude_defaults=True)
    for change in sorted(changes, key=lambda change: change.key not in MAPPED_FIELDS):
        if change.key in MAPPED_FIELDS:
            block.setdefault("columns", {})[change.key] = change.value or []
            block.pop(SETTING_OF_FIELD.get(change.key, ""), None)
        elif change.key in _OF_VALUES:
            _list_under(block.setdefault(change.key, {}), change)
        else:
            block[change.key] = change.value
    try:
        return Source(**block)
    except ValidationError as error:
        fault = error.errors()[0]
        where, why = ".".join(map(str, fault["loc"])), fault["msg"].removeprefix("Value error, ")
        raise UsageError(f"The change to {where} cannot be made: {why}.") from None


def _list_under(table: dict[str, list[str]], change: ReadingChange) -> None:
    values = [str(v) for v in (change.value if isinstance(change.value, list) else [change.value])]
    moved = {value.casefold() for value in values}
    for name in list(table) if change.is_about_values else table.keys() & {change.part}:
        table[name] = [value for value in table[name] if value.casefold() not in moved]
    table[change.part] = [*table.get(change.part, []), *values]
