"""Checks a register's headers and rows against its definition."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

import pyarrow as pa

from wearline.schemas.errors import UsageError
from wearline.schemas.notes import Note
from wearline.schemas.registers import Register
from wearline.schemas.text import some_of
from wearline.transforms.logs.formats.headers import normalise_header, split_unit
from wearline.transforms.logs.mapping.fields import without_point_zero
from wearline.transforms.logs.small_tables import TextTable
from wearline.transforms.messages.registers import ColumnsNotUsed, StatusNotKnown
from wearline.transforms.registers.asset_status import is_gone
from wearline.transforms.registers.calendar_cells import read_calendar_cells
from wearline.transforms.registers.columns import ColumnReader, blank_column, unit_suits
from wearline.transforms.registers.errors import RegisterError

# Columns that hold the same kind of name, by the log field that they must agree with.
NAME_FIELDS = {
    "asset_id": "asset_id",
    "asset_type": "asset_type",
    "component": "component",
    "parent": "component",
    "renewed_with": "component",
    "merge_into": "component",
    "calendar": "calendar",
    "site": "site",
    "make": "make",
    "system": "system",
    "part_type": "part_type",
    "linked_group": "linked_group",
    "factor": "factor",
    "cut_set": "cut_set",
}

_TIME_UNIT = re.compile(r"(?:hours|hrs|minutes|mins?|days|weeks|months|years|yrs)$")

Spellings = dict[tuple[str, str], str]


def accepted_headers(register: Register) -> dict[str, str]:
    """Each column by the normal forms of its name and synonyms, own names last so that they win."""
    synonyms = {s: name for name, column in register.columns.items() for s in column.synonyms}
    names = {name: name for name in register.columns}
    return {normalise_header(header): name for header, name in (synonyms | names).items()}


def check_register(
    register: Register, file: str, table: TextTable, timezone: str, spellings: Spellings
) -> tuple[pa.Table, list[Note]]:
    """The typed table. A name takes the case it had when first entered in `spellings`."""
    headers, unused = match_headers(register, file, table)
    arrays: dict[str, pa.Array] = {}
    for name, column in register.columns.items():
        if name not in headers:
            arrays |= blank_column(name, column, len(table.row_numbers))
            continue
        texts: list[Any] = table.frame[headers[name]].tolist()
        if name in ("asset_id", "event_id"):
            texts = without_point_zero(pa.array(texts, pa.string())).to_pylist()
        if field := NAME_FIELDS.get(name):
            texts = [t and spellings.setdefault((field, t.lower()), t) for t in texts]
        try:
            unit = split_unit(headers[name])[1]
            arrays |= ColumnReader(file, table, timezone, name, column, unit).read(texts)
        except RegisterError:
            raise
        except UsageError as error:
            raise UsageError(f"{file}, column {name}: {error}") from None
    typed = pa.table({**arrays, "row_number": pa.array(table.row_numbers, pa.int64())})
    notes = list(table.notes)
    if unused:
        notes.append(ColumnsNotUsed(file, unused).as_note())
    typed = _check_rows(register, file, typed)
    if register.name == "calendars":
        typed = read_calendar_cells(file, typed, table.date_order)
    if register.name == "assets":
        statuses = typed["status"].to_pylist()
        gone = is_gone(statuses)
        typed = typed.append_column("is_gone", pa.array(gone, pa.bool_()))
        if unknown := {s for s, g in zip(statuses, gone, strict=True) if s and g is None}:
            notes.append(StatusNotKnown(file, [f'"{s}"' for s in sorted(unknown)]).as_note())
    return typed, notes


def match_headers(
    register: Register, file: str, table: TextTable
) -> tuple[dict[str, str], list[str]]:
    """The file's header for each column that it has, and its filled headers that are not used."""
    accepted = accepted_headers(register)
    own_names = {normalise_header(name) for name in register.columns}
    headers: dict[str, str] = {}
    unused = []
    for header in sorted(table.frame.columns, key=lambda h: normalise_header(h) not in own_names):
        name = accepted.get(normalise_header(header)) or _name_before_unit(register, header)
        if name and name not in headers:
            headers[name] = header
        elif table.frame[header].notna().any():
            unused.append(header)
    absent = {normalise_header(name): name for name in register.columns if name not in headers}
    in_hours = {key.removesuffix("hours"): absent[key] for key in absent if key.endswith("hours")}
    for header in unused:
        stem, units = _TIME_UNIT.subn("", normalise_header(header))
        if units and stem in in_hours:
            raise UsageError(
                f'{file} has a column "{header}". Give its values in hours, and name it '
                f"{in_hours[stem]}."
            )
        # A misspelt column would otherwise leave a default in force, unseen.
        if close := get_close_matches(normalise_header(header), absent, n=1, cutoff=0.8):
            advice = "Convert its unit and rename it" if split_unit(header)[1] else "Rename it"
            raise UsageError(
                f'{file} has a column "{header}". Did you mean {absent[close[0]]}? {advice} so, '
                "or to something less alike if it is a column of your own."
            )
    for key in register.keys:
        if key not in headers and table.row_numbers:
            default = ' (write "all" if the logs give no type)' if key == "asset_type" else ""
            raise UsageError(
                f"{file} needs a column {key}{default}. Its columns are "
                f"{some_of(list(table.frame.columns), 12)}. Rename or add one."
            )
    return headers, unused


def _name_before_unit(register: Register, header: str) -> str | None:
    """The column that "Planned cost (EUR)" or "MTTR target (h)" stands for."""
    stem, unit = split_unit(header)
    accepted, key = accepted_headers(register), normalise_header(stem)
    names = (accepted.get(key + ending) for ending in ("", "hours", "pct"))
    return next((n for n in names if n and unit_suits(n, register.columns[n], unit)), None)


def _check_rows(register: Register, file: str, typed: pa.Table) -> pa.Table:
    """Drops rows that repeat another exactly, and refuses those that contradict one."""
    first: dict[tuple[Any, ...], dict[str, Any]] = {}
    kept = []
    blank = dict.fromkeys(typed.column_names)
    filled = typed.select([name for name in blank if typed[name].null_count < len(typed)])
    for index, cells in enumerate(filled.to_pylist()):
        row = blank | cells
        if fault := _row_fault(register, row):
            raise RegisterError(file, row["row_number"], None, fault)
        key = tuple(row[name] for name in register.unique) or (index,)
        earlier = first.setdefault(key, row)
        if earlier is row:
            kept.append(index)
        elif any(earlier[name] != row[name] for name in row if name != "row_number"):
            named = ", ".join(str(part) for part in key if part is not None)
            reason = (
                f"{named} is also on row {earlier['row_number']}, with other values. "
                "Keep one of the two rows."
            )
            raise RegisterError(file, row["row_number"], None, reason)
    return typed.take(pa.array(kept, pa.int64()))


def _row_fault(register: Register, row: Mapping[str, Any]) -> str | None:
    for key in register.keys:
        if row[key] is None:
            return f"{key} is blank. Fill it in, or delete the row."
    entered_at, retired_at = row.get("in_service_at"), row.get("retired_at")
    if entered_at and retired_at and retired_at < entered_at:
        return "retired_at is before in_service_at. Correct one of the two dates."
    if register.name == "corrections" and not (
        row["event_id"]
        or (row["asset_id"] and row["started_at"])
        or row.get("description")
        or row.get("resolution")
    ):
        return (
            "it names no event. Give event_id, or both asset_id and started_at, or the description."
        )
    return None
