"""Keeps users' text inert in the places that would act on it."""

import re
from collections.abc import Iterable

# C0 and C1 controls drive a terminal; the bidirectional ones reorder what it shows.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_FORMULA_START = re.compile(r"\s*[=+\-@]|[\t\r]")


def plain(text: object, *, keep_lines: bool = False) -> str:
    """Text for a terminal: white space for line breaks and tabs, a visible code for the rest."""

    def shown(match: re.Match[str]) -> str:
        if match[0] == "\n" and keep_lines:
            return "\n"
        return " " if match[0] in "\t\r\n" else match[0].encode("unicode_escape").decode()

    return _CONTROLS.sub(shown, str(text))


def spreadsheet_text(text: str) -> str:
    """Text for a CSV cell, with an apostrophe where a spreadsheet would run it as a formula."""
    return "'" + text if _FORMULA_START.match(text) else text


def count_of(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def some_of(given: Iterable[object], most: int = 5) -> str:
    names = [str(name) for name in given]
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
