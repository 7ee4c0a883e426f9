"""Finding the component that a text names, through the register's keywords."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearline.transforms.logs.formats.sheets import CHUNK_ROWS, flat

_IRREGULAR = {"teeth": "tooth", "feet": "foot", "knives": "knife", "lenses": "lens"}


def words_of(text: str) -> list[str]:
    """Runs of letters and digits, without case or accents."""
    if not text.isascii():
        text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return re.findall(r"[^\W_]+", text.casefold())


def stem(word: str) -> str:
    """What a word shares with its English plural."""
    word = _IRREGULAR.get(word, word)
    if len(word) > 4 and word.endswith("ies"):
        return word[:-3] + "y"
    if len(word) > 3 and word.endswith("s") and not word.endswith("ss"):
        word = word[:-1]
    return word[:-1] if len(word) > 3 and word.endswith(("se", "xe", "che", "she")) else word


def match_components(texts: pa.Array, keywords: Mapping[str, str | None]) -> pa.Array:
    """The component that each text names, or null.

    Keywords match whole words, in any case, singular or plural; a component's name is one of its
    keywords. The phrase with most words wins, then the longest, then the first in the text. A
    phrase that two components both list decides nothing.
    """
    phrases = _phrases(keywords)
    encoded = flat(texts).cast(pa.string()).dictionary_encode()
    distinct = encoded.dictionary
    winners = [
        _best_phrases(distinct[start : start + CHUNK_ROWS], list(phrases))
        for start in range(0, len(distinct), CHUNK_ROWS)
    ]
    components = pa.array([*phrases.values(), None], pa.string())
    return components.take(np.concatenate([np.zeros(0, int), *winners])).take(encoded.indices)


def _phrases(keywords: Mapping[str, str | None]) -> dict[tuple[str, ...], str]:
    listed: dict[tuple[str, ...], set[str]] = defaultdict(set)
    named: dict[tuple[str, ...], set[str]] = defaultdict(set)
    for component, text in keywords.items():
        named[tuple(map(stem, words_of(component)))].add(component)
        for keyword in re.split(r"[;,|\n]", text) if isinstance(text, str) else []:
            listed[tuple(map(stem, words_of(keyword)))].add(component)
    owners = {**named, **listed}
    return {phrase: min(names) for phrase, names in owners.items() if phrase and len(names) == 1}


def _numbered_words(texts: pa.Array, numbers: dict[str, int]) -> tuple[np.ndarray, np.ndarray]:
    """Every word of the texts in order, as its number (0 if in no phrase), and its text's row."""
    tokens = pc.utf8_split_whitespace(texts)
    encoded = tokens.flatten().dictionary_encode()
    # A token such as "pump/motor" holds two words; a plain number is not worth a Python call.
    wordy = pc.or_(
        pc.invert(pc.utf8_is_digit(encoded.dictionary)),
        pc.is_in(encoded.dictionary, pa.array(list(numbers), pa.string())),
    )
    known = pa.array(
        [
            [numbers.get(stem(word), 0) for word in words_of(token)]
            for token in encoded.dictionary.filter(wordy).to_pylist()
        ]
        + [[0]],
        pa.list_(pa.int32()),
    )
    is_wordy = wordy.to_numpy(zero_copy_only=False)
    entry = np.where(is_wordy, np.cumsum(is_wordy) - 1, len(known) - 1)
    words = known.take(entry[encoded.indices.to_numpy()])
    rows = pc.list_parent_indices(tokens).to_numpy()[pc.list_parent_indices(words).to_numpy()]
    return words.flatten().to_numpy(), rows


def _best_phrases(texts: pa.Array, phrases: list[tuple[str, ...]]) -> np.ndarray:
    """The position of each text's winning phrase; len(phrases) if it has none."""
    numbers = {word: n for n, word in enumerate({w for phrase in phrases for w in phrase}, 1)}
    words, rows = _numbered_words(texts, numbers)
    places = np.flatnonzero(words)
    places = places[np.argsort(words[places], kind="stable")]
    bounds = np.searchsorted(words[places], np.arange(len(numbers) + 2))
    best = np.zeros(len(texts), np.int64)
    winner = np.full(len(texts), len(phrases))
    for position, phrase in enumerate(phrases):
        first = numbers[phrase[0]]
        at = places[bounds[first] : bounds[first + 1]]
        at = at[at + len(phrase) <= len(words)]
        for step, word in enumerate(phrase[1:], 1):
            at = at[(words[at + step] == numbers[word]) & (rows[at + step] == rows[at])]
        score = (len(phrase) * 1000 + sum(map(len, phrase)) << 32) - at
        np.maximum.at(best, rows[at], score)
        winner[rows[at][best[rows[at]] == score]] = position
    return winner
