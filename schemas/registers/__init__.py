"""The definitions of the optional tables in `registers/`, read from a TOML file each.

`keys` must be filled, and `unique` (by default the keys) may not repeat. A column of type `range`
holds a number, or two such as "2-4". Registers are read and listed in the order of `order`.
"""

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
    order: int
    note: str
    keys: tuple[str, ...]
    unique: tuple[str, ...]
    columns: dict[str, RegisterColumn]


@cache
def registers() -> dict[str, Register]:
    found = []
    for path in Path(__file__).parent.glob("*.toml"):
        definition = tomllib.loads(path.read_text(encoding="utf-8"))
        found.append(Register(name=path.stem, **{"unique": definition["keys"], **definition}))
    return {register.name: register for register in sorted(found, key=lambda each: each.order)}
