"""One language's word lists, checked and spelt out."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from wearline.schemas.errors import UsageError
from wearline.schemas.terms import FAILURE_MODES, WORK_ACTIONS
from wearline.transforms.text.vocabulary import spell_out

# Lists of actions that are finer than `work_action`, as they tell more about the kind of work.
FINER_ACTIONS = {"calibrate": "adjust", "lubricate": "service", "diagnose": "inspect"}
GRAMMAR = (
    *("planned", "upkeep", "interval", "unplanned", "alarm", "reset", "no_fault", "open"),
    *("negation", "not", "cannot", "negation_after", "hedge", "needed", "sought", "new", "entire"),
    *("preposition", "conjunction", "pause", "filler", "ordinary"),
)
_ACTIONS = (*WORK_ACTIONS, *FINER_ACTIONS)
# Each table with the keys that it allows; None allows any.
_TABLES: dict[str, tuple[str, ...] | None] = {
    **dict.fromkeys(("parts", "common_parts", "substances", "qualifiers", "wholes")),
    **dict.fromkeys(("names", "same", "shorthand", "positions")),
    **dict.fromkeys(("actions", "verbs_or_names"), _ACTIONS),
    **dict.fromkeys(("faults", "vague_faults", "wear", "not_doing"), FAILURE_MODES),
    "electrical": ("words", "systems"),
    "grammar": GRAMMAR,
}
_SWITCHES = ("head_first", "compounds")


@dataclass(frozen=True)
class WordLists:
    language: str
    tables: Mapping[str, Mapping[str, tuple[str, ...]]]
    head_first: bool = False
    """A name starts with the part itself, as in "joint de pompe"."""
    compounds: bool = False
    """Names are written as one word, as in "Pumpendichtung"."""

    def entries(self, table: str) -> Iterator[tuple[str, str]]:
        """Each phrase of a table, after its key."""
        for key, phrases in self.tables.get(table, {}).items():
            for phrase in phrases:
                yield key, phrase


def read_word_lists(language: str, content: Mapping[str, Any], file: str) -> WordLists:
    """`content` is a parsed TOML file. A list is an array, or one text with commas."""
    tables = {}
    for name, table in content.items():
        _require_known(name, (*_TABLES, *_SWITCHES), file)
        if name in _SWITCHES:
            continue
        if not isinstance(table, dict):
            raise UsageError(f"In {file}, `{name}` must be a table. Start it with [orders.{name}].")
        for key in table if _TABLES[name] else ():
            _require_known(key, _TABLES[name] or (), file)
        tables[name] = {key: _phrases(value, key, file) for key, value in table.items()}
    return WordLists(language, tables, *(content.get(name) is True for name in _SWITCHES))


def _require_known(name: str, allowed: tuple[str, ...], file: str) -> None:
    if name not in allowed:
        close = get_close_matches(name, allowed, n=1)
        advice = f"Did you mean `{close[0]}`?" if close else f"Use one of: {', '.join(allowed)}."
        raise UsageError(f"{file} has a list `{name}` that Wearline does not know. {advice}")


def _phrases(value: object, key: str, file: str) -> tuple[str, ...]:
    patterns = value.split(",") if isinstance(value, str) else value
    if not isinstance(patterns, list) or not all(isinstance(each, str) for each in patterns):
        raise UsageError(f'In {file}, `{key}` must be a list of phrases: {key} = ["..."].')
    spelt = (
        phrase
        for pattern in patterns
        for phrase in (spell_out(pattern, file) if "|" in pattern or "(" in pattern else [pattern])
    )
    return tuple(filter(None, (" ".join(phrase.lower().split()) for phrase in spelt)))
