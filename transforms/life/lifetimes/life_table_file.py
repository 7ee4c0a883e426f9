"""Read a life table from a file, under the headers and words that people use."""

from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

import numpy as np
import pandas as pd

from wearline.schemas.errors import UnreadableFileError
from wearline.schemas.settings.intake import IntakeSettings
from wearline.schemas.text import some_of
from wearline.transforms.logs.formats.headers import split_unit
from wearline.transforms.logs.small_tables import TextTable, normalise_header, read_table
from wearline.transforms.logs.values.numbers import parse_numbers
from wearline.transforms.numerics.arrays import Flags, Floats

# Each column's own name comes first, and wins over the rest.
HEADERS = {
    "hours": (
        *("hours", "exit_hours", "hrs", "operating hours", "time", "age", "life", "lifetime"),
        *("duration", "exit", "time to failure", "ttf", "days", "months", "years", "cycles"),
        *("miles", "km"),
    ),
    "failed": ("failed", "event", "status", "state", "failure", "fail", "outcome", "f/s"),
    "censored": ("censored", "suspended", "suspension", "is_censored", "right censored"),
    "entry_hours": ("entry_hours", "entry", "entry time", "entry age"),
    "count": ("count", "quantity", "qty", "weight", "frequency", "freq", "n"),
    "group": ("group", "component"),
    "asset_type": ("asset_type",),
    "age_known": ("age_known",),
}
YES = dict.fromkeys(("1", "true", "yes", "y", "wahr", "ja", "vrai", "oui"), True) | dict.fromkeys(
    ("0", "false", "no", "n", "falsch", "nein", "faux", "non"), False
)
FAILED = dict.fromkeys(("f", "fail", "failed", "failure"), True) | dict.fromkeys(
    ("s", "c", "censored", "right", "right censored", "suspended", "suspension", "running"), False
)
RECURRENCE_WORDS = {"start", "end", "report", "replacement", "repair"}
HOUR_WORDS = {"h", "hr", "hrs", "hour", "hours"}
OTHER_UNITS = {"days", "months", "years", "cycles", "miles", "km"}


@dataclass(frozen=True)
class LifeFile:
    rows: pd.DataFrame
    """hours, failed, entry_hours, count, age_known and group."""
    in_hours: bool
    """The header says that the ages are hours. They are never converted."""
    remarks: list[str]


def read_life_file(path: Path) -> LifeFile:
    """Raises UnreadableFileError, naming the row, rather than guess at any value."""
    table = read_table(
        path, [name for names in HEADERS.values() for name in names], IntakeSettings()
    )
    try:
        return _life_file(table)
    except UnreadableFileError as error:
        raise UnreadableFileError(f"{path.name}: {error}") from None


def _life_file(table: TextTable) -> LifeFile:
    found = {name: _header(table, name) for name in HEADERS}
    age, outcome = found["hours"], found["failed"] or found["censored"]
    if age is None or outcome is None:
        raise UnreadableFileError(
            "A life table needs the columns `hours` and `failed`; this one has "
            f"{some_of(list(table.frame.columns), 8) or 'none'}. "
            "For a maintenance log, use `wearline run`."
        )
    if table.frame.empty:
        raise UnreadableFileError("It has no rows under its header.")
    _refuse_recurrences(table, outcome)
    _refuse_near_misses(table, found)
    if (entry := found["entry_hours"]) and len({_unit(age), _unit(entry)} - {None}) > 1:
        raise UnreadableFileError(f'"{age}" and "{entry}" are in different units. Convert one.')
    # Under a header such as "censored", a yes means no failure.
    answers = YES if found["failed"] else {word: not value for word, value in YES.items()}
    rows = pd.DataFrame(
        {
            "failed": _flags(table, outcome, answers | FAILED, "1 or 0, or failed or censored"),
            "hours": _numbers(table, age, np.nan),
            "entry_hours": _numbers(table, found["entry_hours"], 0.0),
            "count": _numbers(table, found["count"], 1.0),
            "age_known": _flags(table, found["age_known"], YES, "true or false"),
            "group": _groups(table, [found["asset_type"], found["group"]]),
        }
    )
    _require(table, found["entry_hours"], rows.entry_hours <= rows.hours, f"is above its {age}")
    in_hours = _unit(age) == "hours"
    remarks = [note.message for note in table.notes]
    if not in_hours:
        remarks.append(f'Ages are in the unit of "{age}", whatever the names of the results say.')
    if (count := found["count"]) and normalise_header(count) != "count":
        remarks.append(f'"{count}" was read as the number of lifetimes that a row stands for.')
    used = {outcome, *(header for name, header in found.items() if name != "censored")}
    if unused := [header for header in table.frame.columns if header not in used]:
        remarks.append(f"Columns not used: {some_of(unused)}.")
    names = rows.group.drop_duplicates()
    alike = names[names.str.casefold().str.strip(" .,;:").duplicated(keep=False)]
    if len(alike):
        remarks.append(f"These groups are fitted apart, but look alike: {some_of(list(alike))}")
    return LifeFile(rows, in_hours, remarks)


