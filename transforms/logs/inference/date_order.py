"""The order of day and month, where no date that is read proves it."""

import numpy as np

from wearline.schemas.settings.source import DateOrder
from wearline.transforms.logs.inference.downtimes import Downtime
from wearline.transforms.logs.inference.samples import RowSample
from wearline.transforms.logs.inference.time_columns import Times
from wearline.transforms.messages.logs.clues import Clue, Why

_ORDERS: tuple[DateOrder, DateOrder] = ("dmy", "mdy")
_NOT_ALWAYS_DAY_FIRST = {"english", "chinese", "japanese", "korean", "hungarian"}
_LEAST_SLIPS = 3


def likely_date_order(
    sample: RowSample, times: Times, downtime: Downtime
) -> tuple[DateOrder, Clue] | None:
    if not times.evidence.counts or downtime.start is None:
        return None
    if shown := times.evidence.shown():
        return shown, Clue(0, Why.SOME_DATE_PROVES_IT)
    starts = [times.read(downtime.start.rule, order).hours for order in _ORDERS]
    tests = [(Why.ROWS_IN_DATE_ORDER, [_steps_back(hours) for hours in starts])]
    if (
        (end := downtime.end)
        and end is not downtime.start
        and times.date_headers & {*end.rule.headers}
    ):
        spans = [
            times.read(end.rule, order).hours - at
            for order, at in zip(_ORDERS, starts, strict=True)
        ]
        tests.insert(
            0, (Why.STOPS_END_IN_TIME, [int(((s < -24) | (s > 24 * 25)).sum()) for s in spans])
        )
    for why, slips in tests:
        if min(slips) == 0 and max(slips) >= _LEAST_SLIPS:
            return _ORDERS[slips.index(0)], Clue(0, why)
    for language in sample.lexicon.header_languages:
        if language.name not in _NOT_ALWAYS_DAY_FIRST:
            return "dmy", Clue(0, Why.LANGUAGE_PUTS_DAY_FIRST, (language.name.title(),))
    return None


def _steps_back(hours: np.ndarray) -> int:
    steps = np.diff(hours[~np.isnan(hours)] // 24)
    return int(min((steps < 0).sum(), (steps > 0).sum()))
