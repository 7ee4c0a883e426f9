"""Components from items, and asset types from names."""

import pytest

from wearline.flows.vocabularies import asset_type_words, load_lexicon
from wearline.transforms.text.asset_types import types_from_names
from wearline.transforms.text.grouping import GivenComponents, LoggedItem, group_items
from wearline.transforms.text.orders.reader import read_order

NONE_GIVEN = GivenComponents({}, {})


def components(repairs, given=NONE_GIVEN, asset_type="loader"):
    readings = [read_order(text, "", load_lexicon(())) for text in repairs]
    items = [
        LoggedItem(asset_type, key, each.item, each.part, each.head, each.system, count)
        for key, (each, count) in enumerate(zip(readings, repairs.values(), strict=True))
    ]
    groups = group_items(items, given, min_orders=5)
    return [groups[key].component if key in groups else None for key in range(len(items))]


def test_an_item_goes_to_the_narrowest_group_that_is_large_enough():
    repairs = {"pilot hose": 5, "crowd hose": 3, "hose": 2, "accumulator": 4, "spool": 1, "seat": 4}
    rest = "hydraulic system, other parts"
    assert components(repairs) == ["pilot hose", "hose", "hose", rest, rest, None]


def test_one_word_in_two_systems_makes_two_components():
    repairs = {"brake hose": 3, "park brake hose": 2, "crowd hose": 3, "pilot hose": 3}
    assert set(components(repairs)) == {"hose (brakes)", "hose (hydraulic system)"}


def test_orders_that_name_only_a_system_are_grouped_under_its_name():
    assert components({"control system": 9, "software": 5}) == ["control system", "software"]


def test_an_item_with_the_name_of_the_asset_type_is_the_whole_asset():
    repairs = {"chiller": 9, "condenser": 9}
    assert components(repairs, asset_type="Chiller") == [None, "condenser"]


def test_the_register_wins_and_a_new_item_follows_its_group():
    given = GivenComponents({"crowd hose": "Hoses"}, {})
    assert components({"crowd hose": 4, "pilot hose": 1}, given) == ["Hoses", "Hoses"]


@pytest.mark.parametrize(
    ("names", "types"),
    [
        (["Boiler feed pump 2", "PUMP-3", "Chiller 14"], ["pump", "pump", "chiller"]),
        (["EL101", "EL290X", "ES12", "ES13"], ["EL", "EL", "ES", "ES"]),
        (["EL101", "EL102", "EL103"], []),
        (["EQ-1042", "EQ-1043", "AST-1", "AST-2"], []),
        (["Pump station 1", "Pump station 2"], []),
        (["A", "B", "C", "Pump 1"], []),
    ],
)
def test_a_type_is_inferred_only_where_the_names_make_it_plain(names, types):
    found = types_from_names(names, asset_type_words(), load_lexicon(()))
    assert [each.asset_type for each in found] == types