def _words(header: str) -> list[str]:
    return "".join(letter if letter.isalpha() else " " for letter in header.casefold()).split()


def _unit(header: str) -> str | None:
    words = set(_words(header))
    return "hours" if words & HOUR_WORDS else min(words & OTHER_UNITS, default=None)


def _refuse_near_misses(table: TextTable, found: dict[str, str | None]) -> None:
    """A misspelt optional column would change the fit, and not stop it."""
    absent = {normalise_header(n): n for n in ("entry_hours", "count", "group") if not found[n]}
    for header in (header for header in table.frame.columns if header not in found.values()):
        if close := get_close_matches(normalise_header(header), absent, n=1, cutoff=0.85):
            raise UnreadableFileError(
                f'It has a column "{header}". Did you mean {absent[close[0]]}? Rename it so, or '
                "to something less alike if it is a column of your own."
            )


def _header(table: TextTable, name: str) -> str | None:
    own, *others = (normalise_header(synonym) for synonym in HEADERS[name])
    stems = {header: normalise_header(split_unit(header)[0]) for header in table.frame.columns}
    exact = [header for header, stem in stems.items() if stem == own]
    loose = [header for header, stem in stems.items() if stem in others]
    if len(loose) > 1 and not exact:
        raise UnreadableFileError(
            f"{some_of(loose)} could each be `{name}`. Give the right one that name."
        )
    return next(iter(exact or loose), None)


def _require(table: TextTable, header: str | None, holds: Flags | pd.Series, fault: str) -> None:
    if not holds.all():
        at = int(np.argmin(holds))
        value = table.frame[header].iloc[at]
        shown = "a missing value" if value is None else f'"{value[:40]}"'
        raise UnreadableFileError(f'Row {table.row_numbers[at]}: {shown} under "{header}" {fault}.')


def _numbers(table: TextTable, header: str | None, blank: float) -> Floats:
    if header is None:
        return np.full(len(table.frame), blank)
    parsed = parse_numbers(table.frame[header], table.decimal).values
    numbers = np.where(table.frame[header].isna(), blank, parsed.to_numpy(zero_copy_only=False))
    _require(table, header, numbers >= 0, "is not a number of 0 or more")
    return numbers


def _texts(table: TextTable, header: str) -> pd.Series:
    texts = table.frame[header].fillna("").str.casefold().str.replace(r"[-_\s]+", " ", regex=True)
    return texts.str.replace(r"^([01])[.,]0+$", r"\1", regex=True)


def _flags(table: TextTable, header: str | None, words: dict[str, bool], allowed: str) -> Flags:
    if header is None:
        return np.ones(len(table.frame), dtype=bool)
    flags = _texts(table, header).map(words)
    _require(table, header, flags.notna(), f"is not understood; write {allowed}")
    return np.asarray(flags, dtype=bool)


def _refuse_recurrences(table: TextTable, header: str) -> None:
    if words := sorted(RECURRENCE_WORDS & set(_texts(table, header))):
        raise UnreadableFileError(
            f'This looks like a recurrence table ("{header}" holds {some_of(words)}): its times '
            "are each unit's running total, not lifetimes, and fitting them would mislead. Give "
            "one row for each lifetime, with `hours` and `failed`; for repairs that do not renew, "
            "put the time of the unit's previous row in `entry_hours`."
        )


def _groups(table: TextTable, headers: list[str | None]) -> pd.Series | str:
    columns = [table.frame[header].fillna("(blank)") for header in headers if header]
    if not columns:
        return "all"
    names = columns[0] if len(columns) == 1 else columns[0] + " / " + columns[1]
    # As in a log, names that differ only in case are one name.
    return names.groupby(names.str.casefold()).transform("first")
