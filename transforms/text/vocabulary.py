"""Word lists, and the phrases that they spell out."""

import re
import string
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from itertools import chain, filterfalse, product

from wearline.schemas.errors import UsageError

# The lists whose phrases are cues. `resolution` is the break between a log's two text fields.
CUES = (
    *("ordinary", "repair", "repair_order", "cure", "maybe_repair"),
    *("new", "reset", "restart", "cleared"),
    *("check", "good", "no_fault", "no_help", "alarm_again", "open"),
    *("alarm", "lamp", "lit", "on", "false_alarm", "false", "misled", "confirmed", "person"),
    *("sensor", "maybe_sensor", "wiring", "defective", "dead", "problem", "fault", "hazard"),
    *("second_opinion", "found", "negation", "needed", "hedge", "earlier"),
    *("preposition", "conjunction", "pause", "stop", "label", "resolution"),
)
# One letter a cue, so that a text becomes a short string which regular expressions can read.
SYMBOLS = dict(zip(CUES, string.ascii_letters, strict=False))
FIELD_BREAK = "\N{PILCROW SIGN}"

_LISTS = (*(cue for cue in CUES if cue != "resolution"), "skipped", "misspelt")
_MOST_SPELLINGS = 10_000
# Chinese, Japanese and Thai put no spaces between words, so each character is one.
_UNSPACED = "\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff"
_WORD = re.compile(rf"[{_UNSPACED}]|[^\W_{_UNSPACED}]+|[.,;:!?/+@#{FIELD_BREAK}]")
_NUMBER = re.compile(r"(?:\b[a-z])?\d+(?:[.,:/-]\d+)*(?:[a-z]{1,2}\b)?")
_PLAIN = str.maketrans({"'": "", "\u2019": "", "`": "", "&": " and ", "\u3002": ".", "\u3001": ","})

Phrase = tuple[str, ...]


@dataclass(frozen=True)
class Vocabulary:
    """Each phrase with the name of its list, and the words that are passed over."""

    phrases: Mapping[Phrase, str]
    skipped: frozenset[str]


def split_words(text: str) -> list[str]:
    """Lower-case words and punctuation, without accents. A number or a part number is `#`."""
    if text in ("-", "--", "\u2013", "\u2014", "->", "=>", "|"):
        return ["-"]
    text = text.casefold().replace("&amp;", "&")
    if not text.isascii():
        text = "".join(
            c for c in unicodedata.normalize("NFKD", text) if not "\u0300" <= c <= "\u036f"
        )
    return _WORD.findall(_NUMBER.sub(" # ", text.translate(_PLAIN)))


def read_vocabulary(builtin: str, own: str = "", own_name: str = "vocabulary.toml") -> Vocabulary:
    """Combine the built-in lists with a user's, both TOML text.

    A phrase of the user's takes the meaning that the user gives it. With `english = false`, only
    punctuation and numbers are kept of the built-in lists.
    """
    own_lists = _parse(own, own_name)
    keep_english = own_lists.pop("english", True)
    layers = [(_parse(builtin, "the built-in vocabulary"), keep_english), (own_lists, True)]
    own_words = {word for _, phrase in _phrases(own_lists, own_name) for word in phrase}

    skipped = {word for word in layers[0][0]["skipped"] if keep_english and word not in own_words}
    skipped |= {word for text in own_lists.get("skipped", ()) for word in split_words(text)}

    phrases: dict[Phrase, str] = {(FIELD_BREAK,): "resolution"}
    for lists, keep_words in layers:
        for cue, words in _phrases(lists, own_name):
            phrase = tuple(filterfalse(skipped.__contains__, words))
            if phrase and (keep_words or not any(word.isalpha() for word in phrase)):
                phrases[phrase] = cue
    misspelt = [word for lists, keep in layers if keep for word in lists.get("misspelt", ())]
    return Vocabulary({**_variants(phrases, misspelt), **phrases}, frozenset(skipped))


def parse_toml(text: str, name: str) -> dict:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise UsageError(f"{name} is not valid TOML: {error}. Correct that line.") from None


def _parse(text: str, name: str) -> dict:
    lists = parse_toml(text, name)
    lists.pop("orders", None)  # the words for items, actions and faults have a reader of their own
    for key, value in lists.items():
        if key == "english":
            if not isinstance(value, bool):
                raise UsageError(f"In {name}, `english` must be true or false.")
        elif key not in _LISTS:
            close = get_close_matches(key, _LISTS, n=1)
            cure = f"Did you mean `{close[0]}`?" if close else f"Use one of: {', '.join(_LISTS)}."
            raise UsageError(f"{name} has a list `{key}` that Wearline does not know. {cure}")
        elif not isinstance(value, list) or not all(isinstance(item, str) for item in value):
            raise UsageError(f'In {name}, `{key}` must be a list of phrases: {key} = ["..."].')
    return lists


def _phrases(lists: dict, name: str) -> Iterator[tuple[str, Phrase]]:
    words_in = cache(split_words)  # Thousands of spellings are made of far fewer parts.
    for cue in CUES:
        for pattern in lists.get(cue, ()):
            for spelling in spell_out(pattern, name):
                yield cue, tuple(chain.from_iterable(map(words_in, spelling.split())))


def spell_out(pattern: str, name: str) -> Iterator[str]:
    """Every reading of a pattern with choices, such as `(re|)weld(ed|)`."""
    parts = re.split(r"\(([^()]*)\)", pattern)
    if any(mark in fixed for fixed in parts[::2] for mark in "()|"):
        raise UsageError(
            f'In {name}, "{pattern}" has a stray bracket or bar. Write choices as "(a|b)", '
            "and do not nest them."
        )
    for count, choice in enumerate(product(*(part.split("|") for part in parts))):
        if count == _MOST_SPELLINGS:
            raise UsageError(f'In {name}, "{pattern}" has too many choices. Split it up.')
        yield "".join(choice)


def _variants(phrases: Mapping[Phrase, str], misspelt: list[str]) -> dict[Phrase, str]:
    """Other ways to write the phrases: `re-set`, and slips in the `misspelt` words."""
    slips = {word: _slips(word) for text in misspelt for word in split_words(text)}
    variants = {}
    for phrase, cue in phrases.items():
        first = phrase[0]
        if first.startswith("re") and len(first) > 4:
            variants[("re", first[2:], *phrase[1:])] = cue
        # Slips are tried in lone words and at the end of short phrases only, to bound their number.
        if len(phrase) == 1 or (len(phrase) <= 3 and cue == "no_fault"):
            for slip in slips.get(phrase[-1], ()):
                variants[(*phrase[:-1], *slip)] = cue
    return variants


def _slips(word: str) -> list[Phrase]:
    """The word with a letter lost, added or swapped, a wrong vowel, or a space in it."""
    slips: list[Phrase] = []
    for at in range(1, len(word)):
        head, letter, tail = word[:at], word[at], word[at + 1 :]
        slips += [(head + tail,), (head + letter * 2 + tail,), (head, letter + tail)]
        slips.append((head + tail[:1] + letter + tail[1:],))
        slips += [(head + extra + letter + tail,) for extra in "aeilrs"]
        if letter in "aeiou":
            slips += [(head + vowel + tail,) for vowel in "aeiou"]
    return slips
