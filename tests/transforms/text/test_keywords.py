import random
import re

import pyarrow as pa
import pytest

from wearline.transforms.logs.inspect.common_terms import frequent_terms
from wearline.transforms.text.keywords import match_components

KEYWORDS = {
    "seal": "gland; o-ring",
    "pump": None,
    "fuel system": "fuel pump, injectors | battery",
    "bucket": "tooth; shared",
    "hose": "shared; gearbox",
}


@pytest.mark.parametrize(
    ("text", "component"),
    [
        ("GLAND leaking", "seal"),
        ("two O rings.", "seal"),
        ("sealed unit, pumping", None),
        ("pump/motor noisy", "pump"),
        ("pump ok; fuel pumps not", "fuel system"),
        ("new injector", "fuel system"),
        ("flat batteries", "fuel system"),
        ("lost 2 teeth", "bucket"),
        ("gearboxes", "hose"),
        ("hoses", "hose"),
        ("seal on pump", "seal"),
        ("pump seal", "pump"),
        ("shared", None),
        ("", None),
        (None, None),
    ],
)
def test_matching(text, component):
    assert match_components(pa.array([text], pa.string()), KEYWORDS).to_pylist() == [component]


def test_a_phrase_does_not_span_two_texts():
    assert match_components(pa.array(["no fuel", "pump"]), KEYWORDS).to_pylist() == [None, "pump"]


def test_agrees_with_regular_expressions_on_random_texts():
    rng = random.Random(5)
    words = ["fan", "belt", "motor", "arm", "main", "7", "of", "bearing"]
    phrases = ["fan", "arm", "fan belt", "main motor", "motor 7", "main motor bearing", "belt"]
    texts = [" ".join(rng.choices(words, k=rng.randrange(7))) for _ in range(2000)]

    def expected(text):
        hits = [(p, found) for p in phrases if (found := re.search(rf"\b{p}\b", text))]
        ranked = sorted(hits, key=lambda hit: (-hit[0].count(" "), -len(hit[0]), hit[1].start()))
        return ranked[0][0] if hits else None

    found = match_components(pa.array(texts), dict.fromkeys(phrases))
    assert found.to_pylist() == list(map(expected, texts))


def test_frequent_terms_keep_parts_and_drop_verbs():
    texts = ["Replaced final drive"] * 3 + ["hoses leaking", "hose blown", "repair the hose", None]
    assert frequent_terms(texts) == [("final drive", 3), ("hose", 3)]
