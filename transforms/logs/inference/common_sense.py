"""Holds a whole reading against what any plant's log must look like."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wearline.transforms.logs.inference.assets import AssetReading
from wearline.transforms.logs.inference.downtimes import Downtime
from wearline.transforms.logs.inference.samples import ENOUGH_ROWS, RowSample, count_distinct
from wearline.transforms.messages.logs.clues import Clue, Why

LEAST_AVAILABILITY = 0.85
_LONGEST_USUAL_REPAIR_HOURS = 24.0
_LONGEST_WINDOW_YEARS = 60


@dataclass(frozen=True)
class Outline:
    """What a reading makes of the sample."""

    rows: int
    assets: int
    window_hours: float
    downtime_hours: float | None
    """With overlaps merged."""
    availability: float | None
    median_stop_hours: float | None
    overlapping_share: float
    """Of stops that begin while the last one on that asset goes on."""
    starts: int
    """Distinct pairs of an asset and a start."""


def outline(sample: RowSample, assets: AssetReading, downtime: Downtime) -> Outline:
    rows = np.flatnonzero((assets.codes >= 0) & ~np.isnan(downtime.started))
    codes, started = assets.codes[rows], downtime.started[rows]
    count, window = count_distinct(codes), float(np.ptp(started)) if len(rows) else 0.0
    lasted = np.zeros(len(rows)) if downtime.lasted is None else downtime.lasted[rows]
    stops = np.flatnonzero(lasted > 0)
    starts = len(np.unique(codes + 1j * started))
    if not len(stops):
        return Outline(len(rows), count, window, None, None, None, 0.0, starts)
    # Each asset gets a stretch of one long time line, so that one pass merges them all.
    stretch = window + lasted[stops].max() + 1
    begins = (started - started.min() + codes * stretch)[stops]
    order = np.argsort(begins)
    begins, ends = begins[order], np.maximum.accumulate((begins + lasted[stops])[order])
    earlier = np.append(-np.inf, ends[:-1])
    hours = float((ends - np.maximum(begins, earlier)).sum())
    watched = count * float((started[stops] + lasted[stops]).max() - started.min())
    is_later = np.append(False, np.diff(begins) > 0)
    return Outline(
        rows=len(rows),
        assets=count,
        window_hours=window,
        downtime_hours=hours,
        availability=1 - hours / max(watched, count * window),
        median_stop_hours=float(np.median(lasted[stops])),
        overlapping_share=float(((begins < earlier) & is_later).mean()),
        starts=starts,
    )


def clues_on_downtime(found: Outline, downtime: Downtime, is_of_orders: bool) -> Iterator[Clue]:
    """`is_of_orders` says that the start and end may be an order's, whatever they are called."""
    if found.rows < ENOUGH_ROWS or found.availability is None or not found.median_stop_hours:
        return
    ends = (downtime.start, downtime.end, downtime.duration and downtime.duration.column)
    says_stop = any(each and each.says("stop") for each in ends)
    is_long = found.median_stop_hours > _LONGEST_USUAL_REPAIR_HOURS
    is_crowded = found.overlapping_share > 0.2 and found.median_stop_hours > 8
    is_too_much = found.availability < LEAST_AVAILABILITY and found.median_stop_hours > 8
    has_no_clock = downtime.end is not None and not downtime.end.is_timed and not downtime.duration
    if says_stop:
        yield Clue(-1.0 * (found.availability < 0.5), Why.LOW_AVAILABILITY, (found.availability,))
    elif (is_too_much and (is_crowded or is_of_orders or downtime.is_paperwork)) or (
        has_no_clock
        and found.availability < 0.95
        and not any(e and e.says("failure") for e in ends)
    ):
        yield Clue(-12, Why.LOW_AVAILABILITY, (found.availability,))
    elif downtime.is_paperwork and (is_long or has_no_clock):
        yield Clue(-12, Why.ORDERS_STAY_OPEN, (found.median_stop_hours,))


def clues_on_assets_and_window(found: Outline) -> Iterator[Clue]:
    # An area's stops run into one another. A machine's do not.
    if found.rows >= 3 * ENOUGH_ROWS:
        yield Clue(-6 * np.clip(found.overlapping_share - 0.05, 0, 0.4), Why.STOPS_OVERLAP)
    if found.rows > max(3 * ENOUGH_ROWS, 3 * found.assets) and found.starts < 1.1 * found.assets:
        yield Clue(-4.5, Why.FOLLOWS_ASSET)  # a date of the asset's, such as when it was entered
    if found.window_hours > _LONGEST_WINDOW_YEARS * 8766:
        yield Clue(-1.5, Why.ENDLESS_WINDOW)


def with_unit_by_overlap(sample: RowSample, assets: AssetReading, downtime: Downtime) -> Downtime:
    """Numbers cannot be hours if the stops would then run into one another."""
    duration = downtime.duration
    if not duration or duration.unit or not duration.needs_unit or downtime.end:
        return downtime
    if not (downtime.start and downtime.start.is_timed) and (duration.amounts > 24).mean() < 0.3:
        return downtime

    def under(hours_each: float) -> Outline:
        lasted = duration.amounts * hours_each
        return outline(sample, assets, Downtime(started=downtime.started, lasted=lasted))

    as_hours, as_minutes, as_seconds = under(1), under(1 / 60), under(1 / 3600)

    def is_impossible(found: Outline) -> bool:
        return found.overlapping_share > 0.25 and (found.availability or 1) < 0.75

    if as_hours.rows < ENOUGH_ROWS or not is_impossible(as_hours) or is_impossible(as_seconds):
        return downtime
    unit, hours_each = ("seconds", 1 / 3600) if is_impossible(as_minutes) else ("minutes", 1 / 60)
    choice = downtime.choices["duration_hours"].plus(Clue(0, Why.HOURS_WOULD_OVERLAP))
    return Downtime(
        {**downtime.choices, "duration_hours": choice},
        {**downtime.settings, "duration_unit": unit},
        downtime.start,
        downtime.started,
        duration.amounts * hours_each,
        downtime.end,
        duration,
    )
