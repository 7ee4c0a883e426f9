"""The kind of work, the status or the yes or no that a value's words stand for."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from wearline.schemas.header_words import Language
from wearline.schemas.settings.source import Source
from wearline.transforms.logs.inference.lexicon import TableWords
from wearline.transforms.logs.inference.readings import Reading
from wearline.transforms.logs.inference.word_index import tokens_of
from wearline.transforms.logs.mapping.value_words import ValueMeanings

# In SAP's PM03, the PM is the module's name and says nothing of the work.
_ORDER_TYPE = re.compile(r"(?i)pm\d\d")


def value_meanings(
    reading: Reading, block: Source | None, languages: Sequence[Language]
) -> ValueMeanings | None:
    """For values that the reading does not list: those that only a later export has."""
    if not reading.infers:
        return None
    spoken = [language for language in languages if language.name in reading.languages]
    lexicon = (
        TableWords(spoken, ()) if spoken else TableWords.for_table(reading.headers, (), languages)
    )
    # Whoever lists the planned kinds by hand means that all the others are corrective.
    is_users = block is not None and bool(block.kinds) and not block.confirmed
    kind = partial(kind_in_words, lexicon, upkeep=reading.upkeep)
    return ValueMeanings((lambda _: None) if is_users else kind, partial(status_in_words, lexicon))


def _meanings(lexicon: TableWords, value: str) -> tuple[frozenset[str], frozenset[str]]:
    """What the words say, and what they deny, as "not planned" does."""
    pairs = pairwise(lexicon.in_value(value))
    denied = [second for first, second in pairs if "not" in first.meanings]
    said = [match for match in lexicon.in_value(value) if match not in denied]
    return (
        frozenset().union(*(match.meanings for match in said)),
        frozenset().union(*(match.meanings for match in denied)),
    )


def plain_kind(lexicon: TableWords, value: str) -> str | None:
    """The kind that the words name outright, or "ignore" for what is no work at all."""
    said, denied = _meanings(lexicon, value)
    if "cancelled" in said:
        return "ignore"
    if _ORDER_TYPE.fullmatch(value) and [m.word for m in lexicon.in_value(value)] == ["pm"]:
        return None
    if "preventive" in denied:
        return "corrective"
    if "corrective" in denied and not said - {"not", "no"}:
        return "other"
    kind = next((k for k in ("corrective", "inspection", "preventive", "other") if k in said), None)
    matches = lexicon.in_value(value)
    is_running = len(matches) == len(tokens_of(value)) > 0 and all(
        "running" in match.meanings for match in matches
    )
    return "ignore" if is_running and not kind else kind


def kind_in_words(lexicon: TableWords, value: str, upkeep: str | None = None) -> str | None:
    """`upkeep` is what a bare "maintenance" means, which depends on the column's other values."""
    said = lexicon.value_meanings(value)
    by_trade = "corrective" if "trade" in said else upkeep if "upkeep" in said else None
    return plain_kind(lexicon, value) or by_trade


def status_in_words(lexicon: TableWords, value: str) -> str | None:
    said, denied = _meanings(lexicon, value)
    if "cancelled" in said:
        return "cancelled"
    if "done" in said:
        return "done"
    if "requested" in said or "open" in denied:
        return "requested"
    return "open" if "open" in said or "done" in denied else None


def flag_in_words(lexicon: TableWords, value: str) -> bool | None:
    matches = lexicon.in_value(value.removesuffix(".0"))
    if len(matches) != 1 or len(tokens_of(value.removesuffix(".0"))) != 1:
        return None
    meanings = matches[0].meanings
    return True if "yes" in meanings else False if "no" in meanings else None
