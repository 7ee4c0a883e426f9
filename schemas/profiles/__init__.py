"""What Wearline knows about other systems' exports, kept as TOML beside this file."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any


def profile_names() -> list[str]:
    """The built-in export profiles."""
    folder = files(__name__) / "exports"
    return sorted(f.name.removesuffix(".toml") for f in folder.iterdir() if f.name.endswith("toml"))


@cache
def load_data(name: str) -> dict[str, Any]:
    """One TOML file of this package, such as `synonyms` or `exports/maximo`."""
    return tomllib.loads(files(__name__).joinpath(f"{name}.toml").read_text(encoding="utf-8"))
