"""The words by which a log's headers and values are recognised, a file a language."""

import tomllib
from functools import cache
from importlib.resources import files

from wearline.schemas.header_words import Language


@cache
def header_languages() -> tuple[Language, ...]:
    """Every language, in the order of their names."""
    return tuple(
        Language(file.name.removesuffix(".toml"), **tomllib.loads(file.read_text(encoding="utf-8")))
        for file in sorted(files(__name__).iterdir(), key=lambda file: file.name)
        if file.name.endswith(".toml")
    )
