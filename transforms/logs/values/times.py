"""Times in any usual form.

A time is cut at its first colon, into a date with its hour and the rest. Each part has few distinct
values even in a million rows, and only those are parsed.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearline.schemas.events import TIME
from wearline.schemas.settings.source import DateOrder
from wearline.transforms.logs.formats.sheets import (
    NO_TEXT,
    Parsed,
    as_texts,
    describe,
    map_distinct,
    mask,
    without,
)
from wearline.transforms.logs.formats.text_bytes import TextBytes
from wearline.transforms.logs.values.dates import ORDERS, DateEvidence, is_placeholder, read_date
from wearline.transforms.logs.values.zones import (
    DAY,
    HOUR,
    SECOND,
    offset_microseconds,
    to_utc,
    zone_in_remark,
)

_HEAD = r"(?i)^(?P<date>.*?\S)(?:,? at |,? - |[\s,T_]+)(?P<hour>\d\d?)$"
_TAIL = (
    r"(?i)^(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:[.,]\d+)?))?\s*"
    r"(?:(?P<half>[ap])\.? ?m\.?)?\s*(?:uhr|hrs?|h)?\s*"
    r"(?P<zone>[a-z]{1,4}|(?:utc|gmt)? ?[-+]\d\d?(?::?\d\d)?)?"
    r"(?P<remark> ?[(\[].*[)\]]| [a-z]{3,4}|\s*\b[a-z]+/[\w/+-]+)?$"
)
# SAS and web servers put a colon between the date and the hour.
_COLON_AFTER_DATE = r"^(\d\d?[-/]?[A-Za-z]{3}[-/]?\d\d(?:\d\d)?):(\d\d?:)"
_COLONLESS = (
    (r"^(\d{8})[T _]?(\d\d)(\d\d)(\d\d)?(Z|[-+]\d{4})?$", r"\1 \2:\3:\4\5"),
    (r"^(\d{4}-\d\d-\d\d)-(\d\d)\.(\d\d)\.(\d\d(?:\.\d+)?)$", r"\1 \2:\3:\4"),  # Db2
    (r"^(\d{4}-\d\d-\d\dT\d\d)(Z?)$", r"\1:00\2"),
    (r"^(.{6,}[ T])(\d\d?)[.h](\d\d)(?:\.(\d\d)(\.\d+)?)?( ?[AaPp][Mm])?$", r"\1\2:\3:\4\5\6"),
    (r"^(\d+[-/.]\d+[-/.]\d+ )(\d\d)(\d\d)(\d\d)?$", r"\1\2:\3:\4"),
    (r"^(.{6,} \d\d?) ?([AaPp]\.?[Mm]\.?)$", r"\1:00 \2"),
)
_EXCEL_EPOCH = datetime(1899, 12, 30)
_NOT_GIVEN = ("none", "None", "open", "Open", "OPEN", "ongoing", "Ongoing", "TBD", "?")
TIME_OF_DAY = r"(?i)^\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?)?$"


@dataclass(frozen=True)
class ParsedTimes(Parsed):
    """Times in UTC. A placeholder such as 1900-01-01 is null, with no problem."""

    date_only: np.ndarray
    midnight: np.ndarray
    placeholder: np.ndarray
    other_reading: np.ndarray
    """Microseconds; differs from the value only where a clock change leaves it in doubt."""


def parse_times(
    values: Any, timezone: str = "UTC", date_order: DateOrder | None = None
) -> ParsedTimes:
    """Read a whole column. `date_order` (as in `Table.date_order`) counts only where it shows none.

    Raises UnreadableFileError if a date such as 01/02/2024 could be read either way.
    """
    texts, zone, evidence = as_texts(values), ZoneInfo(timezone), DateEvidence()
    read_times(texts, zone, "dmy", evidence)
    order = evidence.settle(None, date_order, "Write the dates as 2024-01-31.")
    return read_times(texts, zone, order or "dmy", DateEvidence())


def read_times(
    texts: pa.Array, zone: tzinfo, order: DateOrder, evidence: DateEvidence
) -> ParsedTimes:
    """Read cleaned text in the given order, and add its dates to `evidence`."""
    texts = without(texts, TextBytes(texts).are_among(_NOT_GIVEN))
    clocks = _read_iso(texts, evidence) or _read_any(texts, zone, order, evidence)
    wall, valid, offset, date_only, placeholder, own_zones = clocks
    instants, other = (array.copy() for array in to_utc(wall, zone))
    for own_zone, rows in own_zones:
        instants[rows], other[rows] = to_utc(wall[rows], own_zone)
    if (stated := ~np.isnan(offset)).any():
        exact = wall - np.nan_to_num(offset).astype(np.int64)
        instants, other = np.where(stated, exact, instants), np.where(stated, exact, other)
    wrong = ~valid & ~placeholder & mask(texts.is_valid())
    return ParsedTimes(
        values=pa.array(instants, TIME, mask=~valid),
        problems=describe(texts, wrong, "is not a date or time"),
        date_only=date_only & valid,
        midnight=valid & (wall % DAY == 0),
        placeholder=placeholder,
        other_reading=other,
    )


class _Clocks(NamedTuple):
    """Times as written. `wall` is microseconds, 0 where not `valid`; `offset` is NaN if none."""

    wall: np.ndarray
    valid: np.ndarray
    offset: np.ndarray
    date_only: np.ndarray
    placeholder: np.ndarray
    own_zones: Sequence[tuple[tzinfo, np.ndarray]] = ()
    """Zones that cells name, each with its rows."""


def _read_iso(texts: pa.Array, evidence: DateEvidence) -> _Clocks | None:
    """The quick way, for a column of nothing but ISO times of recent years with no offset."""
    if pc.all(pc.greater(pc.binary_length(texts), 15)).as_py() is not True:
        return None
    try:
        texts[:50].cast(pa.timestamp("us"))  # Failing is slow, so fail on few.
        times = texts.cast(pa.timestamp("us"))
    except pa.ArrowInvalid:
        return None
    wall, valid = pc.fill_null(times.cast(pa.int64()), 0).to_numpy(), mask(times.is_valid())
    days = wall[valid] // DAY
    if days.min() < 1 or days.max() > 100 * 365:
        return None
    evidence.plain_days.update(np.flatnonzero(np.bincount(days)).tolist())
    never = np.zeros(len(wall), bool)
    return _Clocks(wall, valid, np.full(len(wall), np.nan), never, never.copy())


def _read_any(texts: pa.Array, zone: tzinfo, order: DateOrder, evidence: DateEvidence) -> _Clocks:
    heads, tails = _cut_at_colon(_with_colons(pc.fill_null(texts, "")))
    date_only = mask(tails.is_null())
    day, hour, placeholder = _read_heads(heads, date_only, order, evidence)
    within_hour, half, offset, remarks = _read_tails(tails, zone)
    own_zones, is_doubtful = _read_remarks(remarks, zone)
    within_hour[is_doubtful] = np.nan
    hour[(half > 0) & (hour > 23) | (half == 1) & (hour > 12)] = np.nan
    hour = np.where(half == 0, hour, hour % 12 + 12 * (half == 2))
    clock = np.where(date_only, 0, hour * HOUR + within_hour)
    # Beyond these years lie only slips, and pandas could not hold them.
    valid = (np.abs(day) < 100_000) & (clock <= DAY) & ~placeholder
    wall = np.where(valid, day, 0).astype(np.int64) * DAY
    wall += np.where(valid, clock, 0).astype(np.int64)
    return _Clocks(wall, valid, offset, date_only, placeholder, own_zones)


def _with_colons(texts: pa.Array) -> pa.Array:
    if pc.any(pc.match_substring_regex(texts, _COLON_AFTER_DATE)).as_py():  # cheaper than replacing
        texts = pc.replace_substring_regex(texts, _COLON_AFTER_DATE, r"\1 \2")
    odd = pc.invert(pc.match_substring(texts, ":"))
    if not pc.any(odd).as_py():
        return texts
    return pc.replace_with_mask(texts, odd, map_distinct(texts.filter(odd), _rewrite))


def _rewrite(text: str) -> str:
    """Bring serials, Unix times and clocks such as 10.30 to the usual form."""
    if re.fullmatch(r"[0-9]{5}(?:[.,][0-9]+)?", text):
        days = float(text.replace(",", "."))
        # A serial is seldom written with enough digits for parts of a second.
        moment = _EXCEL_EPOCH + timedelta(seconds=round(days * 86400))
        return str(moment.date() if text.isdigit() else moment)
    if re.fullmatch(r"1[0-9]{9}|1[0-9]{12}|[3-9][0-9]{11}", text):
        milliseconds = int(text) * (1000 if len(text) == 10 else 1)
        return f"{datetime(1970, 1, 1) + timedelta(milliseconds=milliseconds)}Z"
    for pattern, replacement in _COLONLESS if len(text) < 60 else ():
        if re.match(pattern, text):
            return re.sub(r":(?!\d)", "", re.sub(pattern, replacement, text))
    return text


def _cut_at_colon(texts: pa.Array) -> tuple[pa.Array, pa.Array]:
    parts = pc.split_pattern(texts, ":", max_splits=1)
    offsets = parts.offsets.to_numpy()
    first = offsets[:-1]
    return parts.values.take(first), parts.values.take(
        pa.array(first + 1, mask=np.diff(offsets) < 2)
    )


def _floats(texts: pa.Array) -> np.ndarray:
    filled = pc.if_else(pc.equal(texts, ""), "0", pc.replace_substring(texts, ",", "."))
    return filled.cast(pa.float64()).to_numpy(zero_copy_only=False)


def _read_heads(
    heads: pa.Array, date_only: np.ndarray, order: DateOrder, evidence: DateEvidence
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each row's day since 1970 and hour (NaN if unreadable), and whether it is a placeholder."""
    encoded = heads.dictionary_encode()
    date_part, hour_part = pc.extract_regex(encoded.dictionary, _HEAD).flatten()
    dates = pc.if_else(date_only, heads, date_part.take(encoded.indices))
    dates = pc.fill_null(dates, "").dictionary_encode()
    date_of, texts = dates.indices.to_numpy(), [t[:60] for t in dates.dictionary.to_pylist()]
    readings = [read_date(text) for text in texts]
    placeholders = [is_placeholder(text) for text in texts]
    counts = np.bincount(date_of, minlength=len(texts)).tolist()
    for text, days, placeholder, count in zip(texts, readings, placeholders, counts, strict=True):
        if not placeholder:
            evidence.add(text, days, count)
    position = ORDERS.index(order)
    day = np.array([days[position] for days in readings], float)[date_of]
    hour = _floats(hour_part)[encoded.indices.to_numpy()]
    return day, hour, np.array(placeholders, bool)[date_of]


