"""Reading English orders. The texts and their labels are synthetic and model-written."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.order_texts import TARGETS, answers
from wearline.flows.vocabularies import OwnVocabulary, load_lexicon, load_scanner
from wearline.schemas.errors import UsageError
from wearline.schemas.terms import FAILURE_MODES, KINDS, WORK_ACTIONS
from wearline.transforms.text.orders.reader import read_order, restate


def read(description, resolution=""):
    return read_order(description, resolution, load_lexicon(()))


@pytest.mark.parametrize(
    ("text", "item", "action", "mode"),
    [
        ("C/O L/H steering hose - leaking", "steering hose", "replace", "leak"),
        ("rplc hyd cyl", "hydraulic cylinder", "replace", None),
        ("repalce alternater", "alternator", "replace", None),
        ("coolant pumps won't start", "coolant pump", None, "fails_to_start"),
        ("gearbox oil leak", "gearbox", None, "leak"),
        ("hose on boom leaking", "hose", None, "leak"),
        ("replace engine bay lights", "light", "replace", None),
        ("grease the pins", "pin", "service", None),
        ("grease line broken", "grease line", None, "breakdown"),
        ("checked valve, no leak found", "valve", "inspect", None),
        ("inspect frame for cracks", "frame", "inspect", None),
        ("leak test on condenser", "condenser", "inspect", None),
        ("fan noisy, bearing not replaced", "fan", None, "noise"),
        ("belt worn, may replace next stop", "belt", None, "structural"),
        ("fuse blown", "fuse", None, "electrical"),
    ],
)
def test_item_action_and_fault(text, item, action, mode):
    reading = read(text)
    assert (reading.item, reading.work_action, reading.failure_mode) == (item, action, mode)


@pytest.mark.parametrize("text", ["", "see attached", "WO 44812", "as per John", "???", "misc"])
def test_a_text_with_nothing_to_go_on_gets_no_guess(text):
    assert read(text)[:5] == (None,) * 5


def test_what_was_replaced_outranks_what_was_reported():
    reading = read("Pump vibrating", "Changed coupling")
    assert (reading.item, reading.failure_mode) == ("coupling", "vibration")


@pytest.mark.parametrize(
    ("text", "position"),
    [
        ("R/H rear tyre flat", "right rear"),
        ("No. 2 injector leaking", "no. 2"),
        ("#1 injector leaking", "no. 1"),
        ("replace LH and RH tyres", None),
        ("door left open", None),
    ],
)
def test_positions_are_kept_apart_from_the_item(text, position):
    assert read(text).position == position


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Inspect conveyor belt", "inspection"),
        ("Inspect conveyor belt, found torn", None),
        ("Inspect boom, no boom cracks", "inspection"),
        ("Check cylinders - no bucket function", None),
        ("Change gearbox oil", "preventive"),
        ("Replace oil sample valve", None),
        ("Replace grease quickfill", None),
        ("500 hour service", "preventive"),
        ("Scheduled replacement of worn liner", "preventive"),
        ("Unscheduled maintenance", None),
        ("Camera upgrade", "other"),
        ("Replace bearing", None),
    ],
)
def test_only_work_that_was_no_failure_gets_a_kind(text, kind):
    assert read(text).kind == kind


@pytest.mark.parametrize(
    ("text", "needed_repair"),
    [
        ("boom cracked", True),
        ("drive tripped, reset", False),
        ("alarm, reset, tripped again", None),
        ("reset did not help", None),
        ("bearing noisy", None),
    ],
)
def test_damage_needs_a_repair_and_a_reset_that_held_needs_none(text, needed_repair):
    assert read(text).needed_repair is needed_repair


def test_a_stated_fault_makes_a_failure_of_an_inspection():
    stated = restate(read("check pump"), load_lexicon(()), item="Mech Seal", failure_mode="leak")
    assert (stated.head, stated.failure_mode, stated.kind) == ("seal", "leak", None)


def test_a_project_adds_its_own_words_as_the_manual_shows():
    manual = (Path(__file__).parents[3] / "docs/text.md").read_text(encoding="utf-8")
    own = OwnVocabulary(manual.split("```toml vocabulary.toml")[1].split("```")[0])
    load_scanner(own)
    lexicon = load_lexicon((), own)
    reading = read_order("Wheezer bng weepy, swopped out", "", lexicon)
    assert reading[:4] == ("pump bearing", None, "replace", "leak")
    assert read_order("snift valve piddles", "", lexicon).system == "filling line"
    with pytest.raises(UsageError, match="Did you mean `leak`"):
        load_lexicon((), OwnVocabulary('[orders.faults]\nleek = "x"'))


WORDS = ["no", "not", "pump", "oil", "leak", "replace", "for", "check", "lh", "#2", ",", "won't"]
WORDS += ["grease", "engine", "bay", "needs", "500", "hour", "on", "system", "zork", "漏"]


@settings(derandomize=True, max_examples=400, deadline=None)
@given(st.lists(st.sampled_from(WORDS) | st.text(max_size=4), max_size=9).map(" ".join))
def test_any_text_gives_values_from_the_closed_lists(text):
    reading = read(text)
    assert reading.work_action in (*WORK_ACTIONS, None)
    assert reading.failure_mode in (*FAILURE_MODES, None)
    assert reading.kind in (*KINDS, None)
    assert reading.evidence or not (reading.item or reading.work_action or reading.failure_mode)


def test_the_targets_are_met_on_the_held_out_public_texts(shared_data):
    held_out = [each for each in answers(shared_data / "work_orders") if each.half == "held-out"]
    for field, target in TARGETS.items():
        scores = [each.is_right for each in held_out if each.field == field]
        assert sum(scores) / len(scores) >= target, field
