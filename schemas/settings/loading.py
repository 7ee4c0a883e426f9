"""Reads `wearline.toml`, and words its faults for the person who wrote it."""

import codecs
import re
import tomllib
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from wearline.schemas.errors import UsageError
from wearline.schemas.events import LOG_FIELDS
from wearline.schemas.secrets import HIDDEN, may_hold_a_secret
from wearline.schemas.settings import Settings


def read_settings(path: Path) -> Settings:
    if not (path.exists() or path.is_symlink()):  # A link to a lost share is no empty file.
        return Settings()
    content = read_toml(path)
    try:
        return Settings.model_validate(content)
    except ValidationError as error:
        # The last kinds of fault in a list only echo the first, and a misspelt key explains a
        # missing one.
        fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        raise UsageError(f"{path.name}: {_describe(fault, content)}") from None


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        number = re.search(r"line (\d+)", str(error))
        lines = text.split("\n")
        text = lines[int(number[1]) - 1].strip() if number else ""
        line = f" The line reads: {text}" if text and not may_hold_a_secret(text) else ""
        raise UsageError(
            f"{path.name} is not valid TOML: {error}. Put text in straight double quotes (single "
            f"ones if it holds a backslash), and give each key once.{line}"
        ) from None


def read_text(path: Path) -> str:
    """A hand-written file as any editor saves it: UTF-8, or UTF-16 with its mark."""
    try:
        content = path.read_bytes()
        is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = content.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise UsageError(
            f"{path.name}, line {line}: the text is not UTF-8. Save the file again as UTF-8."
        ) from None
    except OSError as error:
        raise UsageError(f"{path} cannot be read: {error.strerror}.") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def sections_in(annotation: Any) -> Iterator[type[BaseModel]]:
    """The settings classes inside a field's type, such as `Source` in `tuple[Source, ...]`."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from sections_in(argument)


def _describe(fault: ErrorDetails, content: dict[str, Any]) -> str:
    location = fault["loc"]
    key = _spell_key(location, content, is_missing=fault["type"] == "missing")
    if fault["type"] == "extra_forbidden":
        return f"{key} is not a setting. {_suggest_key(location)}"
    if fault["type"] == "missing":
        return f"{key} is missing. Add it."
    if fault["type"] == "value_error":
        message = fault["msg"].removeprefix("Value error, ")
        return f"{key + ': ' if key else ''}{message}{'' if message.endswith('?') else '.'}"
    given = HIDDEN if may_hold_a_secret(f"{key}={fault['input']}") else fault["input"]
    if fault["type"] in ("tuple_type", "list_type"):
        if isinstance(fault["input"], dict):
            return f"{key} may repeat, so it needs double brackets: [[{location[-1]}]]."
        return f'{key} must be a list, such as ["{given}"].'
    if fault["type"] in ("model_type", "dict_type"):
        return f"{key} must be a section, written [{location[-1]}] with its keys below."
    return f"{key} is {given!r}, but {fault['msg'].replace('Input', 'it', 1)}."


def _spell_key(location: Sequence[int | str], content: Any, *, is_missing: bool) -> str:
    """The path as the file has it, without the names that pydantic gives to union members."""
    key = ""
    for part in location:
        if isinstance(part, int) and isinstance(content, list):
            content = content[part]
            name = content.get("name") if isinstance(content, dict) else None
            key += f'["{name}"]' if name else f"[{part + 1}]"
        elif isinstance(content, dict) and part in content:
            content = content[part]
            key += f".{part}"
    return (f"{key}.{location[-1]}" if is_missing else key).removeprefix(".")


def _suggest_key(location: Sequence[int | str]) -> str:
    sections: list[type[BaseModel]] = [Settings]
    for part in location[:-1]:
        fields = [s.model_fields[str(part)] for s in sections if part in s.model_fields]
        sections = [s for field in fields for s in sections_in(field.annotation)] or sections
    known = sorted({name for section in sections for name in section.model_fields})
    key = str(location[-1])
    if len(location) > 1 and key in Settings.model_fields:
        return f"Move {key} to the top of the file, above the first [section]."
    if location[0] == "source" and key in LOG_FIELDS.names:
        return "It belongs under [source.columns]."
    if close := get_close_matches(key.lower(), known, n=1):
        return f"Did you mean {close[0]}?"
    for name, field in Settings.model_fields.items():
        if any(key in section.model_fields for section in sections_in(field.annotation)):
            return f"It belongs in the {name} section."
    return f"The keys here are: {', '.join(known)}."
