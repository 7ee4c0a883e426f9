"""The text classifier. The texts in labelled_texts.csv are synthetic and model-labelled."""

import csv
import hashlib
from pathlib import Path

import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import wearline
from wearline.flows.vocabularies import OwnVocabulary, load_scanner
from wearline.schemas.errors import UsageError
from wearline.schemas.terms import OUTAGE_MODES
from wearline.transforms.outages import classifier


def read_labelled(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


LABELLED = read_labelled(Path(__file__).with_name("labelled_texts.csv"))


def share_right(rows):
    found = wearline.classify_texts(row["text"] for row in rows)
    return sum(a.outage_mode == b["mode"] for a, b in zip(found, rows, strict=True)) / len(rows)


@pytest.mark.parametrize(
    ("text", "mode"),
    [
        ("reset did not help, replaced the card", "manual_repair"),
        ("Drive alarm. Reset did not help, replaced the card", "assisted_repair"),
        ("replaced seal, no defects noted", "manual_repair"),
        ("alarm, replaced the detector", "misled_repair"),
        ("replaced the detector", "manual_repair"),
        ("Alarm. Replaced sensor, no help. Replaced pump.", "assisted_repair"),
        ("Alarm. Replaced pump, no help. Replaced sensor.", "misled_repair"),
        ("alarm, NFF", "false_alarm"),
        ("noise, CND", "cannot_justify"),
        ("R&R valve, ops chk good", "manual_repair"),
        ("c/o gearbox", "manual_repair"),
        ("operator c/o noise", "unknown"),
        ("tripped, re-set", "reset_okay"),
        ("tripped, reset, tripped again", "unknown"),
        ("tripped again, reset", "reset_okay"),
        ("No alarm. Hose replaced.", "manual_repair"),
        ("Alarm, inspected OK, nothing replaced", "false_alarm"),
        ("Under Investigation", "unknown"),
        ("bearing noisy", "unknown"),
        ("machine slewing on its own", "unknown"),
        ("server keeps rebooting", "unknown"),
        ("", "unknown"),
    ],
)
def test_shorthand_negation_and_order(text, mode):
    assert wearline.classify_text(text).outage_mode == mode


@pytest.mark.parametrize("mode", OUTAGE_MODES)
def test_each_mode_is_found_across_industries(mode):
    assert share_right([row for row in LABELLED if row["mode"] == mode]) >= 0.95


def test_held_out_narratives(shared_data):
    rows = read_labelled(shared_data / "narratives.csv")
    held_out = [
        row for row in rows if hashlib.sha256(f"wearline-1:{row['text']}".encode()).digest()[0] % 2
    ]
    assert share_right(held_out) >= 0.8


def test_an_unknown_keeps_the_facts_that_are_known():
    found = wearline.classify_text("Low flow alarm")
    assert found == wearline.Classification("unknown", True, None, None, "alarm")


def test_evidence_quotes_the_words_as_written():
    found = wearline.classify_text("Zone 4 Fire ALARM at 02:00.", "Tech R&R smoke detector per SOP")
    assert found.evidence == "ALARM; R&R smoke detector"


def test_the_resolution_overrules_what_the_description_asked_for():
    assert wearline.classify_text("Replace pump", "No leaks found").outage_mode == "cannot_justify"
    assert wearline.classify_text("Replace pump, no leaks found").outage_mode == "manual_repair"


def test_a_phrase_does_not_run_from_one_text_into_the_next():
    found = wearline.classify_texts(["could not", None, "duplicate", float("nan")])
    assert [one.outage_mode for one in found] == ["unknown"] * 4


def test_results_do_not_depend_on_chunks_or_case(monkeypatch):
    texts = [row["text"] for row in LABELLED]
    whole = wearline.classify_texts(texts)
    monkeypatch.setattr(classifier, "_CHUNK_BYTES", 500)
    assert wearline.classify_texts(texts) == whole
    shouted = wearline.classify_texts(text.upper() for text in texts)
    assert [one.outage_mode for one in shouted] == [one.outage_mode for one in whole]


PIECES = ["no", "fault", "found", "alarm", "replaced", "reset", "sensor", "not", "ok", "check"]
PIECES += [".", ",", "\n", "\N{PILCROW SIGN}", "the", "42", "c/o", "\x00", "\u00a0", "é", "泵"]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.text() | st.lists(st.sampled_from(PIECES)).map(" ".join), max_size=6))
def test_any_text_is_read_alike_alone_and_among_others(texts):
    assert wearline.classify_texts(texts) == [wearline.classify_text(text) for text in texts]


def test_the_scanner_takes_phrases_longest_first_from_the_left():
    own = 'english = false\nalarm = ["a b"]\nreset = ["b c", "e"]\nrepair = ["c d", "c d e f"]'
    texts = pa.array(["a b c d e", "b c d", "a b c d e f"])
    scan = load_scanner(OwnVocabulary(own)).scan(texts)
    alarm, reset, repair, other = (
        load_scanner(OwnVocabulary(own)).scan(pa.array(["a b", "e", "c d", "x"])).shapes
    )
    a, s, r, x = (symbol.as_py() for symbol in (alarm, reset, repair, other))
    assert scan.shapes.to_pylist() == [a + r + s, s + x, a + r]


def test_own_words_extend_and_overrule_the_built_in_ones():
    own = 'repair = ["zapped"]\nordinary = ["cleaned"]\nreset = ["zapped twice"]'
    found = wearline.classify_texts(["zapped it", "cleaned", "zapped twice"], vocabulary=own)
    assert [one.outage_mode for one in found] == ["manual_repair", "unknown", "reset_okay"]


def test_a_translation_uses_the_same_rules():
    german = """
        english = false
        alarm = ["Störung", "Alarm", "报警"]
        repair = ["(aus|)getauscht", "更换"]
        reset = ["quittiert"]
        sensor = ["Fühler"]
        negation = ["kein(e|)", "nicht"]
        problem = ["Fehler"]
    """
    texts = {
        "STÖRUNG, Fühler getauscht": "misled_repair",
        "Storung. Pumpe ausgetauscht": "assisted_repair",
        "Alarm, quittiert, Pumpe nicht getauscht": "reset_okay",
        "Alarm, kein Fehler": "false_alarm",
        "高温报警后更换轴承": "assisted_repair",
        "replaced seal": "unknown",
    }
    found = wearline.classify_texts(texts, vocabulary=german)
    assert [one.outage_mode for one in found] == list(texts.values())


@pytest.mark.parametrize(
    ("own", "message"),
    [
        ("repair = [", "not valid TOML"),
        ('repairs = ["x"]', "Did you mean `repair`"),
        ('repair = "x"', "must be a list"),
        ('repair = ["(a|b"]', "stray bracket"),
        ('english = "no"', "true or false"),
        (f'repair = ["{"(a|b|c|d) " * 8}"]', "too many choices"),
    ],
)
def test_a_faulty_vocabulary_names_the_cure(own, message):
    with pytest.raises(UsageError, match=message):
        wearline.classify_text("x", vocabulary=own)
