"""The words that a log's texts use most, as candidates for components."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import pairwise

from wearline.schemas.profiles import load_data
from wearline.transforms.text.keywords import stem, words_of

# A pair stands in for one of its words if it accounts for this share of that word's rows.
_PAIR_SHARE = 0.6


def frequent_terms(texts: Iterable[str | None], most: int = 20) -> list[tuple[str, int]]:
    """Words and pairs of words that may name a part, each with the number of texts that have it."""
    dull = {stem(word) for words in load_data("stopwords").values() for word in words.split()}
    rows: Counter[tuple[str, ...]] = Counter()
    spellings: dict[str, Counter[str]] = defaultdict(Counter)
    for text, count in Counter(filter(None, texts)).items():
        stems = []
        for word in words_of(text):
            is_telling = len(word) > 2 and word.isalpha() and stem(word) not in dull
            stems.append(stem(word) if is_telling else "")
            spellings[stems[-1]][word] += count
        terms = {(word,) for word in stems} | set(pairwise(stems))
        rows.update({term: count for term in terms if all(term)})
    pairs = [term for term in rows if len(term) == 2]
    covered = {(w,) for pair in pairs for w in pair if rows[pair] >= _PAIR_SHARE * rows[(w,)]}
    ranked = sorted(rows.keys() - covered, key=lambda term: (-rows[term], term))
    return [
        (" ".join(spellings[word].most_common(1)[0][0] for word in term), rows[term])
        for term in ranked[:most]
        if rows[term] > 1
    ]
