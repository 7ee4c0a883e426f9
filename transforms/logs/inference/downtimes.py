"""Every likely reading of when the stops began and how long they lasted."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wearline.schemas.settings.source import ColumnRule
from wearline.transforms.logs.inference.candidates import (
    Candidate,
    FieldChoice,
    Given,
    column_rule,
    header_clues,
)
from wearline.transforms.logs.inference.durations import (
    Duration,
    duration_of,
    durations_in,
    without_labour,
)
from wearline.transforms.logs.inference.samples import ENOUGH_ROWS, MOST, RowSample
from wearline.transforms.logs.inference.summed_durations import with_sums
from wearline.transforms.logs.inference.time_columns import Moment, Times
from wearline.transforms.logs.values.durations import unit_in_header
from wearline.transforms.messages.logs.clues import Clue, Why

_AS_START = {"start": 3.0, "stop": 3.0, "failure": 2.5, "raised": 1.5, "work": 1.2, "date": 1.0}
_AS_START |= {"planned": -4.5, "lifecycle": -7.0, "updated": -4.0, "wait": -2.0, "end": -3.0}
_AS_START |= {"closed": -2.0, "person": -1.0, "unrelated": -2.0}
_AS_END = {"end": 3.0, "closed": 2.0}
_AS_END |= dict.fromkeys(("planned", "lifecycle", "updated", "wait"), -7.0)
_OF_A_PAIR = frozenset({"actual", "stop", "failure", "work"})
_LEAST_POINTS = 0.75
_STARTS_TRIED = 6


@dataclass(frozen=True, eq=False)
class Downtime(Candidate):
    """`started` and `lasted` are in hours, for each row of the sample."""

    start: Moment | None = None
    started: np.ndarray = field(default_factory=lambda: np.empty(0))
    lasted: np.ndarray | None = None
    end: Moment | None = None
    duration: Duration | None = None

    @property
    def is_paperwork(self) -> bool:
        """Whether the end is when an order was closed, for all that the headers say."""
        if not (self.start and self.end) or self.duration:
            return False
        meanings = self.start.meanings | self.end.meanings
        return not meanings & {"stop", "failure"} and bool(meanings & {"raised", "closed"})


def likely_downtimes(sample: RowSample, times: Times, given: Given) -> list[Downtime]:
    """Best first. Empty if the table has no date."""
    starts = _starts(times, given)
    durations = _durations(sample, times, given)
    found = [
        _downtime(start, end, duration)
        for start in starts[:_STARTS_TRIED]
        for end in _ends(start[0], times, given)
        for duration in _durations_for(start[0], end and end[0], durations, given)
    ]
    if "started_at" not in given.settled:
        found += _counted_back(times, durations, given)
    elif given.settled["started_at"].end_less_duration:
        found = list(_counted_back(times, durations, given))
    return sorted(found, key=lambda downtime: -downtime.points)


_Timed = tuple[Moment, FieldChoice]


def _starts(times: Times, given: Given) -> list[_Timed]:
    if rule := given.settled.get("started_at"):
        return [(times.read(rule), FieldChoice(rule))] if rule.headers or rule.constant else []
    scored = [
        (moment, FieldChoice(moment.rule, tuple(_start_clues(moment, times, given))))
        for moment in times.moments
        if not given.taken.issuperset(moment.rule.headers[-1:])
    ]
    return sorted(scored, key=lambda pair: -pair[1].points)


def _start_clues(moment: Moment, times: Times, given: Given) -> Iterator[Clue]:
    yield from header_clues(moment.meanings, _AS_START)
    if not moment.says("end", "closed", "planned"):
        yield from header_clues(moment.meanings, {"actual": 0.5})
        if moment.says("start"):
            yield from header_clues(moment.meanings, {"stop": 1.0, "failure": 1.0})
    yield from given.usual_clues("started_at", moment.rule.headers)
    yield Clue(1.0, Why.HOLDS_TIMES if moment.is_timed else Why.HOLDS_DATES)
    blanks = 5 * (1 - moment.filled) + 12 * max(0.0, 0.5 - moment.filled)
    yield Clue(-blanks - moment.position / 200, Why.OFTEN_BLANK)
    if moment.clock:
        # Times of day spread over the day. Durations crowd near its start.
        is_short = np.nanmedian(times.time_of_day(moment.clock)) < 4 and not moment.clock.says(
            "start"
        )
        yield Clue(-2.0 if is_short else 0.0, Why.LIKE_DURATIONS)
        yield Clue(-5 * max(0.0, moment.filled - moment.clock.filled - 0.2), Why.OFTEN_BLANK)
    yield Clue(0.5 * moment.is_timed, Why.HOLDS_TIMES)
    dates = moment.hours[moment.is_there]
    if len(dates) >= ENOUGH_ROWS and len(np.unique(dates)) == 1:
        yield Clue(-5, Why.ONE_VALUE)


def _ends(start: Moment, times: Times, given: Given) -> Sequence[_Timed | None]:
    if rule := given.settled.get("ended_at"):
        clock = next((c for c in times.clocks if [c.header] == rule.headers), None)
        moment = times.after(start, clock) if clock else times.read(rule)
        return [(moment, FieldChoice(rule))] if rule.headers else [None]
    used = {*start.rule.headers, *given.taken}
    moments = [moment for moment in times.moments if used.isdisjoint(moment.rule.headers)]
    if start.is_timed:
        moments += [times.after(start, clock) for clock in times.clocks if clock.header not in used]
    scored = [(m, FieldChoice(m.rule, tuple(_end_clues(start, m, times, given)))) for m in moments]
    likely = [pair for pair in scored if pair[1].points >= _LEAST_POINTS]
    return [None, *sorted(likely, key=lambda pair: -pair[1].points)[:3]]


def _end_clues(start: Moment, end: Moment, times: Times, given: Given) -> Iterator[Clue]:
    against = {"start": -2.5} if end.says("end", "closed") else {"start": -7.0, "raised": -7.0}
    own, other = (each.meanings - {"date", "time", "hours", "asset"} for each in (start, end))
    # "Stop" and "Start" come in either order. The values say which follows.
    is_stop_and_start = {own, other} == {frozenset({"stop"}), frozenset({"start"})}
    yield from header_clues({"end"} if is_stop_and_start else end.meanings, _AS_END | against)
    yield from given.usual_clues("ended_at", end.rule.headers)
    is_a_start = end.clock and end.clock.says("start", "raised") and not is_stop_and_start
    if end.clock and is_a_start and not end.clock.says("end", "closed"):
        yield Clue.of_header(-7, "start")
    lasted = end.hours - (start.hours if end.is_timed else start.hours // 24 * 24)
    lasted = lasted[~np.isnan(lasted)]
    is_clock_alone = end.clock is not None and len(end.rule.headers) == 1
    follows = (lasted < 14 if is_clock_alone else lasted >= 0).mean() if len(lasted) else 0.0
    if len(lasted) >= ENOUGH_ROWS:
        if follows < 0.7 or (lasted == 0).mean() > 0.98:
            yield Clue(-9, Why.BEFORE_START)
        elif follows > 0.95 and np.median(lasted) < 24 * 7 and lasted.std() > 0:
            yield Clue(1.0 if end.is_timed else 0.5, Why.FOLLOWS_START, (follows,))
    elif len(lasted) and follows == 1 and end.is_timed:
        yield Clue(1.0, Why.FOLLOWS_START, (follows,))
    if is_clock_alone:
        is_short = np.nanmedian(times.time_of_day(end.clock)) < 4 if end.clock else False
        yield Clue(-2.0 if is_short and not end.says("end") else -0.3, Why.LIKE_DURATIONS)
    is_pair = start.meanings & _OF_A_PAIR == end.meanings & _OF_A_PAIR
    is_pair &= start.says("start") == end.says("end")
    yield Clue(1.0 * (is_pair and end.says("end", "closed")), Why.PAIRS_WITH_START)
    yield Clue(0.8 * (start.is_timed == end.is_timed) - 0.8, Why.HOLDS_DATES)
    yield Clue(
        2 * min(0.0, end.filled - MOST) - abs(end.position - start.position) / 200, Why.OFTEN_BLANK
    )


def _durations(sample: RowSample, times: Times, given: Given) -> list[Duration]:
    if rule := given.settled.get("duration_hours"):
        columns = [sample.columns[h] for h in rule.headers[:1] if h in sample.columns]
        return [d for column in columns if (d := duration_of(column, sample, given))]
    found = list(durations_in(sample, given, given.taken | times.date_headers))
    found = with_sums(without_labour(found, sample))
    return sorted(found, key=lambda duration: -duration.points)


def _durations_for(
    start: Moment, end: Moment | None, durations: list[Duration], given: Given
) -> Iterator[Duration | None]:
    used = {*start.rule.headers, *(end.rule.headers if end else ())}
    free = [duration for duration in durations if duration.column.header not in used]
    proved = []
    if end:
        slack_hours = 0.02 if start.is_timed and end.is_timed else 24.0
        span_hours = end.hours - start.hours
        # Any short duration is within a day of any other, so dates alone prove only long ones.
        if slack_hours < 24 or np.nanmedian(np.append(span_hours, 0)) > 48:
            proved = [p for duration in free if (p := duration.proved_by(span_hours, slack_hours))]
    if "duration_hours" in given.settled:
        yield next(iter([*proved, *free]), None)
        return
    yield None
    yield from proved[:1]
    for duration in free[:3]:
        # Beside an end that it contradicts, only the end would count.
        is_of_use = not (end and end.is_timed) or start.is_there.sum() < ENOUGH_ROWS
        if duration.points >= _LEAST_POINTS and is_of_use:
            yield duration


def _duration_choices(duration: Duration | None) -> tuple[dict[str, FieldChoice], dict[str, Any]]:
    if duration is None:
        return {}, {}
    choices = {
        "duration_hours": FieldChoice(
            column_rule(duration.column.header, *duration.added), duration.clues
        )
    }
    if duration.unit_column:
        choices["unit_of_duration"] = FieldChoice(
            column_rule(duration.unit_column), (Clue(0, Why.HOLDS_UNITS),)
        )
    is_news = duration.needs_unit and duration.unit != unit_in_header(duration.column.header)
    return choices, {"duration_unit": duration.unit} if is_news and duration.unit else {}


def _downtime(start: _Timed, end: _Timed | None, duration: Duration | None) -> Downtime:
    choices, settings = _duration_choices(duration)
    choices["started_at"] = start[1]
    lasted = duration.hours if duration else None
    is_proved = duration is not None and any(c.why is Why.EQUALS_SPAN for c in duration.clues)
    if end:
        choices["ended_at"] = end[1].plus(Clue(2.0 * is_proved, Why.MATCHES_DURATION))
        span_hours = end[0].hours - start[0].hours
        if duration and not is_proved and not end[0].is_timed:  # The duration counts, not the end.
            choices["ended_at"] = end[1].plus(Clue(-end[1].points - 0.1, Why.HOLDS_DATES))
        elif duration:
            lasted = np.where(np.isnan(span_hours), duration.hours, span_hours)
        else:
            lasted = span_hours
    elif duration and duration.column.says("stop"):
        # A column of downtime was filled in on purpose. An end may be only the paperwork's.
        choices["duration_hours"] = choices["duration_hours"].plus(Clue(1.5, Why.STATES_DOWNTIME))
    return Downtime(choices, settings, start[0], start[0].hours, lasted, end and end[0], duration)


def _counted_back(times: Times, durations: list[Duration], given: Given) -> Iterator[Downtime]:
    rule = given.settled.get("ended_at")
    ends = [times.read(rule)] if rule else [m for m in times.moments if m.is_timed]
    for end in ends:
        clues = header_clues(end.meanings, _AS_END)
        for duration in durations[:2] if rule or sum(clue.points for clue in clues) > 0 else ():
            is_free = duration.column.header not in end.rule.headers
            if is_free and (duration.points >= _LEAST_POINTS or "duration_hours" in given.settled):
                choices, settings = _duration_choices(duration)
                blank = Clue(5 * (end.filled - 1), Why.OFTEN_BLANK)
                choices["ended_at"] = FieldChoice(end.rule, (*clues, blank))
                choices["started_at"] = FieldChoice(
                    ColumnRule(end_less_duration=True), (Clue(0, Why.NO_START),)
                )
                started = end.hours - np.nan_to_num(duration.hours)
                yield Downtime(choices, settings, end, started, duration.hours, end, duration)
