"""Working clocks against a count of minutes, and calendar cells as people type them."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from wearline.transforms.observation.calendars import HOUR_US, CalendarRow, WorkingClock
from wearline.transforms.registers.asset_status import is_gone
from wearline.transforms.registers.calendar_cells import read_calendar_cells
from wearline.transforms.registers.errors import RegisterError

ZONE = "Europe/London"
WEEKDAYS = 0b0011111


def instants(*texts):
    return pd.DatetimeIndex(texts, tz=ZONE).as_unit("us").asi8


def clock(*rows):
    return WorkingClock(rows, ZONE, *instants("2023-01-01", "2026-01-01"))


def hours_between(working, start, end):
    return np.diff(working.read(instants(start, end))).item() / HOUR_US


def test_a_weekend_stop_is_two_working_hours():
    days = clock(CalendarRow(WEEKDAYS, 8 * 60, 16 * 60))
    assert hours_between(days, "2024-03-08 15:00", "2024-03-11 09:00") == 2


def test_a_night_shift_is_an_hour_longer_when_the_clocks_go_back():
    nights = clock(CalendarRow(from_minute=22 * 60, to_minute=6 * 60))
    assert hours_between(nights, "2024-10-26 12:00", "2024-10-27 12:00") == 9
    assert hours_between(nights, "2024-03-30 12:00", "2024-03-31 12:00") == 7


def test_a_calendar_of_shutdowns_alone_runs_at_all_other_times():
    working = clock(CalendarRow(from_date="12-24", to_date="01-02", running=False))
    assert hours_between(working, "2024-01-01", "2025-01-01") == (366 - 10) * 24


def test_the_clock_agrees_with_a_count_of_minutes_and_can_be_read_backward():
    working = clock(
        CalendarRow(WEEKDAYS, 6 * 60, 14 * 60),
        CalendarRow(WEEKDAYS, 13 * 60, 21 * 60 + 30, "11-01", "02-29"),
        CalendarRow(from_date="2024-08-05", to_date="2024-08-18", running=False),
    )
    minutes = pd.date_range("2024-01-01", "2025-01-01", freq="30min", tz=ZONE)
    hour = minutes.hour + minutes.minute / 60
    winter = (minutes.month >= 11) | (minutes.month <= 2)
    runs = (minutes.weekday < 5) & (hour >= 6) & (hour < np.where(winter, 21.5, 14))
    runs &= ~((minutes.month == 8) & (minutes.day >= 5) & (minutes.day <= 18))
    at_us = minutes.as_unit("us").asi8
    read = working.read(at_us)
    assert np.array_equal(np.diff(read), runs[:-1] * HOUR_US // 2)
    inside = at_us[runs] + 1000
    assert np.array_equal(working.instant(working.read(inside)), inside)


def cells(**typed):
    names = ("days", "from_time", "to_time", "from_date", "to_date")
    columns = {name: pa.array([typed.get(name)], pa.string()) for name in names}
    running = pa.array([typed.get("running")], pa.bool_())
    table = pa.table({"calendar": ["c"], **columns, "running": running, "row_number": [2]})
    return read_calendar_cells("calendars.csv", table, None).to_pylist()[0]


@pytest.mark.parametrize(
    ("column", "text", "field", "value"),
    [
        ("days", "Monday to Friday", "days", WEEKDAYS),
        ("days", "Sat, Sun", "days", 0b1100000),
        ("days", "Fri-Mon", "days", 0b1110001),
        ("days", "Mon-Wed-Fri", "days", 0b0010101),
        ("from_time", "4:30 PM", "from_minute", 990),
        ("from_time", "1899-12-30 08:00:00", "from_minute", 480),
        ("to_time", "23:59", "to_minute", 1440),
        ("from_date", "1 April", "from_date", "04-01"),
        ("to_date", "Sep", "to_date", "09-30"),
    ],
)
def test_cells_are_read_as_typed(column, text, field, value):
    assert cells(**{column: text})[field] == value


def test_a_holiday_with_one_date_is_one_day():
    assert cells(from_date="2024-12-25", running=False)["to_date"] == "2024-12-25"


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"days": "T"}, "not a list of days"),
        ({"from_time": "25:00"}, "not a time of day"),
        ({"from_date": "01/04"}, "which number is the month"),
        ({"from_date": "04-01", "to_date": "2024-09-30"}, "Give both a year"),
        ({"from_date": "2024-09-30", "to_date": "2024-04-01"}, "before from_date"),
    ],
)
def test_an_unclear_cell_is_refused(typed, words):
    with pytest.raises(RegisterError, match=words):
        cells(**typed)


def test_statuses():
    gone = ["Scrapped", "SOLD", "Decommissioned", "not in use", "Out-of-service", "Inactive"]
    there = ["In use", "Active", "to be scrapped", "Under repair", "Standby", "OPERATING"]
    assert is_gone([*gone, *there, "X7", None]) == [True] * 6 + [False] * 6 + [None, None]
