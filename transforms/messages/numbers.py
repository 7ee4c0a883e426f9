"""Numbers and dates as a reader wants them: rounded to what is known, with their units.

Every sentence, table and tile writes its numbers through this file.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

UNKNOWN = "\N{EN DASH}"
_SPACE = "\N{NO-BREAK SPACE}"
# strftime follows the machine's locale, and the rest of the page is in English.
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_SPANS = (("hour", 1, 48), ("day", 24, 2400), ("month", 730.5, 17532), ("year", 8766, math.inf))


def figure(value: float | None, digits: int = 3) -> str:
    """Round to significant digits, with thousands marks and never an exponent."""
    if value is None or not math.isfinite(value):
        return UNKNOWN
    if value == 0:
        return "0"
    if abs(value) < 0.001:
        return "<0.001" if value > 0 else ">-0.001"
    places = digits - 1 - math.floor(math.log10(abs(value)))
    text = f"{round(value, places):,.{max(min(places, 3), 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def estimate(value: float | None) -> str:
    """A modelled figure: two significant digits are all that a log supports."""
    return figure(value, 2)


def amount(value: float | None) -> str:
    """A figure of any size or unit: whole from 100 up, else to three digits, however small."""
    if value is None or not math.isfinite(value):
        return UNKNOWN
    return count(value) if 100 <= abs(value) < 1e12 else f"{value:.3g}"


def expected(value: float | None) -> str:
    """A forecast count, which may be a small fraction."""
    if value is None:
        return UNKNOWN
    return "<0.1" if value < 0.1 else figure(value, 1 if value < 1 else 2)


def measured(value: float | None) -> str:
    """Logged hours: whole from 100 up, else to a tenth."""
    if value is None:
        return UNKNOWN
    if value < 0.1:
        return figure(value, 1)
    return count(value) if value >= 99.95 else f"{value:.1f}"


def between(lower: float | None, upper: float | None) -> str | None:
    return None if lower is None or upper is None else f"{estimate(lower)} to {estimate(upper)}"


def count(value: float | None) -> str:
    return UNKNOWN if value is None or not math.isfinite(value) else f"{round(value):,}"


def hours(value: float | None, digits: int = 3) -> str:
    text = figure(value, digits)
    return text if text == UNKNOWN else f"{text}{_SPACE}h"


def logged_hours(value: float | None) -> str:
    return UNKNOWN if value is None else f"{measured(value)}{_SPACE}h"


def span(calendar_hours: float | None) -> str:
    """A length of calendar time, in the unit that people would say: 5 hours, 9 days, 3 months."""
    if calendar_hours is None or not math.isfinite(calendar_hours):
        return UNKNOWN
    unit, size = next((u, size) for u, size, below in _SPANS if calendar_hours < below)
    text = figure(calendar_hours / size, 1 if unit == "day" and calendar_hours < 228 else 2)
    return f"{text} {unit}{'' if text == '1' else 's'}"


def percent(share: float | None) -> str:
    """A share in whole percent, never rounded to none or all."""
    if share is None or not math.isfinite(share):
        return UNKNOWN
    if 0 < share < 0.01:
        return "<1%"
    if 0.99 < share < 1:
        return ">99%"
    return f"{share:.0%}"


def availability(share: float | None) -> str:
    """Two decimals, as the time down is in them, and never rounded up to 100%."""
    if share is None or not math.isfinite(share):
        return UNKNOWN
    if share in (0, 1):
        return f"{share:.0%}"
    return ">99.99%" if share > 0.9999 else f"{share:.2%}"


def day(when: date | None) -> str:
    return UNKNOWN if when is None else f"{when.day} {month(when)}"


def moment(when: datetime) -> str:
    """For logs and the terminal, in the zone that `when` has."""
    return f"{when:%Y-%m-%d %H:%M %Z}"


def month(when: date | None) -> str:
    return UNKNOWN if when is None else f"{_MONTHS[when.month - 1]} {when.year}"


def months(first: date, last: date) -> str:
    return f"in {month(last)}" if first == last else f"from {month(first)} to {month(last)}"


def listed(words: Sequence[str], last: str = "and") -> str:
    """Such as "a, b and c"."""
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


@dataclass(frozen=True)
class Money:
    """Writes amounts with the project's currency, or with none."""

    currency: str = ""

    def __call__(self, value: float | None, digits: int = 2) -> str:
        text = figure(value, digits)
        if text == UNKNOWN or not self.currency:
            return text
        if self.currency[-1].isalpha():
            return f"{text}{_SPACE}{self.currency}"
        return f"-{self.currency}{text[1:]}" if text[0] == "-" else f"{self.currency}{text}"

    def heading(self, title: str) -> str:
        return f"{title} ({self.currency})" if self.currency else title


def duration(value_hours: float) -> str:
    """The length of a stop or a repair: minutes under an hour, else hours."""
    if 0 < value_hours < 1:
        return f"{figure(value_hours * 60, 2)}{_SPACE}min"
    return logged_hours(value_hours)
