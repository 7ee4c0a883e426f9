"""Downtime that is spread over columns: hours and minutes, or a column for each cause."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from wearline.transforms.logs.inference.durations import (
    NO_DOWNTIME,
    Duration,
    named_unit,
    with_likely_unit,
)
from wearline.transforms.logs.values.durations import unit_in_header
from wearline.transforms.messages.logs.clues import Clue, Why


def with_sums(durations: list[Duration]) -> list[Duration]:
    """`durations` are in the table's order. A sum takes the place of its parts."""
    whole = _hours_and_minutes(durations) or _over_causes(durations)
    if whole is None:
        return durations
    parts = {whole.column.header, *whole.added}
    return [whole, *(each for each in durations if each.column.header not in parts)]


def _hours_and_minutes(durations: list[Duration]) -> Duration | None:
    for hours, minutes in pairwise(durations):
        units = [unit_in_header(each.column.header) for each in (hours, minutes)]
        if units != ["hours", "minutes"] or not (hours.needs_unit and minutes.needs_unit):
            continue
        is_split = np.nanmax(minutes.amounts) < 60 and not np.nansum(hours.amounts % 1)
        if is_split and min(hours.points, minutes.points) > -1:
            return replace(
                hours,
                amounts=np.nansum([hours.amounts, minutes.amounts / 60], axis=0),
                clues=(*hours.clues, Clue(1, Why.HOURS_AND_MINUTES)),
                added=(minutes.column.header,),
            )
    return None


def _is_of_a_stop(duration: Duration) -> bool:
    """As "Elec b/d" and "Mechanical (min)" are."""
    column = duration.column
    causes = column.lexicon.value_meanings(column.header) & {"trade", "corrective"}
    return not column.says(*NO_DOWNTIME) and (
        column.says("stop") or bool(causes and named_unit(column))
    )


def _over_causes(durations: list[Duration]) -> Duration | None:
    stops = [each for each in durations if _is_of_a_stop(each)]
    planned = [e for e in stops if e.column.says("planned") and not e.column.says("failure")]
    parts = [each for each in stops if each not in planned]
    unplanned = np.any([each.amounts > 0 for each in parts], axis=0)
    # A row can have only one kind, so planned stops count only if they have rows of their own.
    planned = [each for each in planned[:1] if not (unplanned & (each.amounts > 0)).any()]
    if not parts or len(parts := parts + planned) < 2 or not all(each.needs_unit for each in parts):
        return None
    is_down = np.array([each.amounts > 0 for each in parts])
    units = {named_unit(each.column) for each in parts}
    if len(units) > 1 or (is_down.sum(axis=0) > 1).sum() > 0.3 * is_down.any(axis=0).sum():
        return None
    amounts = np.nansum([each.amounts for each in parts], axis=0)
    whole = replace(
        parts[0],
        amounts=np.where(amounts > 0, amounts, np.nan),
        unit=units.pop(),
        clues=(Clue.of_header(4, "stop"), Clue(0, Why.ONE_FOR_EACH_CAUSE)),
        added=tuple(each.column.header for each in parts[1:]),
        planned_part=planned[0].column if planned else None,
    )
    return whole if whole.unit else with_likely_unit(whole)
