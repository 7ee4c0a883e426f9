"""Durations: a bare number in a known unit, `90 min`, `1h 30m`, `211:08:29` or `PT1H30M`."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearline.schemas.settings.source import DecimalMark, DurationUnit
from wearline.transforms.logs.formats.headers import split_unit
from wearline.transforms.logs.formats.sheets import Parsed, describe, map_distinct, mask
from wearline.transforms.logs.values.numbers import DecimalEvidence, read_numbers

HOURS_IN: dict[DurationUnit, float] = {
    "seconds": 1 / 3600,
    "minutes": 1 / 60,
    "hours": 1.0,
    "days": 24.0,
}
_SPELLINGS: dict[DurationUnit, str] = {
    "seconds": "s sec secs second seconds",
    "minutes": "m min mins minute minutes minuten",
    "hours": "h hr hrs hour hours std stunde stunden",
    "days": "d day days",
}
UNIT_WORDS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
# Only beside a number: a header with "week" in it names a week more often than a unit.
_WEEK_HOURS = dict.fromkeys(["w", "wk", "wks", "week", "weeks"], 168.0)
_CLOCK = re.compile(r"(?:(\d+)(?: days?,? |\.|d ))?(\d+):([0-5]?\d)(?::([0-5]?\d(?:[.,]\d+)?))?")
_PART = r"(\d+(?:[.,]\d+)?)\s*([a-z]+)\.?,?\s*"
_ISO = re.compile(r"p(\d+[dw])?(?:t((?:[\d.]+[hms])+))?")


def unit_in_header(header: str) -> DurationUnit | None:
    """The unit that a header such as "Downtime (min)" or "DurationHours" names."""
    stem, bracket = split_unit(header)
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", f"{bracket} {stem}")
    # A lone letter elsewhere is part of a short form, as in "M/C stop" or "Mech b/d".
    letters = re.findall(r"(?<![/'\w])\w(?![/\w])", f"{bracket} {re.split('[ _]', stem)[-1]}")
    words = [
        word
        for word in words
        if len(word) > 1 or word in letters or re.search(f"[a-z]{word.upper()}$", stem)
    ]
    named = [UNIT_WORDS[word.lower()] for word in words if word.lower() in UNIT_WORDS]
    joined = re.search(r"(seconds|minutes|mins|hours|hrs|days)$", stem.lower())
    return named[0] if named else UNIT_WORDS[joined[1]] if joined else None


def read_durations(
    texts: pa.Array, unit_hours: float | np.ndarray, decimal: DecimalMark, evidence: DecimalEvidence
) -> tuple[Parsed, np.ndarray]:
    """Hours, and which rows hold a bare number that NaN in `unit_hours` left without a unit."""
    numbers = read_numbers(texts, decimal, evidence)
    bare = numbers.values.to_numpy(zero_copy_only=False)
    hours = np.where(bare == 0, 0.0, bare * unit_hours)
    unitless = ~np.isnan(bare) & np.isnan(hours)
    worded = mask(numbers.problems.is_valid())
    if worded.any():
        hours[worded] = _read_worded(texts.filter(worded), decimal, evidence)
    problems = describe(texts, worded & np.isnan(hours), "is not a duration")
    return Parsed(pa.array(hours, mask=np.isnan(hours)), problems), unitless


def _read_worded(texts: pa.Array, decimal: DecimalMark, evidence: DecimalEvidence) -> np.ndarray:
    encoded = pc.utf8_lower(texts).dictionary_encode()
    # One number and its unit may have a thousands mark, so it goes the way of other numbers.
    single = pc.extract_regex(encoded.dictionary, r"^(?P<n>[-\d][\d., ]*?) ?(?P<unit>[a-z]+)\.?$")
    number, unit = single.flatten()
    factor = map_distinct(unit, unit_word_hours, pa.float64())
    hours = pc.multiply(read_numbers(number, decimal, evidence).values, factor)
    hours = pc.coalesce(hours, map_distinct(encoded.dictionary, _compound_hours, pa.float64()))
    return hours.take(encoded.indices).to_numpy(zero_copy_only=False)


def unit_word_hours(word: str) -> float | None:
    """Hours in the unit that a word such as "MIN" names."""
    unit = UNIT_WORDS.get(word.lower())
    return HOURS_IN[unit] if unit else _WEEK_HOURS.get(word.lower())


def _compound_hours(text: str) -> float | None:
    if len(text) > 60:
        return None
    sign, text = (-1, text[1:]) if text.startswith("-") else (1, text)
    # A spreadsheet hands over a day or more, formatted hh:mm, as a date early in 1900.
    if early := re.match(r"1900-0([12])-(\d\d)[ t]", text):
        text = f"{31 * (int(early[1]) - 1) + int(early[2])}d {text[early.end() :]}"
    if clock := _CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (
            float((p or "0").replace(",", ".")) for p in clock.groups()
        )
        return sign * (days * 86400 + hours * 3600 + minutes * 60 + seconds) / 3600
    if iso := _ISO.fullmatch(text):
        text = (iso[1] or "") + (iso[2] or "")
    text = re.sub(r"^(\d+ ?h) ?(\d\d)$", r"\1\2m", text.replace(" and ", " "))
    parts = [(n, unit_word_hours(unit) or 0.0) for n, unit in re.findall(_PART, text)]
    if not parts or re.sub(_PART, "", text) or not all(each for _, each in parts):
        return None
    return sign * sum(float(n.replace(",", ".")) * each for n, each in parts)
