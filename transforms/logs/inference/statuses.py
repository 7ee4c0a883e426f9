"""Which rows stand for work that was done, and which of those for a stop."""

from collections import defaultdict
from typing import Any

import numpy as np

from wearline.transforms.logs.inference.assets import AssetReading
from wearline.transforms.logs.inference.candidates import (
    Candidate,
    FieldChoice,
    Given,
    column_rule,
    header_clues,
)
from wearline.transforms.logs.inference.downtimes import Downtime
from wearline.transforms.logs.inference.samples import ENOUGH_ROWS, MOST, RowSample, SampledColumn
from wearline.transforms.logs.inference.value_meanings import flag_in_words, status_in_words
from wearline.transforms.messages.logs.clues import Clue, Why

_AGAINST = dict.fromkeys(("person", "asset", "unrelated", "cause", "type"), -1.5) | {"text": -1.0}
_MOST_VALUES = 120
_MOST_LISTED = 25
_LONGEST_OPEN_HOURS = 24 * 45


def likely_status(sample: RowSample, given: Given, free: set[str], downtime: Downtime) -> Candidate:
    if rule := given.settled.get("status"):
        columns = [sample.columns[h] for h in rule.headers[:1] if h in sample.columns]
        return _status(columns[0], downtime) if columns else Candidate()
    found = [
        _status(column, downtime)
        for header, column in sample.columns.items()
        if header in free and column.distinct <= _MOST_VALUES and column.numbers is None
    ]
    return max((c for c in found if c.points >= 2.9), key=lambda c: c.points, default=Candidate())


def _status(column: SampledColumn, downtime: Downtime) -> Candidate:
    listed: defaultdict[str, list[str]] = defaultdict(list)
    for value in {
        value.casefold(): value for value, _ in reversed(column.commonest[:_MOST_LISTED])
    }.values():
        if (status := status_in_words(column.lexicon, value)) and "*" not in value:
            listed[status].insert(0, value)
    known = column.share_where(lambda value: status_in_words(column.lexicon, value))
    clues = header_clues(column.meanings, {"status": 1.8, **_AGAINST})
    if "cancelled" in listed or "done" in listed:
        clues += header_clues(column.meanings, {"status": 0.6})
    if "done" not in listed and known > 0.5 and downtime.lasted is not None:
        # Where nothing is ever done and yet has its times, "approved" is as far as an order gets.
        listed["open"] += listed.pop("requested", [])
    clues.append(Clue(2.2 * known + 0.5 * min(2, len(listed)), Why.HOLDS_STATUSES))
    if "cancelled" in listed and column.distinct <= 8 and known > MOST:
        clues.append(Clue(1, Why.HOLDS_STATUSES))
    elif column.mean_length > 60 or not (column.says("status") or "done" in listed):
        clues.append(Clue(-3, Why.HOLDS_PROSE))
    # With only its due date to go by, a request is a plan. A log of plans alone keeps its rows.
    is_due_date = downtime.start is not None and downtime.start.says("planned")
    if is_due_date and "requested" in listed and "done" in listed:
        listed["not_begun"] = listed.pop("requested")
    return Candidate(
        {"status": FieldChoice(column_rule(column.header), tuple(clues))},
        {"statuses": {status: values for status, values in listed.items() if values}},
    )


def likely_stop_flag(sample: RowSample, free: set[str], downtime: Downtime) -> Candidate:
    """A column such as "Breakdown" or "Machine stopped?", which says whether the asset was down."""
    if downtime.end is None or (
        downtime.duration and downtime.duration.column.says("stop") and not downtime.end.is_timed
    ):
        return Candidate()
    for header, column in sample.columns.items():
        is_named = column.says("stop") and not column.says("planned", "line", "type", "person")
        if header in free and is_named and column.distinct <= 4:
            flags = {flag_in_words(column.lexicon, value) for value in column.values}
            if True in flags and None not in flags:
                return Candidate(
                    {"stopped": FieldChoice(column_rule(header), (Clue(3, Why.FLAGS_STOP),))}
                )
    return Candidate()


def stop_shown_by_duration(downtime: Downtime) -> Candidate:
    """SAP works out a breakdown's duration only if the notification is flagged as one."""
    if not (downtime.end and downtime.duration):
        return Candidate()
    rule = column_rule(downtime.duration.column.header)
    return Candidate({"stopped": FieldChoice(rule, (Clue(3, Why.STATES_DOWNTIME),))})


def blank_ends(downtime: Downtime, assets: AssetReading, is_of_orders: bool) -> dict[str, Any]:
    """An order that is still open is no downtime, nor is an end that is often just left out."""
    if downtime.lasted is None:
        return {}
    started, is_blank = downtime.started, np.isnan(downtime.lasted) & ~np.isnan(downtime.started)
    is_old = started < np.nanmax(started, initial=0) - _LONGEST_OPEN_HOURS
    latest = np.zeros(assets.codes.max(initial=0) + 2)
    np.fmax.at(latest, assets.codes, started)
    # An asset that stops again has come back in between.
    came_back = is_blank & (latest[assets.codes] > started + 24)
    is_habit = (is_blank & is_old).sum() >= max(3, 0.02 * is_old.sum())
    is_habit |= came_back.sum() >= max(3, 0.25 * is_blank.sum())
    says_stop = any(each and each.says("stop") for each in (downtime.start, downtime.end))
    is_paper = (downtime.is_paperwork or is_of_orders) and not says_stop
    # Only a system that times its stops to the minute leaves a duration blank until they end.
    is_timed = downtime.start is not None and downtime.start.is_timed
    is_left_out = downtime.end is None and (came_back.any() or not is_timed)
    return {"blank_end": "unknown"} if is_habit or is_paper or is_left_out else {}


def rows_that_are_no_events(
    sample: RowSample, assets: AssetReading, downtime: Downtime
) -> dict[str, Any]:
    """Where half a table has no start or no asset, those rows are of another sort, not slips."""
    rules = (downtime.choices["started_at"].rule, assets.choices["asset_id"].rule)
    columns = [sample.columns.get(rule.join[0]) for rule in rules if rule.join]
    filled = [column.codes >= 0 for column in columns if column]
    whole = np.all(filled, axis=0) if filled else np.ones(sample.size, bool)
    if whole.mean() > 0.6 or whole.sum() < 2 * ENOUGH_ROWS:
        return {}
    return {"ignore": {c.header: [""] for c in columns if c and c.filled < 0.9}}


def rows_without_a_stop(downtime: Downtime, text: SampledColumn | None) -> dict[str, Any]:
    """A sheet with a row for each shift or day has a zero, and no text, where nothing happened."""
    duration = downtime.duration
    if not duration or not (text or (duration.column.says("stop") and not downtime.end)):
        return {}
    # Beside an end, a blank duration is a stop that still goes on.
    is_nothing = duration.hours == 0 if downtime.end else ~(duration.hours > 0)
    if downtime.end and np.isnan(duration.hours).mean() > 0.02:
        return {}
    if len(is_nothing) < ENOUGH_ROWS or is_nothing.mean() < 0.15:
        return {}
    if text:
        counts = np.bincount(text.codes[is_nothing] + 1)
        usual = counts.argmax() - 1
        is_theirs_alone = (text.codes[~is_nothing] == usual).mean() < 0.3
        if counts.max() < MOST * is_nothing.sum() or (usual >= 0 and not is_theirs_alone):
            return {}
    return {"only_downtime": True}
