"""A log's own words for kinds and modes, brought to Wearline's."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache

from wearline.schemas.profiles import load_data
from wearline.schemas.terms import KINDS, LANE_MODES, OUTAGE_MODES
from wearline.transforms.logs.formats.headers import normalise_header

_MODES = {
    **{normalise_header(mode): mode for mode in OUTAGE_MODES},
    **{f"{lead}{n}": mode for n, mode in enumerate(LANE_MODES, 1) for lead in ("", "mode")},
    "resetok": "reset_okay",
}


_CORRECTIVE = re.compile(
    r"\b(?:corrective|break.?down|emergenc|fail|fault|repair|unplanned|unsched)"
)
_PLANNED = re.compile(r"\b(?:plan|sched|prevent|predict|routine|inspect|find|test|pm\b|no\b|non)")


@dataclass(frozen=True)
class ValueMeanings:
    """What a kind or a status means when no setting lists it, if its words tell."""

    kind: Callable[[str], str | None]
    status: Callable[[str], str | None]


def is_among(text: str, values: Sequence[str]) -> bool:
    """Whether the text is one of the values, in any case; `*` and `?` are wildcards."""
    text = " ".join(text.casefold().split())
    return any(
        fnmatchcase(text, " ".join(value.casefold().split()).replace("[", "[[]"))
        for value in values
    )


def listed_meaning(text: str, meanings: Mapping[str, Sequence[str]]) -> str | None:
    """The first meaning that lists the text."""
    return next((name for name, values in meanings.items() if is_among(text, values)), None)


@cache
def _usual_kinds() -> dict[str, str]:
    words = load_data("kinds")
    return {normalise_header(word): kind for kind in words for word in words[kind]}


def kind_of(
    text: str, own: Mapping[str, Sequence[str]], profile: Mapping[str, Sequence[str]]
) -> str | None:
    """The kind, or "ignore"; None for a value that nothing accounts for.

    Once a source lists its own kinds, the usual words for planned work no longer count. Nor does
    "other", which in a list of reasons is a failure like the rest.
    """
    if listed := listed_meaning(text, own) or listed_meaning(text, profile):
        return listed
    word, has_own = normalise_header(text), bool(own.keys() - {"ignore"})
    if word in KINDS and not (has_own and word == "other"):
        return word
    usual = _usual_kinds().get(word)
    if usual and (not has_own or usual in ("corrective", "ignore")):
        return usual
    text = text.casefold().replace("_", " ")
    return "corrective" if _CORRECTIVE.search(text) and not _PLANNED.search(text) else None


def mode_of(text: str) -> str | None:
    """The outage mode that a name or Lane's number stands for."""
    return _MODES.get(normalise_header(text.removesuffix(".0")))
