"""A column of texts as NumPy sees its memory.

A look at each text's first byte or length costs far less than any of Arrow's text functions, and
mostly shows that the function would find nothing.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc


class TextBytes:
    """The `may_` tests are exact but for empty and null texts, of which they say anything."""

    def __init__(self, texts: pa.StringArray) -> None:
        self._texts = texts
        _, offsets, data = texts.buffers()
        ends = np.zeros(1, np.int32)
        if len(texts):
            ends = np.frombuffer(offsets, np.int32, len(texts) + 1, 4 * texts.offset)
        self.data = np.frombuffer(data or b"", np.uint8)[ends[0] : ends[-1]]
        self._ends = ends - ends[0]

    def may_start_with(self, choices: bytes) -> np.ndarray:
        return _are_among(self._first_bytes, choices)

    def may_end_with(self, choices: bytes) -> np.ndarray:
        return _are_among(self._bytes_at(self._ends[1:] - 1), choices)

    def are_among(self, words: Sequence[str]) -> np.ndarray:
        """Exactly which texts are one of the words."""
        encoded, lengths = [word.encode() for word in words], np.diff(self._ends)
        found = self.may_start_with(b"".join(word[:1] for word in encoded)) | (lengths == 0)
        found &= lengths <= max(map(len, encoded))
        if found.any():
            among = pc.is_in(self._texts.filter(found), pa.array(words, pa.string()))
            found[found] = among.to_numpy(zero_copy_only=False)
        return found

    @cached_property
    def _first_bytes(self) -> np.ndarray:
        return self._bytes_at(self._ends[:-1])

    def _bytes_at(self, places: np.ndarray) -> np.ndarray:
        if not self.data.size:
            return np.zeros(len(places), np.uint8)
        return self.data.take(places, mode="clip")


def _are_among(values: np.ndarray, choices: bytes) -> np.ndarray:
    is_chosen = np.zeros(256, bool)
    is_chosen[np.frombuffer(choices, np.uint8)] = True
    return is_chosen.take(values)
