import random

import pandas as pd
import pyarrow as pa
import pytest

from wearline.schemas.errors import UnreadableFileError
from wearline.transforms.logs.values.durations import read_durations, unit_in_header
from wearline.transforms.logs.values.flags import parse_flags
from wearline.transforms.logs.values.numbers import DecimalEvidence, parse_numbers


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,234.50", 1234.5),
        ("1.234,50", 1234.5),
        ("1\u202f234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("1.234.567", 1234567),
        ("12,34,567", 1234567),
        ("0,125", 0.125),
        ("$ 12.50", 12.5),
        ("12,50 €", 12.5),
        ("-$5", -5),
        ("($5.25)", -5.25),
        ("5,25-", -5.25),
        ("\u22125", -5),
        ("+1.5E-06", 1.5e-6),
        (".5", 0.5),
        ("5.", 5),
        ("NA", None),
        ("TBD", None),
    ],
)
def test_spellings(text, value):
    parsed = parse_numbers(pd.Series([text, None]))
    assert parsed.values.to_pylist() == [value, None]
    assert parsed.problems.null_count == 2


@pytest.mark.parametrize("text", ["1.2.3", "12 34", "about 5", "inf", "1e999", "5%", "1-2", "."])
def test_what_is_no_number(text):
    assert parse_numbers([text]).problems.to_pylist() == [f'"{text}" is not a number']


def test_the_column_settles_the_mark_before_the_hint_does():
    assert parse_numbers(["1.234", "2,5"], ".").values.to_pylist() == [1234, 2.5]
    assert parse_numbers(["1,234", "2.5"]).values.to_pylist() == [1234, 2.5]
    assert parse_numbers(["1,234"], ",").values.to_pylist() == [1.234]


@pytest.mark.parametrize(
    ("values", "hint"),
    [(["1.234", "7"], None), (["1.234", "2.5", "2,5"], "."), (["1.234"] * 30 + ["2,5"], ".")],
)
def test_an_open_mark_is_refused(values, hint):
    with pytest.raises(UnreadableFileError, match=r'"1\.234" could mean 1234 or about 1\.2'):
        parse_numbers(values, hint)


@pytest.mark.parametrize("marks", [",.", ".,", " ,", "'."])
def test_formatted_numbers_read_back(marks):
    rng = random.Random(3)
    values = [round(rng.uniform(-1, 1) * 10 ** rng.randrange(9), 3) for _ in range(500)]
    texts = [f"{value:,.3f}".translate(str.maketrans(",.", marks)) for value in values]
    assert parse_numbers(texts).values.to_pylist() == values


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("90", 1.5),
        ("211:08:29", 211 + 8 / 60 + 29 / 3600),
        ("1:30", 1.5),
        ("2 days 01:30:00", 49.5),
        ("1.02:00:00", 26),
        ("1,5 h", 1.5),
        ("1,200.0 mins", 20),
        ("1h 30m", 1.5),
        ("1h30", 1.5),
        ("P1DT1H30M", 25.5),
        ("2 weeks", 336),
        ("1 wk 2 d", 216),
        ("P1W", 168),
        ("3 months", None),
        ("1:75", None),
    ],
)
def test_durations_where_bare_numbers_are_minutes(text, hours):
    parsed, _ = read_durations(pa.array([text]), 1 / 60, ".", DecimalEvidence())
    assert parsed.values.to_pylist() == [pytest.approx(hours)]
    assert parsed.problems.null_count == (hours is not None)


def test_units_in_headers():
    headers = ["Downtime (min)", "DurationHours", "DOWNTIMEMINS", "down_days", "Down Time"]
    assert list(map(unit_in_header, headers)) == ["minutes", "hours", "minutes", "days", None]


def test_flags():
    parsed = parse_flags(["Yes", "FALSE", "x", "", "maybe"])
    assert parsed.values.to_pylist() == [True, False, True, None, None]
    assert parsed.problems.to_pylist() == [None] * 4 + ['"maybe" is neither yes nor no']
