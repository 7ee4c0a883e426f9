"""Gives each asset its calendar, and gives SQL the working clocks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np
import pyarrow as pa
from duckdb.func import PythonUDFType

from wearline.flows.run_context import RunContext
from wearline.schemas.errors import UsageError
from wearline.transforms.messages.registers import CalendarsMissing, CalendarsUnused
from wearline.transforms.numerics.arrays import Ints
from wearline.transforms.observation.calendars import ALWAYS, CalendarRow, Clocks

# With no calendar in the project these are plain arithmetic, and cost nothing.
_MACROS = """
    create or replace macro computed.working_us(calendar, from_us, to_us) as {working_us};
    create or replace macro computed.working_between_us(calendar, from_at, to_at) as
        computed.working_us(calendar, epoch_us(from_at), epoch_us(to_at));
    create or replace macro computed.after_working_hours(calendar, from_at, hours) as
        from_at + to_microseconds({wait_us})
"""
_HOURS_US = "round(hours * 3.6e9)::bigint"
_ROUND_THE_CLOCK = {"working_us": "to_us - from_us", "wait_us": _HOURS_US}
_BY_CALENDAR = {
    "working_us": "if(calendar is null, to_us - from_us,"
    " clock_reading(calendar, to_us) - clock_reading(calendar, from_us))",
    "wait_us": f"if(calendar is null or hours = 0, {_HOURS_US}, clock_instant(calendar,"
    f" clock_reading(calendar, epoch_us(from_at)) + {_HOURS_US}) - epoch_us(from_at))",
}


@dataclass(frozen=True)
class AssetCalendars:
    """The calendars in use, and for each asset its calendar's place among them."""

    names: list[str]
    rows: list[list[CalendarRow]]
    number: Ints
    """-1 for an asset that is meant to run all the time."""
    is_stated: np.ndarray
    """A register or setting says when the asset runs, if only `always`."""


def assign_calendars(context: RunContext, named: Sequence[str | None]) -> AssetCalendars:
    """`named` has what the assets register gives for each asset."""
    defined: dict[str, list[CalendarRow]] = {}
    for name, *cells in context.execute("""
        select calendar, days, from_minute, to_minute, from_date, to_date, running
        from registers.calendars order by row_number
    """).fetchall():
        defined.setdefault(name, []).append(CalendarRow(*cells))
    default = context.settings.observation.calendar
    if default:
        default = next((name for name in defined if name.lower() == default.lower()), default)
    wanted = [name or default for name in named]
    used = sorted({name for name in wanted if name})
    unknown = [name for name in used if name not in defined and name.lower() != ALWAYS]
    if unknown and defined:
        raise _unknown_calendar(unknown[0], list(defined), is_setting=unknown[0] == default)
    if unknown:
        context.note(CalendarsMissing(unknown))
    if named and (unused := sorted(set(defined) - set(used))):
        context.note(CalendarsUnused(unused))
    places = {name: place for place, name in enumerate(name for name in used if name in defined)}
    return AssetCalendars(
        names=list(places),
        rows=[defined[name] for name in places],
        number=np.array([places.get(name or "", -1) for name in wanted], dtype=np.int64),
        is_stated=np.array([bool(name) and name not in unknown for name in wanted], dtype=bool),
    )


def _unknown_calendar(name: str, defined: list[str], *, is_setting: bool) -> UsageError:
    where = "observation.calendar" if is_setting else "The assets register"
    close = get_close_matches(name, defined, n=1)
    hint = f'Did you mean "{close[0]}"?' if close else f"It has {', '.join(defined)}."
    return UsageError(
        f'{where} names the calendar "{name}", which the calendars register lacks. {hint} '
        f'Write "{ALWAYS}" for an asset that runs all the time.'
    )


def define_working_time(context: RunContext, clocks: Clocks) -> None:
    """Make the macros by which SQL models count working time."""
    if clocks.clocks:
        for name, function in (("clock_reading", clocks.read), ("clock_instant", clocks.instant)):
            context.connection.create_function(
                name, _on_arrow(function), ["BIGINT", "BIGINT"], "BIGINT", type=PythonUDFType.ARROW
            )
    context.connection.execute(
        _MACROS.format(**(_BY_CALENDAR if clocks.clocks else _ROUND_THE_CLOCK))
    )


def _on_arrow(function: Callable[[Ints, Ints], Ints]) -> Callable[[pa.Array, pa.Array], pa.Array]:
    return lambda number, value: pa.array(function(np.asarray(number), np.asarray(value)))
