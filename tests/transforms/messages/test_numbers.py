from datetime import date

import numpy as np
import pytest

from wearline.transforms.messages import numbers as n


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (27180.29, 3, "27,200"),
        (490.0, 3, "490"),
        (999.7, 3, "1,000"),
        (6.04, 2, "6"),
        (0.04567, 2, "0.046"),
        (-1234.5, 2, "-1,200"),
        (0.00002, 2, "<0.001"),
        (0, 2, "0"),
        (None, 2, n.UNKNOWN),
        (float("nan"), 2, n.UNKNOWN),
    ],
)
def test_figure(value, digits, text):
    assert n.figure(value, digits) == text


def test_figure_agrees_with_general_format():
    for value in 10 ** np.random.default_rng(1).uniform(-1, 12, 500):
        assert float(n.figure(float(value)).replace(",", "")) == float(f"{value:.3g}")


def test_nothing_short_of_all_reads_as_all():
    for shortfall in 10 ** np.random.default_rng(2).uniform(-12, -1, 500):
        assert not n.availability(1 - shortfall).startswith("100")
        assert n.percent(1 - shortfall) != "100%"
        assert n.percent(shortfall) != "0%"


@pytest.mark.parametrize(
    ("currency", "value", "text"),
    [
        ("", 1234, "1,200"),
        ("€", -1234, "-€1,200"),
        ("AUD", 56, "56\xa0AUD"),
        ("$", None, n.UNKNOWN),
    ],
)
def test_money_has_only_the_currency_given(currency, value, text):
    assert n.Money(currency)(value) == text


def test_dates_name_the_month():
    assert n.day(date(2024, 2, 1)) == "1 Feb 2024"
