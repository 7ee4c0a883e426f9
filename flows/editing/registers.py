"""Changes cells of a register. The file is read afresh, so edits made elsewhere are kept."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Any

import pandas as pd

from wearline.flows.editing.delimited import change_delimited
from wearline.flows.editing.faults import EditRefusedError, Fault, changed_meanwhile
from wearline.flows.editing.register_file import RegisterFile, one_line, open_register
from wearline.flows.editing.safe_files import editing_lock
from wearline.flows.editing.table_changes import TableChanges, Value
from wearline.flows.editing.workbook import change_workbook, is_xlsx
from wearline.flows.project import Project
from wearline.schemas.errors import UsageError
from wearline.schemas.registers import Register
from wearline.schemas.settings.source import DecimalMark
from wearline.transforms.logs.small_tables import TextTable
from wearline.transforms.registers.columns import ColumnReader
from wearline.transforms.registers.errors import RegisterError

_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


@dataclass(frozen=True)
class RowEdit:
    """`key` finds the row, or starts a new one. `was` holds the texts that the user last saw."""

    key: Mapping[str, str]
    cells: Mapping[str, str] = field(default_factory=dict)
    was: Mapping[str, str] = field(default_factory=dict)
    remove: bool = False


def edit_register(project: Project, name: str, edits: Sequence[RowEdit]) -> bool:
    """Save all the edits or none. False if they change nothing. Raises EditRefusedError."""
    try:
        with editing_lock(project):
            file, original = open_register(project, name)
            plan = _Plan(file)
            for position, edit in enumerate(edits):
                plan.add(position, edit)
            if plan.faults:
                raise EditRefusedError(plan.faults)
            if not (plan.changes.cells or plan.changes.added or plan.changes.removed):
                return False
            draft = replace(file, content=_changed_content(file, plan.changes))
            plan.check(draft)
            original.replace_with(draft.content)
            return True
    except EditRefusedError:
        raise
    except UsageError as error:
        raise EditRefusedError([Fault(str(error))]) from None


def typed_value(
    register: Register, column: str, text: str, timezone: str, decimal: DecimalMark | None = None
) -> Value:
    """Checked as a run checks it. A number stays one, to take the file's decimal mark."""
    definition = register.columns[column]
    if not text or definition.type == "text":
        return text or None
    alone = TextTable(pd.DataFrame(), [0], decimal)
    try:
        typed = ColumnReader(register.name, alone, timezone, column, definition).read([text])
    except RegisterError as error:
        raise UsageError(error.reason) from None
    return typed[column][0].as_py() if definition.type in ("number", "whole") else text


class _Plan:
    """Turns edits by key and column into changes by position."""

    def __init__(self, file: RegisterFile) -> None:
        if not (sheet := file.table.sheet):
            raise _not_editable(file)
        self._file = file
        self._positions = {name: sheet.headers.index(h) for name, h in file.headers.items()}
        self._value = cache(partial(typed_value, file.register, timezone=file.settings.timezone))
        self._edit_of_row: dict[int, int] = {}
        self._edit_of_added: list[int] = []
        self.changes = TableChanges(sheet.header_row, file.table.row_numbers, len(sheet.headers))
        self.faults: list[Fault] = []

    def add(self, position: int, edit: RowEdit) -> None:
        rows = self._file.find(edit.key)
        if edit.remove:
            self.changes.removed.update(rows)
            for column, was in edit.was.items():
                if rows and (present := self._file.text(edit.key, column)) != was:
                    self.faults.append(
                        changed_meanwhile(self._file.name, present, position, column)
                    )
            return
        wanted = {}
        for column, typed in edit.cells.items():
            text, was = one_line(typed), edit.was.get(column, "")
            present = self._file.text(edit.key, column)
            if text in (was, present):
                continue
            if present != was:
                self.faults.append(changed_meanwhile(self._file.name, present, position, column))
            wanted[column] = text
        if rows and wanted:
            values = self._values(position, wanted)
            for row in rows:
                self.changes.cells.setdefault(row, {}).update(values)
                self._edit_of_row[row] = position
        elif not rows and (wanted or not edit.cells):
            filled = {column: text for column, text in {**edit.key, **wanted}.items() if text}
            self.changes.added.append(self._values(position, filled))
            self._edit_of_added.append(position)

    def _values(self, position: int, texts: Mapping[str, str]) -> dict[int, Value]:
        values = {}
        for column, text in texts.items():
            if column not in self._positions:
                self._positions[column] = self.changes.new_width
                self.changes.new_headers.append(column)
            try:
                values[self._positions[column]] = self._value(column, _CONTROLS.sub(" ", text))
            except UsageError as error:
                self.faults.append(Fault(str(error), position, column))
        return values

    def check(self, draft: RegisterFile) -> None:
        """The draft must pass a run's checks, and differ from the file only where edited."""
        kept = [row for row in self.changes.data_rows if row not in self.changes.removed]
        numbers = draft.table.row_numbers
        if len(numbers) != len(kept) + len(self.changes.added):
            raise _not_editable(self._file)
        positions = [*map(self._edit_of_row.get, kept), *self._edit_of_added]
        try:
            after = {row["row_number"]: row for row in draft.checked()}
        except RegisterError as error:
            edit = dict(zip(numbers, positions, strict=True)).get(error.row)
            fault = Fault(str(error)) if edit is None else Fault(error.reason, edit, error.column)
            raise EditRefusedError([fault]) from None
        try:
            before = {row["row_number"]: row for row in self._file.checked()}
        except UsageError:  # the edit corrects it
            return
        for old, new in zip(kept, numbers, strict=False):
            edited = self.changes.cells.get(old, {})
            if (
                old in before
                and new in after
                and any(
                    self._positions.get(column) not in edited
                    for column in _differing(before[old], after[new])
                )
            ):
                raise _not_editable(self._file)


def _differing(before: Mapping[str, Any], after: Mapping[str, Any]) -> list[str]:
    """A name may take another row's capitals, so case does not count."""
    return [
        column
        for column, value in before.items()
        if column != "row_number" and str(value).lower() != str(after[column]).lower()
    ]


def _changed_content(file: RegisterFile, changes: TableChanges) -> bytes:
    sheet = file.table.sheet
    try:
        if sheet and sheet.separator and sheet.encoding:
            # Where Excel parts cells with semicolons, its decimal mark is a comma.
            decimal = file.table.decimal or ("," if sheet.separator == ";" else ".")
            return change_delimited(file.content, changes, sheet.encoding, sheet.separator, decimal)
        if sheet and sheet.name and is_xlsx(file.content):
            read_columns = set(map(sheet.headers.index, file.headers.values()))
            return change_workbook(file.content, changes, sheet.name, read_columns)
    except UsageError as error:
        raise UsageError(f"{file.name} was not changed. {error}") from None
    raise _not_editable(file)


def _not_editable(file: RegisterFile) -> UsageError:
    return UsageError(
        f"{file.name} cannot be changed safely from here. Make this change in Excel, or save the "
        "table as a plain CSV or XLSX file with one row of headers, and save here again."
    )
