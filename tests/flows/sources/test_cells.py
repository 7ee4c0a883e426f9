from datetime import date, datetime, timedelta, timezone
from decimal import Decimal

import pytest

from wearline.flows.sources.cells import cell_texts

NUMBERS = {"100": "100", "100.00": "100", "0.00": "0", "-12.50": "-12.5", "1.234": "1.2340"}


@pytest.mark.parametrize("kind", [Decimal, float])
@pytest.mark.parametrize("neighbour", ["1", "1E+30", "NaN"])
def test_a_number_is_written_the_same_whatever_is_beside_it(kind, neighbour):
    texts = cell_texts([None, *map(kind, [*NUMBERS, neighbour])]).to_pylist()
    assert texts[:-1] == [None, *NUMBERS.values()]


def test_a_column_of_mixed_types_keeps_each_value():
    assert cell_texts([7, "007", 7.5, None, b"\x01"]).to_pylist() == ["7", "007", "7.5", None, "01"]


def test_times_keep_their_moment():
    zones = [timezone(timedelta(hours=hours)) for hours in (9, -5)]
    times = [datetime(2024, 3, 4, 8, tzinfo=zone) for zone in zones]
    assert [datetime.fromisoformat(text) for text in cell_texts(times).to_pylist()] == times
    assert cell_texts([date(2024, 3, 4)]).to_pylist() == ["2024-03-04"]
