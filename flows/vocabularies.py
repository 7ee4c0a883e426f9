"""Loads the word lists that ship with Wearline, and a project's own."""

import hashlib
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import Any

import pyarrow as pa

from wearline.schemas.errors import UsageError
from wearline.schemas.settings.loading import read_text
from wearline.transforms.text.asset_types import TypeWords
from wearline.transforms.text.orders.languages import find_languages
from wearline.transforms.text.orders.lexicon import Lexicon
from wearline.transforms.text.orders.reader import read_order
from wearline.transforms.text.orders.tables import as_table
from wearline.transforms.text.orders.word_lists import WordLists, read_word_lists
from wearline.transforms.text.scanner import Scanner
from wearline.transforms.text.vocabulary import parse_toml, read_vocabulary

ENGLISH = "english"
_OWN_FILE = "vocabulary.toml"
_FOLDER = files("wearline.data.vocabulary")


@dataclass(frozen=True)
class OwnVocabulary:
    """A user's word lists, as TOML text."""

    text: str = ""
    name: str = _OWN_FILE


NO_OWN_WORDS = OwnVocabulary()


def read_own_vocabulary(project_root: Path, named: str | None) -> OwnVocabulary:
    name = named or _OWN_FILE
    if (project_root / name).exists():
        return OwnVocabulary(read_text(project_root / name), name)
    if named is None:
        return NO_OWN_WORDS
    raise UsageError(
        f"The vocabulary {name} does not exist. Correct `vocabulary` under [modes] in "
        "wearline.toml; the path is relative to the project."
    )


@lru_cache(maxsize=2)
def load_scanner(own: OwnVocabulary = NO_OWN_WORDS) -> Scanner:
    """The scanner for Lane's facts."""
    builtin = (_FOLDER / "english.toml").read_text(encoding="utf-8")
    return Scanner(read_vocabulary(builtin, own.text, own.name))


@lru_cache(maxsize=4)
def load_lexicon(languages: tuple[str, ...], own: OwnVocabulary = NO_OWN_WORDS) -> Lexicon:
    """The first language wins where two list a word. English is always there, and `own` on top."""
    layers = [word_lists(language) for language in reversed(dict.fromkeys((*languages, ENGLISH)))]
    content = parse_toml(own.text, own.name).get("orders", {})
    if not isinstance(content, dict):
        raise UsageError(f"In {own.name}, `orders` must hold tables, such as [orders.parts].")
    return Lexicon([*layers, read_word_lists("own", content, own.name)])


def read_orders(
    languages: tuple[str, ...], own: OwnVocabulary, texts: Sequence[tuple[str | None, str | None]]
) -> pa.Table:
    """A reading of each description and resolution. Another process can load the words itself."""
    lexicon = load_lexicon(languages, own)
    return as_table([read_order(first or "", second or "", lexicon) for first, second in texts])


@cache
def covered_languages() -> tuple[str, ...]:
    return tuple(sorted(path.name.removesuffix(".toml") for path in (_FOLDER / "orders").iterdir()))


@cache
def word_lists(language: str) -> WordLists:
    if language not in covered_languages():
        raise UsageError(
            f'Wearline has no word lists for "{language}". It has: '
            f"{', '.join(covered_languages())}. You can add your own words in {_OWN_FILE}."
        )
    folder = _FOLDER / "orders" / language
    content: dict[str, Any] = {}
    for path in _files_in(folder) if folder.is_dir() else [_FOLDER / "orders" / f"{language}.toml"]:
        content |= tomllib.loads(path.read_text(encoding="utf-8"))
    return read_word_lists(language, content, f"the {language} vocabulary")


@cache
def asset_type_words() -> TypeWords:
    lists = tomllib.loads((_FOLDER / "asset_types.toml").read_text(encoding="utf-8"))
    return TypeWords(
        **{name: frozenset(map(str.strip, words.split(","))) for name, words in lists.items()}
    )


def languages_of(texts: Sequence[str], own: OwnVocabulary = NO_OWN_WORDS) -> tuple[str, ...]:
    """The covered languages that the texts are in, the commonest first."""
    others = (word_lists(language) for language in covered_languages() if language != ENGLISH)
    return find_languages(texts, ENGLISH, load_lexicon((ENGLISH,), own), others)


def fingerprint(own: OwnVocabulary) -> str:
    """Changes whenever the same text could be read differently."""
    digest = hashlib.sha256(own.text.encode())
    code = (files(f"wearline.transforms.{name}") for name in ("outages", "text"))
    for folder in (_FOLDER, *code):
        for path in _files_in(folder):
            digest.update(path.read_bytes())
    return digest.hexdigest()


def _files_in(folder: Traversable) -> Iterator[Traversable]:
    for path in sorted(folder.iterdir(), key=str):
        if path.is_dir():
            yield from _files_in(path)
        elif path.name.endswith((".py", ".toml")):
            yield path
