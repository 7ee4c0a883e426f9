"""How alike two order texts are, for the purpose of one field."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from scipy import sparse
from sklearn.feature_extraction import FeatureHasher
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.preprocessing import normalize

from wearline.transforms.text.orders.lexicon import TERM_BREAK

Rows = NDArray[np.intp]


@dataclass(frozen=True)
class Likeness:
    term_weights: Mapping[str, float]
    """By the letter of a term: (n)oun, (u)nlisted word, (a)ction, (f)ault, (o)rdinary word."""
    shares: Mapping[str, float]
    """The share of the likeness that comes from having one of these columns the same."""
    power: int = 1
    """A higher power leaves only close texts alike."""
    same_reading: str | None = None
    """Texts that were read differently in this column count as less alike."""


_PLACE = Likeness({"n": 1, "u": 1, "a": 0.3, "f": 0.7, "o": 0.3}, {"system": 0.2, "head": 0.1})
LIKENESSES = {
    "item": Likeness({"n": 1, "u": 1.5, "a": 0.4, "f": 0.5, "o": 0.5}, {}, 2),
    "work_action": Likeness({"n": 0.4, "u": 1, "a": 1, "f": 0.5, "o": 0.7}, {}, 2, "work_action"),
    "failure_mode": Likeness({"n": 0.4, "u": 1, "a": 0.2, "f": 1, "o": 0.7}, {}, 2, "failure_mode"),
    "kind": Likeness({"n": 0.7, "u": 1, "a": 1, "f": 1, "o": 0.7}, {}, 2, "work_action"),
    "component": _PLACE,
    "component_system": _PLACE,
}
_OTHER_READING = 0.5


class TextSpace:
    """`readings` has a row for each text, with the columns of `OrderReading`."""

    def __init__(self, readings: pa.Table) -> None:
        self._readings = readings
        lists = pc.split_pattern(readings["terms"].combine_chunks().fill_null(""), TERM_BREAK)
        coded = lists.flatten().dictionary_encode()
        self._terms: list[str] = coded.dictionary.to_pylist()
        counts = sparse.csr_array(
            (np.ones(len(coded)), coded.indices.to_numpy(), lists.offsets.to_numpy()),
            shape=(len(readings), len(self._terms)),
            copy=True,
        )
        counts.sum_duplicates()
        # Rare words tell most. The root keeps one rare word from drowning the rest.
        self._counts = counts.sign()
        self._rarity = np.sqrt(TfidfTransformer().fit(self._counts).idf_)
        self._vectors: dict[str, sparse.csr_array] = {}

    def likeness(self, field: str, rows: Rows, others: Rows) -> NDArray[np.float64]:
        """From 0 to 1, with a row for each of `rows` and a column for each of `others`."""
        rule = LIKENESSES[field]
        if field not in self._vectors:
            self._vectors[field] = self._vectors_for(rule)
        vectors = self._vectors[field]
        alike: NDArray[np.float64] = (vectors[rows] @ vectors[others].T).toarray() ** rule.power
        if rule.same_reading:
            codes = self._codes(rule.same_reading)
            alike *= np.where(codes[rows, None] == codes[others], 1, _OTHER_READING)
        return alike

    @cached_property
    def _spellings(self) -> sparse.csr_array:
        """Each term as pieces, so that "gearcase" and "gearcasing" are nearly the same."""
        pieces = FeatureHasher(input_type="string", alternate_sign=False)
        return sparse.csr_array(normalize(pieces.transform(map(_pieces, self._terms))))

    def _vectors_for(self, rule: Likeness) -> sparse.csr_array:
        weights = self._rarity * [rule.term_weights.get(term[:1], 0) for term in self._terms]
        words = normalize(self._counts @ sparse.diags_array(weights) @ self._spellings)
        blocks = [words * np.sqrt(1 - sum(rule.shares.values()))]
        for column, share in rule.shares.items():
            codes = self._codes(column)
            known = np.flatnonzero(codes >= 0)
            cells = (np.full(len(known), np.sqrt(share)), (known, codes[known]))
            blocks.append(sparse.csr_array(cells, shape=(len(codes), codes.max() + 2)))
        return sparse.csr_array(normalize(sparse.hstack(blocks, format="csr")))

    def _codes(self, column: str) -> NDArray[np.int32]:
        """A number for each value, and -1 for none."""
        coded = self._readings[column].combine_chunks().dictionary_encode()
        return np.asarray(coded.indices.fill_null(-1))


def _pieces(term: str) -> list[str]:
    if term.startswith("u"):
        word = f" {term[1:]} "
        return [word[at : at + 4] for at in range(max(len(word) - 3, 1))]
    return [term[:1] + word for word in term[1:].split()]
