import random
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pandas as pd
import pytest

from wearline.schemas.errors import UnreadableFileError
from wearline.transforms.logs.values.times import parse_times


def times(values, *args):
    parsed = parse_times(values, *args).values.to_pylist()
    return [value and value.replace(tzinfo=None) for value in parsed]


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-25 14:30",
        "2024-03-25T14:30:00.000",
        "2024-03-25T14:30:00Z",
        "2024-03-25 16:30:00+02:00",
        "2024-03-25T09:00:00-0530",
        "2024-03-25 15:30 CET",
        "2024-03-25 15:30 GMT+1",
        "2024-03-25T15:30:00+01:00[Europe/Paris]",
        "2024-03-25T15:30:00[Europe/Paris]",
        "2024-03-25 10:30:00 America/New_York",
        "3/25/2024 7:30 AM US/Pacific",
        "2024-03-25 10:30 (EDT)",
        "2024-03-25 20:00 (UTC+05:30)",
        "2024-03-25 14:30 (est)",
        "2024-03-25 14:30 (NIGHT)",
        "25MAR2024:14:30:00",
        "25/Mar/2024:15:30:00 +0100",
        "2024/3/25 14:30",
        "25/03/2024 14:30",
        "25.03.24 14.30",
        "3/25/2024 2:30:00 PM",
        "03-25-2024 02:30 p.m.",
        "25 Mar 2024 14:30",
        "25-MAR-24 02.30.00.000000 PM",
        "Monday, March 25th, 2024 at 2:30pm",
        "25. März 2024 14:30 Uhr",
        "25 mars 2024 14h30",
        "20240325T143000",
        "202403251430",
        "45376.604166667",
        "45376,604166667",
        "1711377000",
        "1711377000000",
        " 2024-03-25\u00a014:30 ",
    ],
)
def test_every_spelling_gives_the_same_moment(text):
    assert times([text]) == [datetime(2024, 3, 25, 14, 30)]


def test_a_cells_own_zone_counts_for_that_cell_alone():
    written = ["2024-01-15 12:00 Europe/Oslo", "2024-07-15 12:00 Europe/Oslo", "2024-07-15 12:00"]
    assert [moment.hour for moment in times(written, "Asia/Tokyo")] == [11, 10, 3]


def test_the_ends_of_the_day():
    written = ["2024-02-28 24:00", "2024-02-28 12:05 AM", "2024-02-28 12:05 PM", "28 Feb 2024 3 PM"]
    assert times(written) == [
        datetime(2024, 2, 29),
        datetime(2024, 2, 28, 0, 5),
        datetime(2024, 2, 28, 12, 5),
        datetime(2024, 2, 28, 15),
    ]


@pytest.mark.parametrize(
    "text",
    [
        *("2023-02-29", "2024-01-01 25:00", "2024-01-01 24:01", "2024-01-01 10:61", "10:30", "7"),
        *("2024-01-01 13:00 AM", "2024-01-01 10:00 IST", "5-Apr", "soon", "0202-01-01", ":"),
        *("2024-01-01 10:00 (IST)", "2024-01-01 10:00 Europe/Nowhere"),
        "2024-01-01 10:00 (Central Standard Time)",
    ],
)
def test_what_is_no_time_is_a_problem_in_its_row_alone(text):
    parsed = parse_times(["2024-01-01 00:00:00", text])
    assert parsed.values.is_valid().to_pylist() == [True, False]
    assert parsed.problems.to_pylist() == [None, f'"{text}" is not a date or time']


def test_blanks_and_placeholders_are_no_problem():
    parsed = parse_times([None, "-", "00.00.0000", "1900-01-01 00:00:00", "31/12/9999"])
    assert parsed.values.null_count == parsed.problems.null_count == 5
    assert parsed.placeholder.tolist() == [False, False, True, True, True]


def test_one_date_settles_the_order_of_all():
    assert times(["01/02/2024", "13/02/2024"])[0] == datetime(2024, 2, 1)
    assert times(["01/02/2024", "02/13/2024"])[0] == datetime(2024, 1, 2)
    assert times(["01/02/2024", "02/13/2024"], "UTC", "dmy")[0] == datetime(2024, 1, 2)
    assert times(["01/02/2024"], "UTC", "dmy") == [datetime(2024, 2, 1)]
    assert times(["03/03/2024"]) == [datetime(2024, 3, 3)]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (["01/02/2024"], "1 February 2024 or 2 January 2024"),
        (["13/02/2024", "02/13/2024"], "two orders"),
        (["24-01-05", "24-01-17", "24-02-28"], "5 January 2024"),
    ],
)
def test_an_open_order_is_refused(values, words):
    with pytest.raises(UnreadableFileError, match=words):
        parse_times(values)


def test_a_slip_among_many_costs_only_its_row():
    parsed = parse_times(["13/02/2024"] * 30 + ["02/14/2024"])
    assert parsed.problems.is_valid().to_pylist() == [False] * 30 + [True]


def test_dates_that_a_spreadsheet_half_converted_are_refused():
    days = [datetime(2024, 1, 1) + timedelta(days=5 * n) for n in range(20)]
    saved = [f"{d:%Y-%d-%m}" if d.day <= 12 else f"{d:%m/%d/%Y}" for d in days]
    with pytest.raises(UnreadableFileError, match="swapped day and month"):
        parse_times(saved)
    assert (
        times([f"{d:%Y-%m-%d}" if n % 2 else f"{d:%m/%d/%Y}" for n, d in enumerate(days)]) == days
    )


@pytest.mark.parametrize("zone", ["America/New_York", "Australia/Lord_Howe", "America/Sao_Paulo"])
@pytest.mark.parametrize("form", ["%Y-%m-%d %H:%M:%S", "%d/%m/%Y %I:%M:%S %p"])
def test_local_times_agree_with_pandas_and_clock_changes_are_flagged(zone, form):
    rng = random.Random(1)
    local = [
        datetime(2017, 1, 1) + timedelta(seconds=1500 * n + rng.randrange(60)) for n in range(21000)
    ]
    parsed = parse_times([moment.strftime(form) for moment in local], zone)
    expected = pd.DatetimeIndex(local).tz_localize(zone, ambiguous="NaT", nonexistent="NaT")
    ours = pd.DatetimeIndex(parsed.values.to_pandas())
    in_doubt = parsed.other_reading != ours.as_unit("us").asi8
    assert in_doubt.tolist() == expected.isna().tolist()
    assert in_doubt.any()
    assert (ours[~in_doubt] == expected[~in_doubt]).all()


def test_an_abbreviation_counts_where_the_zone_uses_it():
    expected = datetime(2024, 7, 1, 12, tzinfo=ZoneInfo("Europe/London")).astimezone(UTC)
    assert parse_times(["2024-07-01 12:00 BST"], "Europe/London").values.to_pylist() == [expected]
