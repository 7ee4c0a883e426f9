"""A finding is a frozen dataclass, whichever way it is first used."""

from dataclasses import FrozenInstanceError, fields

import pytest

from wearline.transforms.messages.finding import Finding


def kinds():
    class Late(Finding):
        days: int

        def sentence(self):
            return f"It is {self.days} days late."

    class VeryLate(Late):
        asset: str = "P1"

    return Late, VeryLate


def test_its_fields_are_known_before_one_is_made():
    _, very_late = kinds()
    assert [field.name for field in fields(very_late)] == ["days", "asset"]


@pytest.mark.parametrize("parent_first", [False, True])
def test_it_is_frozen_and_compared_by_its_facts(parent_first):
    late, very_late = kinds()
    if parent_first:
        assert late(1).days == 1
    finding = very_late(3, asset="P2")
    assert finding == very_late(3, "P2") != very_late(3)
    assert finding.code == "very_late"
    with pytest.raises(FrozenInstanceError):
        finding.days = 4
