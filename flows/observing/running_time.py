"""Works out when each asset is meant to run, and when its parts grow older.

The first is its registered calendar. The second also leaves out what is inferred: an off season,
and long silences of the whole log.
"""

from dataclasses import dataclass
from datetime import timedelta

import numpy as np
import pyarrow as pa

from wearline.flows.observing.calendars import AssetCalendars, assign_calendars, define_working_time
from wearline.flows.observing.inputs import ListedAssets, LoggedEvents, local_day
from wearline.flows.run_context import RunContext
from wearline.transforms.messages.inferences import Inference, SeasonFound, SilenceLeftOut
from wearline.transforms.messages.observation import (
    CalendarEnds,
    FailuresOutsideCalendar,
    LongGapInLog,
)
from wearline.transforms.numerics.arrays import Ints
from wearline.transforms.observation.calendars import (
    DAY_US,
    YEAR_US,
    CalendarRow,
    Clocks,
    WorkingClock,
)
from wearline.transforms.observation.seasons import Season, find_seasons
from wearline.transforms.observation.silences import long_silences
from wearline.transforms.observation.timeline import Timeline

_EXACT_YEARS_AHEAD = 3
_LEAST_FAILURES_OUTSIDE, _LEAST_SHARE_OUTSIDE = 5, 1 / 3


@dataclass(frozen=True)
class RunningTime:
    clocks: Clocks
    age_number: Ints
    """The clock that each asset's ages follow."""
    columns: dict[str, pa.Array]
    """For `asset_presence`."""
    inferences: list[Inference]


def settle_running_time(
    context: RunContext, events: LoggedEvents, assets: ListedAssets
) -> RunningTime:
    """Also defines the SQL macros of working time."""
    calendars = assign_calendars(context, assets.calendar.tolist())
    seasons = _seasons(context, events, assets, calendars)
    season_of_type = np.full(len(assets), -1)
    season_of_type[list(seasons)] = np.arange(len(seasons))
    season = np.where(calendars.is_stated, -1, season_of_type[assets.type_number])
    rows = [*calendars.rows, *([each.row] for each in seasons.values())]
    number = np.where(season < 0, calendars.number, len(calendars.rows) + season)
    clocks = _clocks(context, assets, rows)

    type_names = dict(zip(assets.type_number.tolist(), assets.asset_type, strict=True))
    found: list[Inference] = [SeasonFound(type_names[kind], each) for kind, each in seasons.items()]
    for log, silences in _silences(context, events, assets, clocks, number).items():
        found += silences
        stops = [
            CalendarRow(from_date=f"{each.first_day}", to_date=f"{each.last_day}", running=False)
            for each in silences
        ]
        for usual in np.unique(number[assets.log_number == log]):
            number[(assets.log_number == log) & (number == usual)] = len(rows)
            rows.append([*(rows[usual] if usual >= 0 else []), *stops])
    clocks = Clocks(clocks.clocks + _clocks(context, assets, rows[len(clocks.clocks) :]).clocks)
    define_working_time(context, clocks)
    _check_calendars(context, events, calendars, clocks)

    # The last entry of each list serves the number -1.
    names = [f"{each.row.from_date} to {each.row.to_date}" for each in seasons.values()]
    columns = {
        "calendar": pa.array(np.array([*calendars.names, None])[calendars.number], pa.string()),
        "calendar_number": pa.array(calendars.number, mask=calendars.number < 0),
        "age_calendar_number": pa.array(number, mask=number < 0),
        "season": pa.array(np.array([*names, None])[season], pa.string()),
        "season_share": np.array([*(each.share_of_year for each in seasons.values()), 1.0])[season],
    }
    return RunningTime(clocks, number, columns, found)


def _seasons(
    context: RunContext, events: LoggedEvents, assets: ListedAssets, calendars: AssetCalendars
) -> dict[int, Season]:
    if not context.settings.observation.infer_seasons:
        return {}
    rows = events.is_unplanned & ~calendars.is_stated[events.asset]
    return find_seasons(Timeline.of(events.asset[rows], events.from_us[rows]), assets.type_number)


def _clocks(context: RunContext, assets: ListedAssets, rows: list[list[CalendarRow]]) -> Clocks:
    now_us = int(context.as_of.timestamp() * 1e6)
    first_us = int(assets.opens_us.min(initial=now_us)) - YEAR_US
    last_us = now_us + _EXACT_YEARS_AHEAD * YEAR_US
    zone = context.settings.timezone
    return Clocks(tuple(WorkingClock(each, zone, first_us, last_us) for each in rows))


def _silences(
    context: RunContext, events: LoggedEvents, assets: ListedAssets, clocks: Clocks, number: Ints
) -> dict[int, list[SilenceLeftOut]]:
    """Silences are measured in working time, so a known shutdown or an off season is none."""
    left_out: dict[int, list[SilenceLeftOut]] = {}
    counted: dict[str, int] = {}
    busy = np.bincount(events.asset, minlength=len(assets))
    days = Timeline.of(assets.log_number[events.asset], events.from_us // DAY_US)
    for log in np.unique(days.owner).tolist():
        busiest = np.argmax(np.where(assets.log_number == log, busy, -1))
        at_us = days.at_us[days.owner == log] * DAY_US
        working_us = clocks.read(np.full(len(at_us), number[busiest]), at_us)
        name = assets.log_name[busiest]
        for row, is_sure in long_silences(working_us):
            if is_sure and context.settings.observation.infer_silences:
                # Days are of UTC here, so one more is kept at each end.
                first, last = (local_day(context, each) for each in at_us[row : row + 2])
                silence = SilenceLeftOut(name, first + timedelta(2), last - timedelta(1))
                left_out.setdefault(log, []).append(silence)
            else:
                length = int(working_us[row + 1] - working_us[row]) // DAY_US
                counted[name] = max(counted.get(name, 0), length)
    if counted:
        context.note(LongGapInLog(list(counted), list(counted.values())))
    return left_out


def _check_calendars(
    context: RunContext, events: LoggedEvents, calendars: AssetCalendars, clocks: Clocks
) -> None:
    now_us = int(context.as_of.timestamp() * 1e6)
    for number, name in enumerate(calendars.names):
        clock = clocks.clocks[number]
        timed = events.is_unplanned & (calendars.number[events.asset] == number)
        at_us, reach = events.from_us[timed], np.where(events.has_time[timed], 1, DAY_US)
        outside = int((clock.read(at_us + reach) == clock.read(at_us - 1)).sum())
        if outside >= max(_LEAST_FAILURES_OUTSIDE, _LEAST_SHARE_OUTSIDE * len(at_us)):
            context.note(FailuresOutsideCalendar(name, outside, len(at_us)))
        if not np.diff(clock.read(np.array([now_us, now_us + YEAR_US]))).item():
            context.note(CalendarEnds(name))
