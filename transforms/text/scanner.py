"""Find a vocabulary's phrases in many texts at once.

Python sees each distinct word once. All that is done for each occurrence is done in Arrow or NumPy.
"""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearline.transforms.text.vocabulary import SYMBOLS, Vocabulary, split_words

_UNKNOWN_WORD = 0
_NO_STATE = 0
_ROOT = 1


@dataclass(frozen=True)
class Scan:
    """Texts as strings of cue symbols, with the way back from a cue to the words as written."""

    shapes: pa.Array
    """For each text, one letter for each cue or ordinary word."""
    first_cue: np.ndarray
    """For each text, the index of its first cue."""
    written: pa.Array
    """All the texts, split at white space."""
    written_from: np.ndarray
    written_to: np.ndarray
    """For each cue, its first and last item in `written`."""


class Scanner:
    """A trie of phrases, walked from every word of every text at the same time."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._skipped = vocabulary.skipped
        words = sorted({word for phrase in vocabulary.phrases for word in phrase})
        self._ids = {word: number for number, word in enumerate(words, start=1)}
        self._width = len(words) + 1

        steps: dict[int, int] = {}
        symbols = [0, 0]
        for phrase, cue in vocabulary.phrases.items():
            state = _ROOT
            for word in phrase:
                state = steps.setdefault(state * self._width + self._ids[word], len(symbols))
                if state == len(symbols):
                    symbols.append(0)
            symbols[state] = ord(SYMBOLS[cue])
        self._symbols = np.array(symbols, dtype=np.uint8)
        keys, states = (np.fromiter(each, np.int64) for each in (steps, steps.values()))
        order = np.argsort(keys)
        self._step_keys, self._step_states = keys[order], states[order]
        self._goes_on = np.zeros(len(symbols), dtype=bool)
        self._goes_on[self._step_keys // self._width] = True
        self._first_states = self._step(np.int64(_ROOT), np.arange(self._width))

    def scan(self, texts: pa.Array) -> Scan:
        """Scan texts, none of them null."""
        lists = pc.utf8_split_whitespace(texts)
        written = lists.flatten()
        words, origin = self._words(written)
        text_of = pc.list_parent_indices(lists).to_numpy()[origin]

        symbols, lengths = self._longest_phrases(words, text_of)
        starts = _leftmost(lengths)
        offsets = np.searchsorted(text_of[starts], np.arange(len(texts) + 1)).astype(np.int32)
        shapes = pa.StringArray.from_buffers(
            len(texts), pa.py_buffer(offsets), pa.py_buffer(symbols[starts])
        )
        ends = starts + lengths[starts] - 1
        return Scan(shapes, offsets[:-1], written, origin[starts], origin[ends])

    def _words(self, written: pa.Array) -> tuple[np.ndarray, np.ndarray]:
        """Word ids in order, and for each the item of `written` that it is part of."""
        distinct = written.dictionary_encode()
        # Serial numbers and readings make most of the distinct items, and all mean the same.
        masked = pc.replace_substring_regex(distinct.dictionary, "[0-9]+", "0").dictionary_encode()
        ids = pa.array(
            [
                [
                    self._ids.get(w, _UNKNOWN_WORD)
                    for w in split_words(item)
                    if w not in self._skipped
                ]
                for item in masked.dictionary.to_pylist()
            ],
            pa.list_(pa.int32()),
        ).take(masked.indices.take(distinct.indices))
        return ids.flatten().to_numpy(), pc.list_parent_indices(ids).to_numpy()

    def _step(self, states: np.ndarray | np.int64, words: np.ndarray) -> np.ndarray:
        keys = states * self._width + words
        at = np.minimum(np.searchsorted(self._step_keys, keys), len(self._step_keys) - 1)
        return np.where(self._step_keys[at] == keys, self._step_states[at], _NO_STATE)

    def _longest_phrases(
        self, words: np.ndarray, text_of: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The symbol and the length of the longest phrase that starts at each word."""
        states = self._first_states[words]
        symbols = self._symbols[states]
        symbols[symbols == 0] = ord(SYMBOLS["ordinary"])
        lengths = np.ones(len(words), dtype=np.int32)

        starts = np.flatnonzero(self._goes_on[states])
        states = states[starts]
        length = 1
        while len(starts):
            following = np.minimum(starts + length, len(words) - 1)
            fits = (starts + length < len(words)) & (text_of[following] == text_of[starts])
            fits &= words[following] != _UNKNOWN_WORD
            starts, states = starts[fits], self._step(states[fits], words[following[fits]])
            length += 1
            whole = self._symbols[states] != 0
            symbols[starts[whole]] = self._symbols[states[whole]]
            lengths[starts[whole]] = length
            goes_on = self._goes_on[states]
            starts, states = starts[goes_on], states[goes_on]
        return symbols, lengths


def _leftmost(lengths: np.ndarray) -> np.ndarray:
    """The words at which a reader going left to right starts a phrase."""
    starts = np.flatnonzero(lengths > 1)
    ends = starts + lengths[starts]
    taken = np.ones(len(starts), dtype=bool)
    # Only phrases that overlap an earlier one are in doubt, and they are few.
    reach = np.maximum.accumulate(ends)
    last_end, last = 0, -2
    for at in (np.flatnonzero(starts[1:] < reach[:-1]) + 1).tolist():
        if at != last + 1:
            last_end = ends[at - 1]
        if starts[at] < last_end:
            taken[at] = False
        else:
            last_end = ends[at]
        last = at

    inside = np.zeros(len(lengths) + 1, dtype=np.int8)
    inside[starts[taken] + 1] += 1
    inside[ends[taken]] -= 1
    return np.flatnonzero(np.cumsum(inside[:-1], dtype=np.int8) == 0)
