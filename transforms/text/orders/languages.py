"""Which languages a log's texts are in, from the listed words that they hold."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from wearline.transforms.text.orders.lexicon import Lexicon, words_of
from wearline.transforms.text.orders.spelling import STEM_MARK, join_chunks, stems_of
from wearline.transforms.text.orders.word_lists import WordLists

_LEAST_SHARE_OF_TEXTS = 0.08
_LEAST_WORDS = 3
_LONGEST_UNSPACED = 8
_SHORTEST_IN_A_COMPOUND = 5
_TELLING = ("names", "actions", "faults", "vague_faults", "wear")


def find_languages(
    texts: Sequence[str], base: str, lexicon: Lexicon, others: Iterable[WordLists]
) -> tuple[str, ...]:
    """Commonest first. `others` are read only if `lexicon`, that of `base`, falls short."""
    foreign = [words for text in texts if (words := _foreign_words(text, lexicon))]
    least = _LEAST_SHARE_OF_TEXTS * len(texts)
    if len(foreign) <= least:
        return (base,)
    phrases = {lists.language: _telling_phrases(lists) for lists in others}
    left = [set(_keys(words)) for words in foreign]
    found: dict[str, int] = {}
    # Related languages share words, so each takes its texts away from the rest.
    while left and phrases:
        hits = {name: [keys & listed for keys in left] for name, listed in phrases.items()}
        best = max(hits, key=lambda name: sum(map(len, hits[name])))
        count, distinct = sum(map(bool, hits[best])), len(set().union(*hits[best]))
        if count <= least or (distinct < _LEAST_WORDS and 2 * count < len(texts)):
            break
        found[best] = count
        left = [keys for keys, hit in zip(left, hits[best], strict=True) if not hit]
        del phrases[best]
    if len(foreign) < len(texts) or not found:
        found[base] = len(texts) - len(foreign)
    ranked = sorted(found, key=lambda name: -found[name])
    return tuple(name for name in ranked if found[name] > least or name == ranked[0])


def unlisted_words(texts: Sequence[str], lexicon: Lexicon) -> tuple[Counter[str], int]:
    """The words that no list has, as they were typed, and the number of words in all."""
    unlisted: Counter[str] = Counter()
    listed = 0
    for text in texts:
        words, typed = lexicon.spell(text)
        for cue, first, end in lexicon.marks(words):
            if cue.role == "unknown" and _is_telling(cue.value):
                unlisted[typed[first].strip(".,;:").lower()] += 1
            elif cue.term and (end - first > 1 or _is_telling(words[first])):
                listed += end - first
    return unlisted, listed + unlisted.total()


def _is_telling(word: str) -> bool:
    return len(word) > 2 or not word.isascii()


def _foreign_words(text: str, lexicon: Lexicon) -> list[str]:
    """The unlisted words, if they are at least half of the text."""
    words = [word for word in words_of(text) if word.isalpha() or not word.isascii()]
    words = [word for word in words if _is_telling(word)]
    unlisted = [word for word in words if not lexicon.speller.exact(word)]
    return unlisted if 2 * len(unlisted) >= len(words) else []


def _telling_phrases(lists: WordLists) -> set[str]:
    entries = (entry for table in _TELLING for entry in lists.entries(table))
    phrases = {join_chunks(list(words_of(phrase))) for _, phrase in entries}
    return phrases | {f"+{word.removesuffix(STEM_MARK)}" for word in phrases if lists.compounds}


def _keys(words: list[str]) -> Iterator[str]:
    """Each way in which a list may hold these words."""
    for at, word in enumerate(words):
        if len(word) == 1:
            for end in range(at + 1, min(at + _LONGEST_UNSPACED, len(words)) + 1):
                yield join_chunks(words[at:end])
            continue
        yield word
        yield from (stem + STEM_MARK for stem in stems_of(word))
        for start in range(3, len(word) - _SHORTEST_IN_A_COMPOUND + 1):
            yield f"+{word[start:]}"
