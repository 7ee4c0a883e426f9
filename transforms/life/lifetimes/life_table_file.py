"""Read a life table from a file, in the layouts that people and other programs use."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from wearline.schemas.errors import UnreadableFileError
from wearline.schemas.settings.intake import IntakeSettings
from wearline.schemas.text import some_of
from wearline.transforms.life.lifetimes.life_table_columns import (
    EXPECTED_HEADERS,
    FAILURE_AGES,
    LifeTableHeaders,
    find_columns,
    is_named,
    lists_numbers,
    unit_of,
)
from wearline.transforms.life.lifetimes.outcomes import YES, Outcome, folded, read_outcomes
from wearline.transforms.logs.small_tables import TextTable, normalise_header, read_table
from wearline.transforms.logs.values.numbers import parse_numbers
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.life import tables as said
from wearline.transforms.numerics.arrays import Flags, Floats

RECURRENCE_WORDS = {"start", "end", "report", "replacement", "repair"}
_NO_LIMIT = ("inf", "+inf", "infinity", "infinite", "\N{INFINITY}")
# What Minitab and SAS write for a missing number.
_MISSING = ("*", ".")


@dataclass(frozen=True)
class LifeFile:
    rows: pd.DataFrame
    """hours, hours_upper, failed, entry_hours, count, age_known and group."""
    in_hours: bool
    """The header says that the ages are hours. They are never converted."""
    remarks: list[str]


def read_life_file(path: Path) -> LifeFile:
    """Raises UnreadableFileError, naming the row, rather than guess at any value."""
    table = read_table(path, EXPECTED_HEADERS, IntakeSettings())
    try:
        return _life_file(replace(table, frame=table.frame.mask(table.frame.isin(_MISSING), None)))
    except UnreadableFileError as error:
        raise UnreadableFileError(f"{path.name}: {error}") from None


def _life_file(table: TextTable) -> LifeFile:
    found = find_columns(table.frame)
    if not _is_enough(table, found):
        raise UnreadableFileError(
            "A life table needs the columns `hours` and `failed`; this one has "
            f"{some_of(list(table.frame.columns), 8) or 'none'}. "
            "For a maintenance log, use `wearline run`."
        )
    if table.frame.empty:
        raise UnreadableFileError("It has no rows under its header.")
    aged = found.ages + [header for header in [found.entry_hours] if header]
    units = {unit: header for header in aged if (unit := unit_of(header))}
    if len(units) > 1:
        headers = some_of([f'"{header}"' for header in units.values()])
        raise UnreadableFileError(f"{headers} are in different units. Convert one.")
    in_hours = any(unit_of(header) == "hours" for header in found.ages)
    rows = _rows(table, found)
    findings = _findings(table, found, rows, in_hours)
    remarks = [note.message for note in table.notes] + [each.sentence() for each in findings]
    return LifeFile(rows, in_hours, remarks)


def _is_enough(table: TextTable, found: LifeTableHeaders) -> bool:
    if len(found.ages) > 1 or (found.hours and found.outcome):
        return True
    if not found.hours:
        return bool(found.censored) and lists_numbers(table.frame, found)
    # Any other column might be the one that marks the suspensions.
    return is_named(found.hours, FAILURE_AGES) and not found.unused(table.frame)


def _rows(table: TextTable, found: LifeTableHeaders) -> pd.DataFrame:
    rows = pd.DataFrame(
        {
            "entry_hours": _numbers(table, found.entry_hours, 0.0),
            "count": _numbers(table, found.count, 1.0),
            "age_known": _known_ages(table, found.age_known),
            "group": _groups(table, [found.asset_type, found.group]),
        }
    )
    if not lists_numbers(table.frame, found):
        return _with_ages(table, found, rows, _outcomes(table, found))
    lists = [_numbers(table, header, np.nan) for header in (found.failed, found.censored)]
    if not found.ages:
        parts = [
            rows.assign(hours=ages, hours_upper=np.nan, failed=failed)
            for ages, failed in zip(lists, (True, False), strict=True)
        ]
        return pd.concat(parts, ignore_index=True).dropna(subset="hours")
    # Beside a column of ages, the two lists are counts.
    rows = _with_ages(table, found, rows, None)
    last_seen = rows.hours_upper.where(rows.failed).fillna(rows.hours)
    survivors = rows.assign(hours=last_seen, hours_upper=np.nan, failed=False, count=lists[1])
    _require(table, found.failed, rows.failed | ~(lists[0] > 0), "has no upper limit on its age")
    both = pd.concat([rows.assign(count=lists[0]), survivors], ignore_index=True)
    return both[both["count"] > 0]


def _outcomes(table: TextTable, found: LifeTableHeaders) -> pd.Series | None:
    if (header := found.outcome) is None:
        return None
    if words := sorted(RECURRENCE_WORDS & set(folded(table.frame[header]))):
        raise UnreadableFileError(
            f'This looks like a recurrence table ("{header}" holds {some_of(words)}): its times '
            "are each unit's running total, not lifetimes, and fitting them would mislead. Give "
            "one row for each lifetime, with `hours` and `failed`; for repairs that do not renew, "
            "put the time of the unit's previous row in `entry_hours`."
        )
    outcomes = read_outcomes(table.frame[header], yes_means_failed=header == found.failed)
    _require(table, header, outcomes.notna(), "is not understood; write F or C, or 1 or 0")
    return outcomes


def _with_ages(
    table: TextTable, found: LifeTableHeaders, rows: pd.DataFrame, outcomes: pd.Series | None
) -> pd.DataFrame:
    """Add `hours`, `hours_upper` and `failed`. Without outcomes, no upper limit is no failure."""
    hours, lower = (_numbers(table, header, np.nan) for header in (found.hours, found.hours_lower))
    upper = _numbers(table, found.hours_upper, np.nan, may_be_infinite=True)
    # `hours` stands in for the limit that has no column.
    lower, upper = np.where(np.isnan(lower), hours, lower), upper if found.hours_upper else hours
    is_closed = np.isfinite(upper)
    _require(table, found.ages[0], is_closed | (lower >= 0), "is not a number of 0 or more")
    _require(table, found.hours_upper or found.hours, ~(upper < lower), "is below the earlier age")
    failed = is_closed
    if outcomes is not None:
        failed = (outcomes != Outcome.SUSPENDED).to_numpy() & (upper != np.inf)
        has_window = is_closed & ~(lower == upper)
        rule = "needs the later age too, in a column `hours_upper`"
        _require(table, found.outcome, has_window | (outcomes != Outcome.FAILED_BETWEEN), rule)
        if found.hours_upper:
            rule = (
                "is an upper limit on a row that has not failed. If the part failed between the "
                "two ages, mark it as failed; if not, leave this cell empty"
            )
            _require(table, found.hours_upper, failed | ~(upper > lower), rule)
        before = (outcomes == Outcome.FAILED_BEFORE).to_numpy() & ~has_window
        upper = np.where(is_closed, upper, lower)
        lower = np.select([before, failed], [np.nan, lower], upper)
    lower = np.where(np.isnan(lower), np.minimum(rows.entry_hours, upper), lower)
    _require(table, found.entry_hours, rows.entry_hours <= lower, f"is above its {found.ages[0]}")
    return rows.assign(hours=lower, hours_upper=np.where(failed, upper, np.nan), failed=failed)


def _findings(
    table: TextTable, found: LifeTableHeaders, rows: pd.DataFrame, in_hours: bool
) -> Iterator[Finding]:
    if not in_hours:
        yield said.AgesInOwnUnit(next(iter(found.ages), str(found.failed)))
    if len(found.ages) > 1 and found.ages != ["hours", "hours_upper"]:
        limits = found.hours_lower or found.hours, found.hours_upper or found.hours
        yield said.ReadAsLimits(*map(str, limits))
    is_listed = lists_numbers(table.frame, found)
    if is_listed and found.censored:
        yield said.ReadAsTwoLists(str(found.failed), found.censored, bool(found.ages))
    elif is_listed:
        yield from (said.ReadAsCount(str(found.failed)), said.AllReadAsFailures())
    elif found.outcome is None and len(found.ages) == 1:
        yield said.AllReadAsFailures()
    elif found.outcome and not found.failed and folded(table.frame[found.outcome]).eq("1").any():
        yield said.OneMeansSuspended(found.outcome)
    if found.count and normalise_header(found.count) != "count":
        yield said.ReadAsCount(found.count)
    if unused := found.unused(table.frame):
        yield said.LifeTableColumnsNotUsed(unused)
    names = rows.group.drop_duplicates()
    if len(alike := names[names.str.casefold().str.strip(" .,;:").duplicated(keep=False)]):
        yield said.GroupsLookAlike(list(alike))


def _require(table: TextTable, header: str | None, holds: Flags | pd.Series, fault: str) -> None:
    if not holds.all():
        at = int(np.argmin(holds))
        value = table.frame[header].iloc[at]
        shown = "a missing value" if pd.isna(value) else f'"{value[:40]}"'
        raise UnreadableFileError(f'Row {table.row_numbers[at]}: {shown} under "{header}" {fault}.')


def _numbers(
    table: TextTable, header: str | None, blank: float, may_be_infinite: bool = False
) -> Floats:
    if header is None:
        return np.full(len(table.frame), blank)
    cells = table.frame[header]
    is_infinite = folded(cells).isin(_NO_LIMIT) & may_be_infinite
    parsed = parse_numbers(cells.mask(is_infinite, None), table.decimal).values
    numbers = np.where(is_infinite, np.inf, parsed.to_numpy(zero_copy_only=False))
    _require(table, header, cells.isna() | (numbers >= 0), "is not a number of 0 or more")
    return np.where(cells.isna(), blank, numbers)


def _known_ages(table: TextTable, header: str | None) -> Flags:
    if header is None:
        return np.ones(len(table.frame), dtype=bool)
    flags = folded(table.frame[header]).map(YES)
    _require(table, header, flags.notna(), "is not understood; write true or false")
    return np.asarray(flags, dtype=bool)


def _groups(table: TextTable, headers: list[str | None]) -> pd.Series | str:
    columns = [table.frame[header].fillna("(blank)") for header in headers if header]
    if not columns:
        return "all"
    names = columns[0] if len(columns) == 1 else columns[0] + " / " + columns[1]
    # As in a log, names that differ only in case are one name.
    return names.groupby(names.str.casefold()).transform("first")
