"""Wall-clock times to UTC."""

import re
from datetime import datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa

SECOND = 1_000_000
HOUR = 3600 * SECOND
DAY = 24 * HOUR

_EPOCH = datetime(1970, 1, 1)
_OFFSET = re.compile(r"(?:UTC|GMT)? ?([-+])(\d\d?):?([0-5]\d)?")
_LIKE_A_ZONE = re.compile(
    r"^[A-Z][a-z]+/[A-Z]|^US/|^[A-Z][SD]T$|UTC|GMT|^[-+]\d|(?i:(?:standard|daylight|summer) time)"
)
# Only abbreviations with one meaning. CST, IST and BST count where the source's own zone uses them.
_ABBREVIATION_HOURS = {
    "Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3,
    "EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "JST": 9,
    "AWST": 8, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
}  # fmt: skip


def zone_named(name: str) -> tzinfo | None:
    """The zone that a name such as "Europe/Oslo" or "UTC+01:00" gives."""
    if (offset := _written_offset(name)) is not None:
        return timezone(offset)
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return None


def _written_offset(text: str) -> timedelta | None:
    found = _OFFSET.fullmatch(text)
    if not found or int(found[2]) > 14:
        return None
    return int(found[1] + "1") * timedelta(hours=int(found[2]), minutes=int(found[3] or 0))


def offset_microseconds(text: str, zone: tzinfo) -> int | None:
    """The offset that follows a time: "+01:00", "Z" or "CEST"."""
    text = text.upper()
    offset = _written_offset(text)
    for month in (1, 7):
        moment = datetime(2024, month, 15, tzinfo=zone)
        if offset is None and moment.tzname() == text:
            offset = moment.utcoffset()
    if offset is None and text in _ABBREVIATION_HOURS:
        offset = timedelta(hours=_ABBREVIATION_HOURS[text])
    return None if offset is None else offset // timedelta(microseconds=1)


def zone_in_remark(remark: str, zone: tzinfo) -> tzinfo | None:
    """The zone of a time followed by "(EST)", "[Europe/Oslo]" or "(approx)", which leaves `zone`.

    None if the remark seems to be a zone, but not one that we can be sure of.
    """
    text = remark.strip(" ()[]")
    # In small letters, "est" is an estimate.
    if text == text.upper() and (offset := offset_microseconds(text, zone)) is not None:
        return timezone(timedelta(microseconds=offset))
    return zone_named(text) if _LIKE_A_ZONE.search(text) else zone


@lru_cache(maxsize=1 << 16)
def _offset_at(wall: int, zone: tzinfo, fold: int) -> int:
    moment = (_EPOCH + timedelta(microseconds=wall)).replace(tzinfo=zone, fold=fold)
    return (moment.utcoffset() or timedelta(0)) // timedelta(microseconds=1)


def to_utc(wall: np.ndarray, zone: tzinfo) -> tuple[np.ndarray, np.ndarray]:
    """Microseconds in UTC by the offset before any clock change, and by the offset after it.

    The two differ only for a time that happened twice, or never, when the clocks changed.
    """
    if (fixed := zone.utcoffset(None)) is not None:
        instants = wall - fixed // timedelta(microseconds=1)
        return instants, instants
    encoded = pa.array(wall // DAY).dictionary_encode()
    days, day_of = encoded.dictionary, encoded.indices.to_numpy()
    dawn = np.array([_offset_at(day * DAY - SECOND, zone, 0) for day in days.tolist()], np.int64)
    dusk = np.array([_offset_at((day + 1) * DAY, zone, 1) for day in days.tolist()], np.int64)
    before, after = wall - dawn[day_of], wall - dawn[day_of]
    for row in np.flatnonzero((dawn != dusk)[day_of]).tolist():
        minute = int(wall[row]) // (60 * SECOND) * 60 * SECOND
        before[row] = wall[row] - _offset_at(minute, zone, 0)
        after[row] = wall[row] - _offset_at(minute, zone, 1)
    return before, after
