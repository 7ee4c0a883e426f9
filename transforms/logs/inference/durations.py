"""The columns that may hold how long a stop lasted, and in which unit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from wearline.schemas.settings.source import DurationUnit
from wearline.transforms.logs.formats.sheets import map_distinct
from wearline.transforms.logs.inference.candidates import Given, header_clues
from wearline.transforms.logs.inference.samples import ENOUGH_ROWS, MOST, RowSample, SampledColumn
from wearline.transforms.logs.values.durations import (
    HOURS_IN,
    read_durations,
    unit_in_header,
    unit_word_hours,
)
from wearline.transforms.logs.values.numbers import DecimalEvidence, read_numbers
from wearline.transforms.messages.logs.clues import Clue, Why

NO_DOWNTIME = ("labour", "wait", "meter", "measure", "cost", "id", "code", "lifecycle")
_AGAINST = {
    **dict.fromkeys(NO_DOWNTIME, -6.0),
    **dict.fromkeys(("planned", "year", "month", "shift", "unrelated", "type", "status"), -4.0),
    **dict.fromkeys(("start", "end", "cause", "raised"), -2.0),
    "person": -3.0,
}
_WITH_UNITS = r"^-?\d+(?:[.,]\d+)? ?\pL{1,8}\b|^-?\d+:\d\d|^P[T\d]|^1900-0[12]-\d\d |^1899-12-3"


@dataclass(frozen=True, eq=False)
class Duration:
    """`amounts` are bare numbers in `unit`, and `worded_hours` the cells that give their own."""

    column: SampledColumn
    amounts: np.ndarray
    worded_hours: np.ndarray
    clues: tuple[Clue, ...]
    unit: DurationUnit | None = None
    unit_column: str | None = None
    added: tuple[str, ...] = ()
    """Other columns that are summed into it."""
    planned_part: SampledColumn | None = None
    """The one of them that holds planned stops."""

    @property
    def points(self) -> float:
        return sum(clue.points for clue in self.clues)

    @property
    def needs_unit(self) -> bool:
        return bool(np.nansum(np.abs(self.amounts)))

    @property
    def hours(self) -> np.ndarray:
        """With no unit, as if the numbers were minutes."""
        bare = self.amounts * HOURS_IN[self.unit or "minutes"]
        return np.where(np.isnan(self.amounts), self.worded_hours, bare)

    def proved_by(self, span_hours: np.ndarray, slack_hours: float) -> "Duration | None":
        """The duration in the unit under which it equals the end less the start, if one does."""
        if self.column.says("measure", "cost", "id") and not self.column.says("stop", "duration"):
            return None
        for unit in (
            sorted(HOURS_IN, key=lambda unit: unit != self.unit) if self.needs_unit else [self.unit]
        ):
            hours = replace(self, unit=unit).hours
            both = ~np.isnan(hours) & (span_hours > 0)
            rounding = HOURS_IN[unit] if unit and not np.nansum(self.amounts % 1) else 0.06
            close = (
                np.abs(hours - span_hours) <= max(slack_hours, min(rounding, 1)) + 0.02 * span_hours
            )
            close &= (
                (hours > 0)
                & (hours < 3 * span_hours + slack_hours)
                & (3 * hours + slack_hours > span_hours)
            )
            if both.sum() >= 3 and (share := close[both].mean()) > 0.6:
                clue = Clue(0, Why.EQUALS_SPAN, (share, unit if self.needs_unit else None))
                return replace(
                    self, unit=unit, clues=(*(c for c in self.clues if c.points > 0), clue)
                )
        return None


def durations_in(sample: RowSample, given: Given, not_these: set[str]) -> Iterator[Duration]:
    for column in sample.columns.values():
        is_amount = column.numbers is not None or column.share(_WITH_UNITS) > 0.3
        is_free = is_amount and column.header not in not_these and not column.is_counter
        if is_free and (found := duration_of(column, sample, given)):
            yield found


def without_labour(durations: list[Duration], sample: RowSample) -> list[Duration]:
    """A time that is another time multiplied by a head count is labour, whatever it is called."""
    heads = [
        column.numbers
        for column in sample.columns.values()
        if column.numbers is not None and column.share(r"^\d\d?$") > 0.95 and column.distinct > 2
    ]
    likely = [duration for duration in durations if duration.points > 0]

    estimates = [each for each in durations if each.column.says("labour", "planned")]

    def is_labour(one: Duration) -> bool:
        is_a_copy = sample.size >= 3 * ENOUGH_ROWS and any(
            other is not one and (other.hours == one.hours).mean() > MOST for other in estimates
        )
        return (is_a_copy and not one.column.says("stop")) or any(
            np.isclose(one.amounts, other.amounts * count, rtol=0.01)[several].mean() > MOST
            for other in likely
            for count in heads
            if other is not one
            and (several := (count > 1) & (one.amounts > 0)).sum() >= ENOUGH_ROWS
        )

    return [each for each in durations if each not in likely or not is_labour(each)]


def duration_of(column: SampledColumn, sample: RowSample, given: Given) -> Duration | None:
    units = _unit_column(column, sample)
    each = (
        map_distinct(units.texts, unit_word_hours, pa.float64()).to_numpy(False)
        if units
        else np.nan
    )
    parsed, is_bare = read_durations(column.texts, each, ".", DecimalEvidence())
    hours = parsed.values.to_numpy(zero_copy_only=False)
    amounts = hours
    if units or is_bare.any():
        numbers = column.numbers
        if numbers is None:
            numbers = read_numbers(column.texts, ".", DecimalEvidence()).values.to_numpy(False)
        amounts = np.where(np.isnan(numbers), hours, numbers)
    if (~np.isnan(amounts)).sum() < 0.6 * column.rows or not np.nansum(amounts) > 0:
        return None
    unit = named_unit(column)
    clues = [
        *_header_clues(column, unit, units is not None),
        *given.usual_clues("duration_hours", [column.header]),
    ]
    if (amounts < 0).sum() > 0.2 * column.rows:
        clues.append(Clue(-6, Why.NEGATIVE))
    clues.append(Clue(1.5 * (column.filled - 1), Why.OFTEN_BLANK))
    if not unit and is_bare.any() and (amounts > 0).mean() < 0.02:  # Too few to ask for its unit.
        clues.append(Clue(-9, Why.OFTEN_BLANK))
    if _is_like_a_clock(column, amounts):
        clues.append(Clue(-6, Why.LIKE_CLOCKS))
    if units:
        clues.append(Clue(1, Why.UNIT_BESIDE, (units.header,)))
    found = Duration(
        column,
        np.where(is_bare, amounts, np.nan),
        hours,
        tuple(clues),
        unit,
        units.header if units else None,
    )
    return with_likely_unit(found) if found.needs_unit and not unit else found


def _is_like_a_clock(column: SampledColumn, hours: np.ndarray) -> bool:
    """Times of day spread over the day and stop at 24. Durations crowd near nothing."""
    if column.rows < ENOUGH_ROWS or column.share(r"^\d\d?:\d\d") < MOST:
        return False
    return bool(
        np.nanquantile(hours, 0.25) > 4
        and np.nanquantile(hours, 0.99) <= 24
        and np.nanstd(hours) > 2
    )


def named_unit(column: SampledColumn) -> DurationUnit | None:
    """The finest unit named wins, since many languages say "time" with their word for hours."""
    if unit := unit_in_header(column.header):
        return unit
    for match in reversed(column.lexicon.in_header(column.header)):
        for unit in HOURS_IN:
            if unit in match.meanings and "time" not in match.meanings:
                return unit
    words = [match.meanings for match in column.lexicon.in_header(column.header)]
    return (
        "hours"
        if sum(bool(m & {"hours", "time", "duration"}) for m in words) > 1 and "hours" in words[-1]
        else None
    )


def _header_clues(column: SampledColumn, unit: DurationUnit | None, has_units: bool) -> list[Clue]:
    is_time = bool(unit) or has_units or column.says("time", "duration", "hours")
    points = {"duration": 2.0, "stop": 3.0 if is_time else 2.0, **_AGAINST}
    if is_time:
        points |= {"failure": 2.5, "work": 1.5, "total": 0.8, "minutes": 1.2, "seconds": 0.8}
        points |= {"time": 0.5, "hours": 0.3}
    if column.says("stop") and is_time:  # "Time lost to failures", "Stop reported (min)"
        points |= {"planned": -2.0, "start": 0.0, "end": 0.0, "raised": 0.0, "measure": -1.5}
        points |= {"unrelated": 0.0}
    if column.says("end", "closed") and column.says("duration", "work"):
        points["end"] = 0.0
    return header_clues(column.meanings, points)


def _unit_column(column: SampledColumn, sample: RowSample) -> SampledColumn | None:
    position = sample.position(column.header)
    for header in (
        sample.sheets[0].headers[position + 1 : position + 2] if column.numbers is not None else ()
    ):
        other = sample.columns.get(header)
        if other and other.share_where(unit_word_hours) > MOST:
            return other
    return None


def with_likely_unit(duration: Duration) -> Duration:
    """People count minutes in fives, and hours in halves and quarters."""
    amounts = duration.amounts[duration.amounts > 0]
    if len(amounts) < ENOUGH_ROWS:
        return duration
    unit: DurationUnit
    if (
        np.median(amounts) >= 10
        and (amounts % 5 == 0).mean() > 0.7
        and (amounts % 24 == 0).mean() < 0.5
    ):
        unit, why = "minutes", Why.IN_FIVES
    elif (
        np.median(amounts) < 0.3
        and _share_whole(amounts * 1440, 0.01) > MOST
        and max(_share_whole(amounts * 100, 1e-6), _share_whole(amounts * 60, 0.01)) < 0.5
    ):
        unit, why = "days", Why.PARTS_OF_A_DAY
    elif (
        np.median(amounts) < 10
        and (amounts % 1 > 0).mean() > 0.15
        and (duration.column.says("hours") or _share_whole(amounts * 12, 0.07) > 0.7)
    ):
        unit, why = "hours", Why.IN_QUARTERS
    else:
        return duration
    return replace(duration, unit=unit, clues=(*duration.clues, Clue(0, why)))


def _share_whole(numbers: np.ndarray, slack: float) -> float:
    return float((np.abs(numbers - np.round(numbers)) <= slack).mean())
