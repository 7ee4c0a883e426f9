"""The shape of a language's words for the headers and values of a log."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True, eq=False)
class Language:
    """Both tables give, for each meaning, its words between spaces."""

    name: str
    code_pages: Sequence[str]
    headers: Mapping[str, str]
    values: Mapping[str, str]
