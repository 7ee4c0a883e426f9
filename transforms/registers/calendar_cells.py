"""Reads the days, times and dates of the calendars register, as people type them."""

import re
from calendar import monthrange
from collections.abc import Callable
from datetime import date
from typing import Any

import pyarrow as pa

from wearline.schemas.errors import UsageError
from wearline.schemas.settings.source import DateOrder
from wearline.transforms.logs.values.times import parse_times
from wearline.transforms.observation.calendars import EVERY_DAY, MINUTES_A_DAY
from wearline.transforms.registers.errors import RegisterError

_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_DAY_SETS = {
    r"week ?days?|work(?:ing)? ?days?|\bm ?- ?f\b": "mon-fri",
    r"week ?ends?": "sat-sun",
    r"every ?day|daily|\ball(?: days| week)?\b": "mon-sun",
}
_DASH = re.compile(r"\s*(?:[-\u2010-\u2015]|\.\.|\b(?:to|through|thru)\b)\s*")
# A workbook puts a time of day on its own day zero.
_CLOCK = re.compile(
    r"(?:(?P<day>1899-12-3[01]|190[04]-01-0[01])[ t])?(?P<hour>\d{1,2})"
    r"(?:[:.h]?(?P<minute>\d\d)(?::00(?:\.0+)?)?)? ?(?:(?P<half>[ap])\.?m\.?|h)?"
)
_DAY_FRACTION = re.compile(r"0[.,](?:\d{3,}|5|25|75)")
_MONTH_DAY = re.compile(r"(?:--)?(\d{1,2})[-\u2010-\u2015](\d{1,2})")
_UNCLEAR_DAY = re.compile(r"\d{1,2}[./]\d{1,2}\.?")
_NAMED_DAY = re.compile(r"(?:(\d{1,2})(?:st|nd|rd|th)?[-. ]*)?([a-z]{3,})\.?(?:[- ]*(\d{1,2}))?")
_LEAP_YEAR = 2024


def read_calendar_cells(file: str, typed: pa.Table, date_order: DateOrder | None) -> pa.Table:
    """Gives the columns the types of `CalendarRow`."""
    rows = typed["row_number"].to_pylist()

    def read(column: str, parse: Callable[[str], Any], blank: Any) -> list[Any]:
        values = []
        for row, text in zip(rows, typed[column].to_pylist(), strict=True):
            try:
                values.append(blank if text is None else parse(text.lower()))
            except (ValueError, UsageError) as error:
                raise RegisterError(file, row, column, f'"{text}" {error}') from None
        return values

    firsts = read("from_date", lambda text: _date(text, date_order, is_last=False), None)
    lasts = read("to_date", lambda text: _date(text, date_order, is_last=True), None)
    running = typed["running"].fill_null(True)
    for index, runs in enumerate(running.to_pylist()):
        # A holiday is typed as one date. Read as "from then on", it would stop the plant for good.
        if not runs and lasts[index] is None:
            lasts[index] = firsts[index]
        if fault := _dates_fault(firsts[index], lasts[index]):
            raise RegisterError(file, rows[index], "to_date", fault)
    columns = {
        "calendar": typed["calendar"],
        "days": pa.array(read("days", _weekdays, EVERY_DAY), pa.int64()),
        "from_minute": pa.array(read("from_time", _minute, 0), pa.int64()),
        "to_minute": pa.array(read("to_time", _minute, MINUTES_A_DAY), pa.int64()),
        "from_date": pa.array(firsts, pa.string()),
        "to_date": pa.array(lasts, pa.string()),
        "running": running,
        "row_number": typed["row_number"],
    }
    return pa.table(columns)


def _dates_fault(first: str | None, last: str | None) -> str | None:
    if first is None or last is None:
        return None
    if len(first) != len(last):
        return "only one of the two dates has a year. Give both a year, or neither."
    if len(first) > len("04-01") and last < first:
        return "it is before from_date. Correct one of the two dates."
    return None


def _position(word: str, names: tuple[str, ...]) -> int | None:
    """The one name that the word is short for."""
    stem = word.removesuffix("s") if len(word) > 3 else word
    found = [index for index, name in enumerate(names) if name.startswith(stem)]
    return found[0] if len(found) == 1 and word else None


def _weekdays(text: str) -> int:
    for words, span in _DAY_SETS.items():
        text = re.sub(words, span, text)
    days = 0
    for part in re.findall(r"[^\s,;/&+|]+", _DASH.sub("-", text).replace(" and ", " ")):
        ends = [_position(word.rstrip("."), _DAYS) for word in part.split("-")]
        first, last = ends[0], ends[-1]
        if first is None or last is None or None in ends:
            days = 0
            break
        # "Mon-Wed-Fri" is a list, and "Fri-Mon" runs over the weekend.
        named = ends if len(ends) > 2 else range(first, first + (last - first) % 7 + 1)
        days |= sum({1 << (day or 0) % 7 for day in named})
    if not days:
        raise ValueError("is not a list of days. Write them as Mon-Fri or Sat, Sun.")
    return days


def _minute(text: str) -> int:
    if _DAY_FRACTION.fullmatch(text):
        return round(float(text.replace(",", ".")) * MINUTES_A_DAY)
    text = {"noon": "12:00", "midnight": "00:00", "1900-01-01": "24:00"}.get(text, text)
    if found := _CLOCK.fullmatch(text.replace("\N{NARROW NO-BREAK SPACE}", " ")):
        hour, minute = int(found["hour"]), int(found["minute"] or 0)
        if found["half"] and hour <= 12:
            hour = hour % 12 + 12 * (found["half"] == "p")
        if minute < 60 and hour * 60 + minute <= MINUTES_A_DAY:
            # 23:59 is how many systems write the end of the day.
            return MINUTES_A_DAY if (hour, minute) == (23, 59) else hour * 60 + minute
    raise ValueError("is not a time of day. Write it as 08:00 or 16:30.")


def _date(text: str, order: DateOrder | None, *, is_last: bool) -> str:
    """As 2024-04-01, or as 04-01 for a day of every year."""
    how = "Write it as 2024-04-01, or as 04-01 for 1 April of every year."
    named = _NAMED_DAY.fullmatch(text)
    if found := _MONTH_DAY.fullmatch(text):
        month, day = int(found[1]), int(found[2])
    elif named and not (named[1] and named[3]) and _position(named[2], _MONTHS) is not None:
        month = (_position(named[2], _MONTHS) or 0) + 1
        day = int(named[1] or named[3] or (monthrange(_LEAP_YEAR, month)[1] if is_last else 1))
    elif _UNCLEAR_DAY.fullmatch(text):
        raise ValueError(f"does not show which number is the month. {how}")
    else:
        try:
            (moment,) = parse_times([text.upper()], "UTC", order).values.to_pylist()
        except UsageError:
            raise ValueError(f"does not show which number is the month. {how}") from None
        if moment is None:
            raise ValueError(f"is not a date. {how}")
        return str(moment.date().isoformat())
    try:
        return date(_LEAP_YEAR, month, day).strftime("%m-%d")
    except ValueError:
        raise ValueError(f"is not a month and a day. {how}") from None
