"""Turns a text into cues: the phrases of the word lists that it holds, longest first."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from wearline.transforms.text.orders.spelling import (
    NUMBER,
    Speller,
    singulars,
    split_chunks,
    split_words,
)
from wearline.transforms.text.orders.word_lists import WordLists

NOUNS = frozenset(("part", "substance", "qualifier", "whole"))
FAULTS = frozenset(("fault", "vague_fault", "wear"))
# The only digits that mean anything.
_NUMBERED = re.compile(
    r"(?i)(?:#|\b(?:no|nr|num|number|pos|position)|n[°º]|№)[ .:#-]*(\d\d?)(?![0-9a-z])"
    r"|(?<!\d)(\d\d?)[号號호]"
)
_DIGIT = re.compile(r"\d")
_NUMBERED_MARK = "\N{SECTION SIGN}"
_NOUN_TABLES = {
    "wholes": "whole",
    "qualifiers": "qualifier",
    "substances": "substance",
    "common_parts": "part",
    "parts": "part",
}
_CUE_TABLES = {
    "positions": "position",
    "actions": "action",
    "vague_faults": "vague_fault",
    "wear": "wear",
    "faults": "fault",
}
_PUNCTUATION = {**dict.fromkeys(",()[]:", "pause"), **dict.fromkeys(".;!?", "stop")}
_MOST_REMEMBERED_WORDS = 500_000
TERM_BREAK = "|"
TERM_ROLES = {"unknown": "u", "action": "a", "ordinary": "o"} | dict.fromkeys(NOUNS, "n")
TERM_ROLES |= dict.fromkeys(FAULTS, "f") | dict.fromkeys(("planned", "upkeep", "negation"), "a")
_ENDING = re.compile(r"(?:ing|ed|e?s|e|y)\b")


@dataclass(frozen=True, slots=True)
class Cue:
    role: str
    value: str = ""
    """A noun's name, or the action, failure mode or position."""
    system: str | None = None
    is_common: bool = False
    """The part occurs in many systems."""
    head_first: bool = False
    as_verb: str | None = None
    """The action that a noun stands for where it is used as a verb."""
    term: str = ""
    """What it adds when texts are compared: a letter of `TERM_ROLES`, then its words."""


Mark = tuple[Cue, int, int]
"""A cue, with the place of its first word and the place after its last."""


class Lexicon:
    """The word lists of some languages. Where two list a phrase, the later wins."""

    def __init__(self, layers: Sequence[WordLists]) -> None:
        self.same = {old: new for each in layers for new, old in each.entries("same")}
        electrical = [entry for each in layers for entry in each.entries("electrical")]
        self.electrical_words = {phrase for key, phrase in electrical if key == "words"}
        self.electrical_systems = {phrase for key, phrase in electrical if key == "systems"}
        self.systems = {key for each in layers for key in each.tables.get("parts", ())}

        nouns = dict(entry for each in layers for entry in _nouns(each))
        listed = [[(words_of(p), cue) for p, cue in _cues(each, nouns)] for each in layers]
        self._usual = _usual_forms(layers, listed)
        self._trie: dict[Any, Any] = {}
        for words, cue in (entry for entries in listed for entry in entries):
            node = self._trie
            for word in words:
                node = node.setdefault(self._usual[word], {})
            node[None] = _with_term(cue, words)
        for mark, role in {**_PUNCTUATION, NUMBER: "number"}.items():
            self._trie.setdefault(mark, {})[None] = Cue(role)
        self._not_doing = {
            tuple(self._usual[word] for word in words_of(phrase)): _with_term(
                Cue("vague_fault" if mode == "breakdown" else "fault", mode), ("not", phrase)
            )
            for each in layers
            for mode, phrase in each.entries("not_doing")
        }
        quiet = {"ordinary", "filler", "preposition", "hedge", "open"}
        telling = {
            word for entries in listed for words, cue in entries for word in words[-1:]
            if cue.role not in quiet
        } | {words[0] for words in self._not_doing}  # fmt: skip
        self.speller = Speller(
            self._usual, telling, has_compounds=any(each.compounds for each in layers)
        )
        self._spelt: dict[str, tuple[str, ...]] = {}
        self._unlisted: dict[str, Cue] = {}

    def spell(self, text: str) -> tuple[list[str], list[str]]:
        """The text's words in their usual form, and beside each the letters as they were typed."""
        words: list[str] = []
        typed: list[str] = []
        if _DIGIT.search(text):
            text = _NUMBERED.sub(_as_numbered, text)
        for chunk in split_chunks(text.replace("\n", " . ")):
            spelt = self._spelt.get(chunk)
            if spelt is None:
                spelt = self._spell_new(chunk)
            words += spelt
            typed += (chunk,) * len(spelt)
        return words, typed

    def marks(self, words: list[str]) -> list[Mark]:
        """The cues in order, without fillers. A word in no list is a cue too: `unknown`."""
        marks: list[Mark] = []
        at, count, trie = 0, len(words), self._trie
        while at < count:
            cue, end, reach = None, at + 1, at + 1
            node = trie.get(words[at])
            while node is not None:
                if None in node:
                    cue, end = node[None], reach
                node = node.get(words[reach]) if reach < count else None
                reach += 1
            if cue is None:
                cue = self._unlisted.get(words[at]) or self._new_unlisted(words[at])
            elif cue.role in ("not", "cannot"):
                cue, end = self._with_verb(cue, words, end)
            if cue.role != "filler":
                marks.append((cue, at, end))
            at = end
        return marks

    def noun(self, word: str) -> Cue | None:
        cue: Cue | None = self._trie.get(word, {}).get(None)
        return cue if cue and cue.role in ("part", "substance") else None

    def role(self, word: str) -> str | None:
        cue: Cue | None = self._trie.get(word, {}).get(None)
        return cue.role if cue else None

    def _with_verb(self, cue: Cue, words: list[str], end: int) -> tuple[Cue, int]:
        """ "Will not" and the verb after it are one fault."""
        at = end + (end < len(words) and self.role(words[end]) == "filler")
        for length in (2, 1):
            if fault := self._not_doing.get(tuple(words[at : at + length])):
                return fault, min(at + length, len(words))
        return cue, end

    def _new_unlisted(self, word: str) -> Cue:
        is_numbered = word[0] == _NUMBERED_MARK
        cue = Cue("position", f"no. {word[1:]}") if is_numbered else Cue("unknown", word)
        return self._unlisted.setdefault(word, _with_term(cue, (word,)))

    def _spell_new(self, chunk: str) -> tuple[str, ...]:
        if len(self._spelt) > _MOST_REMEMBERED_WORDS:
            self._spelt.clear()
            self._unlisted.clear()
        if chunk[0] == _NUMBERED_MARK and chunk[1:].isdigit():
            spelt: tuple[str, ...] = (chunk,)
        else:
            spelt = tuple(part for word in split_words(chunk) for part in self._parts(word))
        self._spelt[chunk] = spelt
        return spelt

    def _parts(self, word: str) -> tuple[str, ...]:
        """ "Lagerwechsel Motor" is read as "change bearing at motor"."""
        parts = self.speller.spell(word)
        if len(parts) == 2 and self.noun(parts[0]) and self.role(parts[1]) == "action":
            return parts[1], parts[0], "@"
        return parts


