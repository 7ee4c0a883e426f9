"""Lists the public interface. `python -m tests.interface` adds today's to the released list."""

import inspect
from dataclasses import fields, is_dataclass
from pathlib import Path

import typer.main

import wearline
from wearline.cli import app
from wearline.dbt_like_sql.catalogue import our_marts
from wearline.schemas.registers import registers
from wearline.schemas.settings.reference import settings_reference

RELEASED = Path(__file__).parent / "released" / "interface.txt"


def interface():
    """Each promised thing with its parts, such as `mart outages` with its typed columns."""
    found = {}
    for name, command in typer.main.get_command(app).commands.items():
        flags = (flag for param in command.params for flag in param.opts if flag.startswith("-"))
        found[f"command {name}"] = set(flags)
    for section in settings_reference():
        found[f"settings {section.header or '[]'}"] = {key.name for key in section.keys}
    for name, register in registers().items():
        found[f"register {name}"] = set(register.columns)
    for mart in our_marts():
        found[f"mart {mart.name}"] = {f"{c.name}:{c.sql_type}" for c in mart.columns}
    for name in wearline.__all__:
        found[f"api {name}"] = _parts(getattr(wearline, name))
    return found


def _parts(member):
    if is_dataclass(member):
        return {field.name for field in fields(member)}
    if inspect.isclass(member):
        return set(getattr(member, "model_fields", ()))
    return {
        parameter.name if parameter.kind is parameter.KEYWORD_ONLY else f"{place}:{parameter.name}"
        for place, parameter in enumerate(inspect.signature(member).parameters.values())
    }


def released():
    lines = RELEASED.read_text(encoding="utf-8").splitlines() if RELEASED.exists() else []
    return {name: set(parts.split()) for name, _, parts in (line.partition(" =") for line in lines)}


if __name__ == "__main__":
    both = released()
    for name, parts in interface().items():
        both[name] = both.get(name, set()) | parts
    text = "".join(" ".join([name, "=", *sorted(both[name])]) + "\n" for name in sorted(both))
    RELEASED.write_text(text, encoding="utf-8")
