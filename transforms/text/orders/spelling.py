"""Brings each word as typed to a word of the vocabulary: shorthand, plurals, slips, compounds."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property

NUMBER = "#"
STEM_MARK = "*"
# Thai, Japanese, Chinese and Korean run words together, so each character counts as one.
UNSPACED = "\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff\uac00-\ud7a3"
_WORD = re.compile(rf"[{UNSPACED}]|[^\W_{UNSPACED}]+\*?|[.,;:!?/+@#()\[\]]")
_CHARACTER = re.compile(f"[{UNSPACED}]")
_SPACE_IN_A_WORD = re.compile(f"(?<=[{UNSPACED}]) (?=[{UNSPACED}])")
_NUMBER_WITH_UNIT = re.compile(r"\d+([^\W\d]+)")
_ACCENT = re.compile("[\u0300-\u036f]")
_PLAIN = str.maketrans(
    {"'": "", "\u2019": "", "`": "", "&": " + ", "\u3002": ".", "\u3001": ","}
    | {"\u0142": "l", "\u0131": "i", "\u0111": "d", "\u00f8": "o", "\u00e6": "ae"}
)
_DASHES = frozenset(("-", "--", "\u2013", "\u2014", "->", "=>", "|", "~"))
_ELISION = re.compile(r"^(?:l|d|dell|all|sull|nell|un)['\u2019](?=\w{3})")
_KEY_ROWS = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
_LOOK_ALIKE = {
    *(row[at : at + 2] for row in (*_KEY_ROWS, *(r[::-1] for r in _KEY_ROWS)) for at in range(9)),
    *(first + second for first in "aeiouy" for second in "aeiouy"),
}
_SHORTEST_SLIP = 5
_SHORTEST_HALF = 4


def split_chunks(text: str) -> list[str]:
    """The text between spaces, with each character of an unspaced script by itself."""
    if text.isascii():
        return text.split()
    return _CHARACTER.sub(r" \g<0> ", unicodedata.normalize("NFKC", text)).split()


def join_chunks(chunks: list[str]) -> str:
    text = " ".join(chunks)
    return text if text.isascii() else _SPACE_IN_A_WORD.sub("", text)


def split_words(text: str) -> list[str]:
    """Words and punctuation, in lower case and without accents."""
    text = text.casefold()
    if text.isascii() and text.isalpha():
        return [text]
    if text in _DASHES:
        return [","]
    if not text.isascii():
        text = unicodedata.normalize("NFC", _ACCENT.sub("", unicodedata.normalize("NFKD", text)))
    return _WORD.findall(_ELISION.sub("", text).replace("&amp;", "&").translate(_PLAIN))


def singulars(word: str) -> Iterator[str]:
    """What an English plural may be the plural of."""
    if len(word) > 3 and word.endswith("s") and not word.endswith("ss"):
        yield word[:-1]
        if word.endswith("es"):
            yield word[:-2]
        if word.endswith("ies"):
            yield word[:-3] + "y"


def stems_of(word: str) -> Iterator[str]:
    """Longest first. An ending is short, or the word would be a compound."""
    return (word[:length] for length in range(len(word), max(len(word) - 6, 2), -1))


class Speller:
    """`known` maps each word that needs no guess to its usual form. Slips are set right only
    toward `telling` words, so that an unlisted word seldom turns into one that decides."""

    def __init__(
        self, known: Mapping[str, str], telling: Collection[str], *, has_compounds: bool
    ) -> None:
        self._known = known
        self._telling = telling
        self._has_compounds = has_compounds
        self._stems = {word[:-1] for word in known if word.endswith(STEM_MARK)}

    def exact(self, word: str) -> str | None:
        """The usual form of a word that is spelt rightly."""
        if word in self._known:
            return self._known[word]
        if self._stems:
            for stem in stems_of(word):
                if stem in self._stems:
                    return stem + STEM_MARK
        return next((self._known[one] for one in singulars(word) if one in self._telling), None)

    def spell(self, word: str) -> tuple[str, ...]:
        word = word.removesuffix(STEM_MARK)
        if usual := self.exact(word):
            return (usual,)
        if any(letter.isdigit() for letter in word):
            measure = _NUMBER_WITH_UNIT.fullmatch(word)
            unit = measure and self.exact(measure[1])
            return (NUMBER, unit) if unit else (NUMBER,)
        if len(word) < _SHORTEST_SLIP or len(word) > 40:
            return (word,)
        slips = (self._without_slip(form) for form in (word, *singulars(word)))
        if meant := next(filter(None, slips), None):
            return (self._known[meant],)
        return self._halves(word) or (word,)

    @cached_property
    def _by_omission(self) -> dict[str, list[str]]:
        words = defaultdict(list)
        for word in sorted(self._telling):
            if len(word) >= _SHORTEST_SLIP:
                for at in range(1, len(word)):
                    words[word[:at] + word[at + 1 :]].append(word)
        return words

    def _without_slip(self, word: str) -> str | None:
        """The word that has one letter more, fewer, swapped or mistyped. The first is trusted."""
        if len(word) < _SHORTEST_SLIP:
            return None
        shorter = [(at, word[:at] + word[at + 1 :]) for at in range(1, len(word))]
        for at in range(1, len(word) - 1):
            if (swapped := word[:at] + word[at + 1] + word[at] + word[at + 2 :]) in self._telling:
                return swapped
        if lost := self._by_omission.get(word):
            return lost[0]
        for at, rest in shorter:
            # A letter more at the end makes another word: "sealy", "pumper".
            is_stray = word[at] == word[at - 1] or (len(rest) > 5 and at < len(word) - 1)
            if is_stray and rest in self._telling:
                return rest
        for at, rest in shorter if len(word) > 5 else ():
            for meant in self._by_omission.get(rest, ()):
                if meant[:at] + meant[at + 1 :] == rest and word[at] + meant[at] in _LOOK_ALIKE:
                    return meant
        return None

    def _halves(self, word: str) -> tuple[str, ...] | None:
        """Two words typed as one, or a compound such as "Pumpenlager"."""
        last_alone = None
        for at in range(2 if self._has_compounds else _SHORTEST_HALF, len(word) - 3):
            last = self.exact(word[at:])
            if last is None or last not in self._telling:
                continue
            # A compound may have a letter or two between its halves.
            for link in range(min(3, at - 1) if self._has_compounds else 1):
                first = self.exact(word[: at - link])
                if first is not None and first in self._telling:
                    return first, last
            if self._has_compounds and at > 2:
                last_alone = last_alone or (last,)
        return last_alone
