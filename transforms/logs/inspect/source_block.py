"""Writing a source as the `[[source]]` block that gives it back."""

import json
import re
from collections.abc import Collection, Sequence
from datetime import date
from typing import Any

from wearline.schemas.events import LOG_FIELDS
from wearline.schemas.settings.source import ColumnRule, Source


def source_block(source: Source, guessed: Collection[str] = (), choices: Sequence[str] = ()) -> str:
    """TOML to paste. `guessed` fields are marked, and `choices` are lines left as comments."""
    settings = source.model_dump(exclude_defaults=True, exclude={"columns"})
    tables = {key: value for key, value in settings.items() if isinstance(value, dict)}
    lines = ["[[source]]"]
    for key, value in settings.items():
        if key not in tables:
            lines.append(f"{key} = {toml_value(_one_or_list(value))}")
    lines += [f"# {choice}" for choice in choices]
    if source.columns:
        lines.append("[source.columns]")
    for field in sorted(source.columns, key=LOG_FIELDS.names.index):
        rule = source.columns[field]
        remark = "  # guessed from its values: check it" * (field in guessed)
        lines.append(f"{field} = {rule_text(rule)}{remark}")
    for name, table in tables.items():
        lines.append(f"[source.{name}]")
        lines += [f"{_key(key)} = {toml_value(values)}" for key, values in table.items()]
    return "\n".join(lines)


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