def _read_tails(
    tails: pa.Array, zone: tzinfo
) -> tuple[np.ndarray, np.ndarray, np.ndarray, pa.Array]:
    """Microseconds into the hour; 0, or 1 for AM and 2 for PM; the offset, NaN if none; and what
    follows a time that has no offset."""
    encoded = pc.fill_null(tails, "00").dictionary_encode()
    minute, second, half, suffix, remark = pc.extract_regex(encoded.dictionary, _TAIL).flatten()
    within_hour = np.round((_floats(minute) * 60 + _floats(second)) * SECOND)
    offsets = map_distinct(suffix, lambda text: offset_microseconds(text, zone), pa.float64())
    within_hour[mask(pc.not_equal(suffix, "")) & mask(offsets.is_null())] = np.nan
    half = pc.utf8_lower(half)
    halves = mask(pc.equal(half, "a")) + 2 * mask(pc.equal(half, "p"))
    rows = encoded.indices.to_numpy()
    remarks = pc.if_else(pc.and_(pc.equal(suffix, ""), pc.not_equal(remark, "")), remark, NO_TEXT)
    offset = offsets.to_numpy(zero_copy_only=False)[rows]
    return within_hour[rows], halves[rows], offset, remarks.take(encoded.indices)


def _read_remarks(
    remarks: pa.Array, zone: tzinfo
) -> tuple[list[tuple[tzinfo, np.ndarray]], np.ndarray]:
    """The rows of each zone that a remark names, and those whose remark seems an unknown zone."""
    remarks_of: dict[tzinfo | None, list[str]] = {}
    for remark in remarks.drop_null().unique().to_pylist():
        remarks_of.setdefault(zone_in_remark(remark, zone), []).append(remark)
    doubtful = pa.array(remarks_of.pop(None, []), pa.string())
    found = [(z, mask(pc.is_in(remarks, pa.array(some)))) for z, some in remarks_of.items() if z]
    return found, mask(pc.is_in(remarks, doubtful))


