"""A second date, for the rows in which the first is blank or only a plan."""

import numpy as np

from wearline.schemas.settings.source import ColumnRule
from wearline.transforms.logs.inference.candidates import FieldChoice, Given
from wearline.transforms.logs.inference.downtimes import Downtime
from wearline.transforms.logs.inference.samples import MOST
from wearline.transforms.logs.inference.time_columns import Times
from wearline.transforms.messages.logs.clues import Clue, Why


def with_better_start(downtime: Downtime, times: Times, given: Given) -> dict[str, FieldChoice]:
    """A date of failure that is often blank counts where it is there."""
    start, choice = downtime.start, downtime.choices["started_at"]
    if not start or downtime.end or "started_at" in given.settled or not choice.rule.join:
        return {}
    better = [
        moment
        for moment in times.moments
        if moment.says("failure", "stop") and not start.says("failure", "stop", "start")
        if not moment.says("end", "closed", "planned", "updated") and moment.rule.join
        if 0.05 < moment.filled < start.filled and downtime.headers.isdisjoint(moment.rule.headers)
    ]
    if not better:
        return {}
    best = max(better, key=lambda moment: (moment.filled, moment.is_timed))
    rule = ColumnRule(first=[best.rule.headers, choice.rule.headers])
    clue = Clue(0, Why.PLACE_STANDS_IN, (choice.rule.headers[0],))
    return {"started_at": FieldChoice(rule, (Clue.of_header(2, "failure"), clue))}


def without_due_dates(downtime: Downtime, times: Times, given: Given) -> dict[str, FieldChoice]:
    """An order that has not begun dates from when it was raised, if its due date lies ahead."""
    groups = downtime.choices["started_at"].rule.first or []
    raised = next(
        (date for date in times.dates if date.says("raised") and date.filled > MOST), None
    )
    if len(groups) < 2 or not raised or "started_at" not in given.settled:
        return {}
    if not raised.rule.join or raised.rule.headers[0] in downtime.headers:
        return {}
    begun = times.read(ColumnRule(first=groups[:-1])).hours
    if np.nanmax(downtime.started) <= np.nanmax([*begun, *raised.hours]) + 24:
        return {}
    rule = ColumnRule(first=[*groups[:-1], raised.rule.headers])
    return {"started_at": FieldChoice(rule, (Clue(0, Why.DUE_DATES_LIE_AHEAD, (groups[-1][0],)),))}


def with_requests_dated(downtime: Downtime, times: Times, given: Given) -> dict[str, FieldChoice]:
    """An order that has not begun has no start, but it has the day on which it was raised."""
    start, choice = downtime.start, downtime.choices["started_at"]
    if not start or start.is_there.all() or "started_at" in given.settled or not choice.rule.join:
        return {}
    for raised in times.moments:
        is_free = raised.rule.join and downtime.headers.isdisjoint(raised.rule.headers)
        is_a_request = raised.says("raised") and not raised.says(
            "planned", "end", "closed", "asset"
        )
        if is_free and is_a_request and raised.is_there[~start.is_there].mean() > MOST:
            rule = ColumnRule(first=[choice.rule.headers, raised.rule.headers])
            clue = Clue(0, Why.PLACE_STANDS_IN, (raised.rule.headers[0],))
            return {"started_at": FieldChoice(rule, (*choice.clues, clue))}
    return {}
