"""How corrections carry over to other texts. The texts are synthetic."""

import random

import pyarrow as pa

from wearline.flows.vocabularies import load_lexicon
from wearline.transforms.text.learning import Lesson, follow
from wearline.transforms.text.orders.reader import read_order
from wearline.transforms.text.orders.tables import as_table

UNDERCARRIAGE = [
    *("track roller seized", "track chain stretched", "replace grouser", "final drive leaking"),
    *("track pad loose", "track frame cracked", "travel motor noisy", "carrier roller worn"),
]
TEXTS = [*UNDERCARRIAGE, "track roller seized again", "crawler tumbler worn", "seat torn"]
TEXTS += ["pump gone walkabout", "fan gone walkabout", "fan noisy"]


def followed(field, taught, seed=0):
    readings = as_table([read_order(text, "", load_lexicon(())) for text in TEXTS])
    readings = readings.append_column("asset_type", pa.array(["digger"] * len(TEXTS)))
    lessons = [Lesson(field, None, TEXTS.index(text), value) for text, value in taught.items()]
    random.Random(seed).shuffle(lessons)
    values = follow(readings, lessons)[field]
    pairs = zip(TEXTS, values, strict=True)
    return {text: value for text, value in pairs if value and text not in taught}


def test_one_correction_moves_only_its_close_neighbours():
    found = followed("component", {"track roller seized": "running gear"})
    assert found == {"track roller seized again": "running gear"}


def test_many_that_agree_move_the_family_and_nothing_else():
    taught = dict.fromkeys(UNDERCARRIAGE, "running gear")
    found = followed("component", taught)
    assert found.keys() == {"track roller seized again", "crawler tumbler worn"}
    assert followed("component", taught, seed=1) == found


def test_an_unknown_word_is_learnt_as_a_fault():
    found = followed("failure_mode", {"pump gone walkabout": "erratic_output"})
    assert found == {"fan gone walkabout": "erratic_output"}


def test_to_confirm_an_item_does_not_give_it_to_other_texts():
    assert followed("item", {"pump gone walkabout": "pump"}) == {}
