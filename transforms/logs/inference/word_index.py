"""Finds a vocabulary's words in a header or a value, however they are cut, joined or inflected."""

import re
import unicodedata
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

# Chinese, Japanese, Korean and Thai: words are found inside a run of letters.
_UNSPACED = "\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
_TOKEN = re.compile(rf"[{_UNSPACED}]+|[^\W\d_{_UNSPACED}]+|\d+|[#$€£%°○\u00d7]")
_IS_UNSPACED = re.compile(f"[{_UNSPACED}]")
_CAMEL = re.compile(r"(?<=[a-zà-ÿ])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_ACCENTS = dict.fromkeys(range(0x300, 0x370)) | str.maketrans("\u0131đłø", "idlo")
_LONGEST_PHRASE = 4
_LONGEST_TEXT = 120
# Short words that column names in databases are made of: NODENUM, WOID.
_SHORT_PARTS = {"id", "no", "nr", "dt", "wo", "eq", "ts", "pm"}


@dataclass(frozen=True)
class Match:
    """A word that was found, and what it may mean."""

    word: str
    meanings: frozenset[str]
    is_exact: bool = True


@lru_cache(maxsize=1 << 16)
def tokens_of(text: str) -> tuple[str, ...]:
    """The words, in lower case and without accents."""
    text = _CAMEL.sub(" ", text[:_LONGEST_TEXT]).casefold()
    if not text.isascii():
        text = unicodedata.normalize("NFKD", text).translate(_ACCENTS)
        text = unicodedata.normalize("NFC", text)
    return tuple(_TOKEN.findall(text))


class WordIndex:
    """The words of one or more languages. With `loosely`, cut-off words match too."""

    def __init__(self, tables: Iterable[Mapping[str, str]], loosely: bool) -> None:
        meanings: defaultdict[str, set[str]] = defaultdict(set)
        for table in tables:
            for meaning, words in table.items():
                for word in words.split():
                    is_plain = word.isascii() and word.isalpha() and word.islower()
                    meanings[word if is_plain else " ".join(tokens_of(word))].add(meaning)
        self._meanings = {word: frozenset(found) for word, found in meanings.items() if word}
        self._words = sorted(word for word in self._meanings if " " not in word)
        self._longest: defaultdict[str, int] = defaultdict(int)
        for word in self._words:
            self._longest[word[0]] = max(self._longest[word[0]], len(word))
        self._loosely = loosely
        self._inside: dict[str, list[Match]] = {}

    def exact_matches(self, text: str) -> Iterator[Match]:
        return self._matches(text, exact_only=True)

    def matches(self, text: str) -> list[Match]:
        """In the order of the text. A phrase takes its words, so they do not count again."""
        return list(self._matches(text, exact_only=False))

    def _matches(self, text: str, exact_only: bool) -> Iterator[Match]:
        tokens, at = tokens_of(text), 0
        while at < len(tokens):
            for length in range(min(_LONGEST_PHRASE, len(tokens) - at), 0, -1):
                if (phrase := " ".join(tokens[at : at + length])) in self._meanings:
                    yield Match(phrase, self._meanings[phrase])
                    break
            else:
                if _IS_UNSPACED.match(token := tokens[at]):
                    yield from self._in_run(token)
                elif not exact_only and token.isalpha():
                    if token not in self._inside:
                        self._inside[token] = self._near(token)
                    yield from self._inside[token]
            at += length

    def _in_run(self, run: str) -> Iterator[Match]:
        at = 0
        while at < len(run):
            ends = range(min(len(run), at + self._longest[run[at]]), at, -1)
            word = next((run[at:end] for end in ends if run[at:end] in self._meanings), "")
            if word:
                yield Match(word, self._meanings[word])
            at += len(word) or 1

    def _near(self, token: str) -> list[Match]:
        parts = self._parts(token)
        if sum(map(len, parts)) == len(token):
            words = parts
        elif word := self._inflected(token) or (self._loosely and self._shortened(token)):
            words = [word]
        else:
            words = [p for p in parts if len(p) > 4 or (self._loosely and self._ends(p, token))]
        return [Match(word, self._meanings[word], is_exact=False) for word in words]

    def _ends(self, part: str, token: str) -> bool:
        return token.endswith(part) and part in ("id", "nr", "num", "date", "time", "name", "type")

    def _beginning_with(self, start: str) -> list[str]:
        first = bisect_left(self._words, start)
        return self._words[first : bisect_left(self._words, start + "\uffff", first)]

    def _inflected(self, token: str) -> str | None:
        """The word that differs from the token only in its last letters."""
        if token.endswith("s") and len(token) > 3 and token[:-1] in self._meanings:
            return token[:-1]
        for kept in range(len(token) - 1, max(len(token) - 4, 3), -1):
            if token[:kept] in self._meanings and (
                kept > 4 or len(token) == 5 or not token.isascii()
            ):
                return token[:kept]
            alike = [word for word in self._beginning_with(token[:kept]) if len(word) <= kept + 2]
            if alike and kept >= max(len(token) - 2, 6 if token.isascii() else 4):
                return min(alike, key=len)
        return None

    def _shortened(self, token: str) -> str | None:
        """The word that the token is cut from, as "equipm" and "notifictn" are."""
        if len(token) < 4:
            return None
        if cut := self._beginning_with(token):
            return min(cut, key=len)
        letters = re.compile(".*".join(token) + "$")
        squeezed = [word for word in self._beginning_with(token[:2]) if letters.match(word)]
        has_few_vowels = 3 * sum(map(token.count, "aeiou")) <= len(token)
        return min(squeezed, key=len) if squeezed and has_few_vowels and token.isascii() else None

    def _parts(self, token: str) -> list[str]:
        """The words that cover most of a compound, and of those the fewest."""
        best: list[tuple[int, int, list[str]]] = [(0, 0, [])]
        shortest = 3 if self._loosely else 5
        for end in range(1, min(len(token), 40) + 1):
            options = [best[-1]]
            for start in range(end - 1):
                part = token[start:end]
                is_long = len(part) >= shortest or (self._loosely and part in _SHORT_PARTS)
                if is_long and part in self._meanings:
                    covered, fewer, parts = best[start]
                    options.append((covered + len(part), fewer - 1, [*parts, part]))
            best.append(max(options))
        return best[-1][2]
