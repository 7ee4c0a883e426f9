"""Writing a source as the `[[source]]` block that gives it back."""

import json
import re
import tomllib
from collections.abc import Mapping
from datetime import date
from typing import Any

import tomlkit
from tomlkit.items import AoT, Table

from wearline.schemas.events import MAPPED_FIELDS
from wearline.schemas.settings.database import DatabaseKeys
from wearline.schemas.settings.source import ColumnRule, Source

# A default that the user wrote out stays. So do the keys that no reading changes.
_KEPT_AS_WRITTEN = {"files", "observed_from", "alarm_feed", *DatabaseKeys.model_fields}


def source_block(source: Source) -> str:
    """TOML to paste."""
    settings = source.model_dump(exclude_defaults=True, exclude={"columns"})
    tables = {key: value for key, value in settings.items() if isinstance(value, dict)}
    lines = ["[[source]]"]
    for key, value in settings.items():
        if key not in tables:
            lines.append(f"{key} = {toml_value(_one_or_list(value))}")
    if source.columns:
        lines.append("[source.columns]")
    for field in sorted(source.columns, key=MAPPED_FIELDS.index):
        lines.append(f"{field} = {rule_text(source.columns[field])}")
    for name, table in tables.items():
        lines.append(f"[source.{name}]")
        lines += [f"{_key(key)} = {toml_value(values)}" for key, values in table.items()]
    return "\n".join(lines)


def with_source(settings_text: str, source: Source) -> str:
    """The settings with this block added, or put in place of the one with its name.

    A line whose value stays the same is not touched, so it keeps its comment.
    """
    block = source_block(source)
    document = tomlkit.parse(settings_text)
    blocks = document.get("source", [])
    present = next((each for each in blocks if each.get("name") == source.name), None)
    if present is not None:
        _update(present, tomlkit.parse(block)["source"][0])
        return tomlkit.dumps(document)
    if "source" in document and not isinstance(blocks, AoT):  # source = [{...}]
        blocks.append(tomllib.loads(block)["source"][0])
        return tomlkit.dumps(document)
    return f"{settings_text.rstrip()}\n\n{block}\n".lstrip("\n")


def _update(table: Any, wanted: Any) -> None:
    for key in [key for key in table if key not in wanted and key not in _KEPT_AS_WRITTEN]:
        del table[key]
    for key, value in wanted.items():
        if key in table and key in DatabaseKeys.model_fields:
            continue
        if isinstance(value, Table) and isinstance(table.get(key), Mapping):
            _update(table[key], value)
        elif key not in table or _one_or_list(table[key]) != _one_or_list(value):
            table[key] = value


def change_text(field: str, rule: ColumnRule | None) -> str:
    """What `--set` takes to give a field this rule, or no column."""
    if rule is None or rule.join == []:
        return f"{field}=[]"
    is_plain = rule.join and len(rule.join) == 1 and not rule.join[0].startswith(("[", "{", '"'))
    return f"{field}={rule.headers[0] if is_plain else rule_text(rule)}"


def rule_text(rule: ColumnRule) -> str:
    """The rule in its shortest TOML form."""
    if rule.join is not None:
        return toml_value(_one_or_list(rule.join))
    ((key, value),) = rule.model_dump(exclude_none=True).items()
    if rule.first:
        value = [_one_or_list(group) for group in rule.first]
    return f"{{ {key} = {toml_value(value)} }}"


def toml_value(value: Any) -> str:
    """A string, flag, date or list, with nothing in it that a terminal would act on."""
    if isinstance(value, list):
        return f"[{', '.join(map(toml_value, value))}]"
    if isinstance(value, date):
        return value.isoformat()
    text = json.dumps(value, ensure_ascii=False)
    return "".join(char if char.isprintable() else f"\\U{ord(char):08X}" for char in text)


def _one_or_list(value: Any) -> Any:
    return value[0] if isinstance(value, list) and len(value) == 1 else value


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else toml_value(name)
