"""Calendar dates, and settling the order of day and month from all of a file's dates."""

import re
from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache

from wearline.schemas.errors import Answer, UnclearFileError, UnreadableFileError
from wearline.schemas.settings.source import DateOrder
from wearline.transforms.logs.formats.headers import normalise_header

ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")
_ORDER_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_EPOCH = date(1970, 1, 1).toordinal()
# A few dates that only fit the other order are slips if they are outnumbered this many times.
_OUTNUMBERED = 20

# English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
_MONTH_NAMES = (
    "january januar janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, 5, 12)
    if name[:length] != "jui"
}
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+", re.IGNORECASE)
_NUMERIC = re.compile(r"(\d{1,4}) ?[-/.年] ?(\d{1,2}) ?[-/.月] ?(\d{1,4})[.日]?", re.ASCII)
_ZEROS = re.compile(r"0{1,4}[-/.]00?[-/.]0{1,4}|0{8}")
# What databases and spreadsheets write for "no date".
_PLACEHOLDERS = {
    day.toordinal() - _EPOCH
    for day in (
        date(1, 1, 1),
        date(1753, 1, 1),
        date(1899, 12, 30),
        date(1899, 12, 31),
        date(1900, 1, 1),
        date(1970, 1, 1),
        date(2099, 12, 31),
        date(2999, 12, 31),
        date(9999, 12, 31),
    )
}


def is_month_name(word: str) -> bool:
    return normalise_header(word) in _MONTHS


def _day(year: str, month: str | int, day: str) -> int | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    number = int(year) if len(year) == 4 else int(year) + (1900 if int(year) >= 69 else 2000)
    try:
        return date(number, int(month), int(day)).toordinal() - _EPOCH
    except ValueError:
        return None


@lru_cache(maxsize=1 << 16)
def read_date(text: str) -> tuple[int | None, int | None, int | None]:
    """Days since 1970 under each of ORDERS; all the same where the text leaves no doubt."""
    text = _WEEKDAY.sub("", text)
    if numeric := _NUMERIC.fullmatch(text):
        first, middle, last = numeric.groups()
        if len(first) < 4:
            return _day(last, middle, first), _day(last, first, middle), _day(first, middle, last)
        day = _day(first, middle, last)
    elif re.fullmatch(r"(?:19|20|99)[0-9]{6}", text):
        day = _day(text[:4], text[4:6], text[6:])
    else:
        day = _with_month_name(text)
    return day, day, day


def _with_month_name(text: str) -> int | None:
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de)\b", " ", text.lower())
    numbers, words = re.findall(r"[0-9]+", text), re.findall(r"[^\W\d_]+", text)
    month = _MONTHS.get(normalise_header(words[0])) if len(words) == 1 else None
    if month is None or len(numbers) != 2:
        return None
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return _day(year, month, day)


@lru_cache(maxsize=1 << 16)
def is_placeholder(text: str) -> bool:
    """Whether the date stands for no date, as 00.00.0000 and 1900-01-01 do."""
    zeros = _ZEROS.fullmatch(text) or text in ("1/0/1900", "00/01/1900", "00.01.1900", "0")
    return bool(zeros) or not _PLACEHOLDERS.isdisjoint(read_date(text)[:2])