def _with_term(cue: Cue, words: tuple[str, ...]) -> Cue:
    letter = TERM_ROLES.get(cue.role)
    if letter is None:
        return cue
    term = cue.value if letter in "nu" else _ENDING.sub("", " ".join(words))
    return Cue(
        cue.role, cue.value, cue.system, cue.is_common, cue.head_first, cue.as_verb, letter + term
    )


def _as_numbered(match: re.Match[str]) -> str:
    return f" {_NUMBERED_MARK}{int(match[1] or match[2])} "


def words_of(phrase: str) -> tuple[str, ...]:
    return tuple(word for chunk in phrase.split() for word in split_words(chunk))


def _nouns(lists: WordLists) -> Iterator[tuple[str, Cue]]:
    for table, role in _NOUN_TABLES.items():
        for system, name in lists.entries(table):
            is_common = table == "common_parts"
            cue = Cue(role, name, None if system == "none" else system, is_common, lists.head_first)
            yield name, cue


def _cues(lists: WordLists, nouns: dict[str, Cue]) -> Iterator[tuple[str, Cue]]:
    """Each phrase of a language with its cue, the weaker meanings first."""
    for role, phrase in lists.entries("grammar"):
        if role == "ordinary":
            yield phrase, Cue(role)
    yield from _nouns(lists)
    for name, phrase in lists.entries("names"):
        yield phrase, replace(nouns.get(name) or Cue("part", name), head_first=lists.head_first)
    for action, phrase in lists.entries("verbs_or_names"):
        yield phrase, replace(nouns.get(phrase) or Cue("part", phrase), as_verb=action)
    for table, role in _CUE_TABLES.items():
        for value, phrases in lists.tables.get(table, {}).items():
            cue = Cue(role, value)
            yield from ((phrase, cue) for phrase in phrases)
    for role, phrase in lists.entries("grammar"):
        if role != "ordinary":
            yield phrase, Cue(role)


def _usual_forms(
    layers: Sequence[WordLists], listed: list[list[tuple[tuple[str, ...], Cue]]]
) -> dict[str, str]:
    """Every listed word with the form that phrases are stored in: no shorthand, no plural."""
    usual = {mark: mark for mark in (*_PUNCTUATION, NUMBER)}
    alone = {words[0] for entries in listed for words, _ in entries if len(words) == 1}
    names = {w for entries in listed for words, cue in entries if cue.role in NOUNS for w in words}
    for lists, entries in zip(layers, listed, strict=True):
        verbs = [words_of(phrase) for _, phrase in lists.entries("not_doing")]
        for word in {
            word for words in (*(words for words, _ in entries), *verbs) for word in words
        }:
            plural_of = () if word in alone else singulars(word)
            usual[word] = next((one for one in plural_of if one in names), word)
        for word, short in lists.entries("shorthand"):
            usual |= {word: usual.get(word, word), short: usual.get(word, word)}
    return usual
