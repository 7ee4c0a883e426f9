"""What a log's headers and values mean, in the languages that it turns out to be written in."""

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache

from wearline.schemas.header_words import Language
from wearline.transforms.logs.inference.word_index import Match, WordIndex, tokens_of
from wearline.transforms.logs.values.dates import is_month_name

_EVERYWHERE = "english"
_LEAST_LETTERS = 8
_MOST_LANGUAGES = 2


@lru_cache(maxsize=256)
def _index(languages: tuple[Language, ...], for_headers: bool) -> WordIndex:
    return WordIndex((one.headers if for_headers else one.values for one in languages), for_headers)


@lru_cache(maxsize=4)
def _index_of_languages(languages: tuple[Language, ...], for_headers: bool) -> WordIndex:
    """Here a word's meanings are the names of the languages that have it."""
    tables = {one.name: one.headers if for_headers else one.values for one in languages}
    return WordIndex([{name: " ".join(table.values()) for name, table in tables.items()}], False)


def _words_known(
    texts: Iterable[str], languages: Sequence[Language], for_headers: bool
) -> dict[Language, set[str]]:
    index = _index_of_languages(tuple(languages), for_headers)
    found = {match for text in set(texts) for match in index.exact_matches(text)}
    return {one: {m.word for m in found if one.name in m.meanings} for one in languages}


def _weight(words: Iterable[str]) -> int:
    """A long word shows its language better than a short one, and its own script better still."""
    return sum(
        len(word.encode()) * (1 if word.isascii() else 2)
        for word in words
        if len(word.encode()) > 2
    )


def languages_of(
    texts: Sequence[str], languages: Sequence[Language], for_headers: bool
) -> tuple[Language, ...]:
    """English, which turns up in any export, and the languages that explain the rest best.

    All languages at once would not do: "tag" is a day in German and a machine in English.
    """
    known = _words_known(texts, languages, for_headers)
    chosen = [one for one in languages if one.name == _EVERYWHERE]
    for _ in range(_MOST_LANGUAGES):
        explained = {word for one in chosen for word in known[one]}
        best = max(languages, key=lambda one: _weight(known[one] - explained))
        new = known[best] - explained
        is_chance = _weight(new) < _LEAST_LETTERS or (len(new) == 1 and len(explained) > 4)
        if is_chance and all(word.isascii() for word in new):
            break
        chosen.append(best)
    return tuple(chosen)


class TableWords:
    """The words of one table."""

    def __init__(self, for_headers: Sequence[Language], for_values: Sequence[Language]) -> None:
        self.header_languages = tuple(for_headers)
        self.value_languages = tuple(dict.fromkeys([*for_headers, *for_values]))
        self._headers = _index(self.header_languages, True)
        self._values = _index(self.value_languages, False)
        self.in_value = cache(self._values.matches)
        self.value_meanings = cache(self._value_meanings)

    @classmethod
    def for_table(
        cls, headers: Sequence[str], values: Sequence[str], languages: Sequence[Language]
    ) -> "TableWords":
        return cls(languages_of(headers, languages, True), languages_of(values, languages, False))

    def in_header(self, header: str) -> list[Match]:
        return self._headers.matches(header)

    def header_meanings(self, header: str) -> frozenset[str]:
        return frozenset().union(*(match.meanings for match in self.in_header(header)))

    def is_period(self, name: str) -> bool:
        """Whether a name such as "March" or "Week 12" stands for a stretch of time."""
        words = [token for token in tokens_of(name) if token.isalpha()]
        periods = {"year", "month", "shift", "day"}
        return any(is_month_name(word) or self.header_meanings(word) & periods for word in words)

    def _value_meanings(self, value: str) -> frozenset[str]:
        return frozenset().union(*(match.meanings for match in self.in_value(value)))


def likeliest_code_page(sample: bytes, languages: Sequence[Language]) -> str | None:
    """The code page under which most words beyond ASCII are words of maintenance."""
    weights: dict[str, int] = {}
    lines = sample.split(b"\n", 60)[:60]
    for language in languages:
        for page in language.code_pages:
            text = b"\n".join(lines).decode(page, "replace")
            if text.count("\ufffd") > 2:
                continue
            cells = list(dict.fromkeys(text.translate(_BETWEEN_CELLS).split("\n")))
            words = {
                match.word
                for cell in cells
                if not cell.isascii()
                for part in cell.split()
                if not part.isascii()
                for for_headers in (True, False)
                for match in _index((language,), for_headers).exact_matches(part)
            }
            weights[page] = max(weights.get(page, 0), _weight(w for w in words if len(w) > 1))
    # Of pages that read the words alike, the commonest.
    best = max(weights, key=lambda page: (weights[page], page == "cp1252"), default=None)
    return best if best and weights[best] >= _LEAST_LETTERS // 2 else None


_BETWEEN_CELLS = str.maketrans(',;\t|"', "\n" * 5)
