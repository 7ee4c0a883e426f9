"""The definitions of the registers, read from `registers.toml`."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Literal

from wearline.schemas.settings.base import Section


class RegisterColumn(Section):
    """`above` and `below` are strict bounds; `least` and `most` are not."""

    type: Literal["text", "number", "whole", "time", "flag", "choice", "range"]
    note: str
    synonyms: tuple[str, ...] = ()
    choices: tuple[str, ...] = ()
    above: float | None = None
    least: float | None = None
    most: float | None = None
    below: float | None = None


class Register(Section):
    name: str
    note: str
    keys: tuple[str, ...]
    unique: tuple[str, ...]
    columns: dict[str, RegisterColumn]


@cache
def registers() -> dict[str, Register]:
    definitions = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return {
        name: Register(name=name, **{"unique": definition["keys"], **definition})
        for name, definition in definitions.items()
    }