@dataclass
class DateEvidence:
    """How often each date was met whose meaning depends on the order."""

    counts: Counter[str] = field(default_factory=Counter)

    plain_days: set[int] = field(default_factory=set)
    """The dates whose meaning does not."""

    def add(self, text: str, days: tuple[int | None, ...], rows: int) -> None:
        """Record a date, with its `read_date`."""
        if not days[0] == days[1] == days[2]:
            self.counts[text] += rows
        elif days[0] is not None:
            self.plain_days.add(days[0])

    def shown(self) -> DateOrder | None:
        """The order that the dates prove, if they do."""
        fitting = self._fitting()
        return fitting[0] if len(fitting) == 1 else None

    def likeliest(self) -> DateOrder:
        """The order that the fewest dates contradict."""
        return next(iter(self._fitting()), min(ORDERS[:2], key=self._misfit_rows))

    def settle(self, stated: DateOrder | None, known: str | None, advice: str) -> DateOrder | None:
        """The setting, else the order shown, else the one `known`; None if none matters."""
        fitting = self._fitting()
        if not self.counts:
            return stated
        self._refuse_if_half_converted()
        if stated:
            if len(fitting) == 1 and fitting[0] != stated and self._is_contradicted(stated):
                raise UnreadableFileError(
                    f'date_order is "{stated}", but dates such as "{self._misfits(stated)[0]}" are '
                    f'{_ORDER_WORDS[fitting[0]]}. Set date_order = "{fitting[0]}", or give this '
                    "file a [[source]] block of its own."
                )
            return stated
        if not fitting:
            one, other = sorted(ORDERS, key=self._misfit_rows)[:2]
            raise UnreadableFileError(
                f'The dates are in two orders: "{self._misfits(other)[0]}" and '
                f'"{self._misfits(one)[0]}" cannot both be right. Export them as 2024-01-31.'
            )
        fitting = [order for order in fitting if order == known] or fitting
        for text in self.counts:
            days = {order: read_date(text)[ORDERS.index(order)] for order in fitting}
            if len(set(days.values())) > 1:
                answers = [
                    Answer(_in_words(day), (f"date_order={order}",))
                    for order, day in days.items()
                    if day is not None
                ]
                meanings = " or ".join(answer.label for answer in answers)
                raise UnclearFileError(
                    f'The date "{text}" could be {meanings}, and no other date settles it. '
                    + advice.format(orders=" or ".join(f'"{order}"' for order in fitting)),
                    f'Which day is "{text}"?',
                    answers,
                )
        return fitting[0]

    def chance_of_mixed_forms(self) -> float:
        """A spreadsheet set to the other order converts what it can, wrongly, and leaves the rest.

        Its real dates then all fall on days 1 to 12, and its text dates on none of them. This is
        how likely that pattern is by chance, or 1 if the dates do not have it.
        """
        is_early = all(date.fromordinal(day + _EPOCH).day <= 12 for day in self.plain_days)
        is_late = all(None in read_date(text)[:2] for text in self.counts)
        by_chance = 0.4 ** len(self.plain_days) * 0.6 ** len(self.counts)
        return (
            by_chance if len(self.plain_days) > 1 and self.counts and is_early and is_late else 1.0
        )

    def _refuse_if_half_converted(self) -> None:
        if self.chance_of_mixed_forms() < 1e-3:
            raise UnreadableFileError(
                f'Every date after the 12th, such as "{next(iter(self.counts))}", is written '
                "otherwise than the rest. A spreadsheet has probably swapped day and month in the "
                "rest. Deliver the export as it came, without opening and saving it."
            )

    def _misfits(self, order: DateOrder) -> list[str]:
        return [text for text in self.counts if read_date(text)[ORDERS.index(order)] is None]

    def _misfit_rows(self, order: DateOrder) -> int:
        return sum(self.counts[text] for text in self._misfits(order))

    def _is_contradicted(self, order: DateOrder) -> bool:
        return self._misfit_rows(order) * _OUTNUMBERED > self.counts.total()

    def _span_days(self, order: DateOrder) -> int:
        days = [day for t in self.counts if (day := read_date(t)[ORDERS.index(order)]) is not None]
        return max(days) - min(days) if days else 0

    def _fitting(self) -> list[DateOrder]:
        """The orders that fit every date, or the one that fits all but a few slips."""
        misfits = {order: self._misfit_rows(order) for order in ORDERS}
        if any(text[-4:].isdigit() for text in self.counts):
            # Beside 20/04/2015, a 30/02/15 is a slip and no sign of the year coming first.
            slips = sum(n for text, n in self.counts.items() if read_date(text)[:2] == (None, None))
            misfits = {order: misfits[order] - slips for order in ORDERS[:2]} | {"ymd": 1 << 40}
        # Nearly any 15/01/24 can be read year first, but that scatters its days over decades.
        usual = min(ORDERS[:2], key=misfits.__getitem__)
        if misfits["ymd"] >= misfits[usual] and self._span_days("ymd") >= self._span_days(usual):
            del misfits["ymd"]
        if perfect := [order for order, rows in misfits.items() if rows == 0]:
            return perfect
        best, second = sorted(misfits, key=misfits.__getitem__)[:2]
        return [best] if misfits[best] * _OUTNUMBERED <= misfits[second] else []


def _in_words(day: int) -> str:
    when = date.fromordinal(day + _EPOCH)
    return f"{when.day} {_MONTH_NAMES[when.month - 1].split()[0].title()} {when.year}"
