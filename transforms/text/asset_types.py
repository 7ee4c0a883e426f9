"""An asset's type from its name, where the names of the whole fleet make that plain."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from wearline.transforms.text.orders.lexicon import Lexicon

_LETTERS = re.compile(r"[^\W\d_]+")
_TAG = re.compile(r"(?:\d+[-_ ])?([A-Za-z]{2,4}|[A-Za-z](?=[-_ ]?\d{3}))[-_ ]?\d+[-_ ]?[A-Za-z]?")
_LEAST_SHARE_TYPED = 0.8
_LEAST_ASSETS_A_TAG = 2


@dataclass(frozen=True)
class TypeWords:
    machines: frozenset[str]
    places: frozenset[str]
    neutral_tags: frozenset[str]


@dataclass(frozen=True)
class NamedType:
    asset_id: str
    asset_type: str
    evidence: str


def types_from_names(names: Sequence[str], words: TypeWords, lexicon: Lexicon) -> list[NamedType]:
    """A machine's word ("Feed pump 2") is the type. Failing that, the letters of a tag are
    ("EL395", "ES101"), where they part the fleet into families. None, unless most assets get one.
    """
    found = [typed for name in names if (typed := _by_word(name, words, lexicon))]
    named = {typed.asset_id for typed in found}
    tags = {
        name: match[1].upper()
        for name in names
        if name not in named
        and (match := _TAG.fullmatch(name))
        and match[1].lower() not in words.neutral_tags
    }
    families = {tag for tag, size in Counter(tags.values()).items() if size >= _LEAST_ASSETS_A_TAG}
    if len(families) + bool(found) > 1:
        found += [NamedType(name, tag, tag) for name, tag in tags.items() if tag in families]
    return found if len(found) >= _LEAST_SHARE_TYPED * len(names) else []


def _by_word(name: str, words: TypeWords, lexicon: Lexicon) -> NamedType | None:
    spelt, typed = lexicon.spell(" ".join(_LETTERS.findall(name)))
    machines = [
        (cue, first, end)
        for cue, first, end in lexicon.marks(spelt)
        if _machine(cue.value, words) and words.places.isdisjoint(spelt[end : end + 1])
    ]
    if not machines:
        return None
    # "Boiler feed pump" is a pump.
    cue, first, end = machines[0 if machines[0][0].head_first else -1]
    evidence = " ".join(dict.fromkeys(typed[first:end]))
    return NamedType(name, _machine(cue.value, words) or cue.value, evidence)


def _machine(name: str, words: TypeWords) -> str | None:
    return next((each for each in (name, name.rpartition(" ")[2]) if each in words.machines), None)
