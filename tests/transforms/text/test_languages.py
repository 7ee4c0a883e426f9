"""The word lists of each language, on synthetic, model-written orders."""

import csv
from collections import defaultdict
from importlib.resources import files
from pathlib import Path

import pytest

from wearline.flows.vocabularies import (
    ENGLISH,
    covered_languages,
    languages_of,
    load_lexicon,
    word_lists,
)
from wearline.transforms.text.orders.lexicon import words_of
from wearline.transforms.text.orders.reader import read_order

OTHERS = [language for language in covered_languages() if language != ENGLISH]
ORDERS = defaultdict(list)
with Path(__file__).with_name("foreign_orders.csv").open(encoding="utf-8", newline="") as file:
    for row in csv.DictReader(file):
        ORDERS[row.pop("language")].append(row)


def test_every_language_of_the_headers_has_words_for_orders():
    headers = (files("wearline.data.vocabulary") / "headers").iterdir()
    names = {path.name.removesuffix(".toml") for path in headers if path.name.endswith(".toml")}
    assert names == set(covered_languages()) == {ENGLISH, *ORDERS}


@pytest.mark.parametrize("language", OTHERS)
def test_a_language_is_found_and_its_orders_are_read(language):
    assert languages_of([row["text"] for row in ORDERS[language]]) == (language,)
    lexicon = load_lexicon((language,))
    for row in ORDERS[language]:
        reading = read_order(row["text"], "", lexicon)
        found = {name: getattr(reading, name) or "" for name in row if name != "text"}
        assert {"text": row["text"], **found} == row


@pytest.mark.parametrize("language", OTHERS)
def test_no_phrase_has_two_meanings_once_its_accents_are_gone(language):
    lists, meanings = word_lists(language), defaultdict(set)
    for table in lists.tables:
        for key, phrase in lists.entries(table):
            meanings[words_of(phrase)].add(key)
    assert {words: keys for words, keys in meanings.items() if len(keys) > 1} == {}


def test_every_item_has_an_english_name_that_is_listed():
    english = word_lists(ENGLISH)
    tables = ("parts", "common_parts", "substances", "qualifiers", "wholes")
    listed = {phrase for table in tables for _, phrase in english.entries(table)}
    assert {name for each in OTHERS for name in word_lists(each).tables["names"]} <= listed


def test_a_log_in_two_languages_is_read_in_both():
    texts = [row["text"] for row in ORDERS["spanish"]] * 2 + ["replace worn belt", "hose leaking"]
    assert languages_of(texts) == ("spanish", "english")


def test_english_shorthand_is_not_taken_for_another_language():
    assert languages_of(["c/o brg", "rpl hyd hse", "SHD24 lkg", "chk eng oil", "xfmr flt"]) == (
        ENGLISH,
    )