def join_date_and_time(dates: pa.Array, clocks: pa.Array) -> pa.Array:
    """One text from split columns. A blank time leaves a date; a blank date leaves nothing."""
    clocks = map_distinct(clocks, _clock_part)
    joined = pc.binary_join_element_wise(map_distinct(dates, _date_part), clocks, " ")
    # The "time" column of some exports repeats the date.
    is_whole = pc.match_substring_regex(clocks, r"^\d+[-/ ]\w+[-/ ]\d|^\d+\.\d+\.\d{4}|^\d{5}[.,]")
    return pc.if_else(pc.fill_null(is_whole, False), clocks, pc.coalesce(joined, dates))


def join_date_parts(years: pa.Array, months: pa.Array, days: pa.Array) -> pa.Array:
    """Dates, year first, from three columns. The month may be a name."""

    def number(text: str) -> str:
        found = re.fullmatch(r"(\d{1,4})(?:\.0|\s?[^\x00-\x7f])?", text)
        return found[1] if found else text

    years = map_distinct(years, lambda text: number(text).rjust(3, "0").rjust(4, "2"))
    return pc.binary_join_element_wise(
        years, map_distinct(months, number), map_distinct(days, number), "-"
    )


def without_placeholders(texts: pa.Array) -> pa.Array:
    """The texts, with null for those that stand for no date."""
    heads = pc.replace_substring_regex(texts, r"[ T]\d\d?:.*", "", max_replacements=1)
    return pc.if_else(mask(map_distinct(heads, is_placeholder, pa.bool_())), NO_TEXT, texts)


def _date_part(text: str) -> str:
    return re.sub(r",?[ T]\d\d?:.*", "", _rewrite(text))


def _clock_part(text: str) -> str:
    if re.fullmatch(r"0|0[.,][0-9]{3,}|0[.,][0-9]|0[.,][27]5", text):  # Part of a day.
        minutes, seconds = divmod(round(float(text.replace(",", ".")) * 86400), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if re.fullmatch(r"[0-9]{3,6}", text):
        digits = text.zfill(4 if len(text) < 5 else 6)
        return f"{digits[:2]}:{digits[2:4]}:{digits[4:] or '00'}"
    return re.sub(r"^(?:1899-12-3[01]|1900-01-01|1970-01-01)[ T]", "", text)
