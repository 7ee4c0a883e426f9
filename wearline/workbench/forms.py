"""Form fields that stand for cells of registers, or for settings.

A field's name says which cell it is, and a hidden twin holds what the cell held when the page was
made. That is how saving tells the user's change from one made elsewhere meanwhile.
"""

import hashlib
import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from operator import attrgetter

from wearline.flows.editing.faults import EditRefusedError, Fault
from wearline.flows.editing.register_file import RegisterFile
from wearline.flows.editing.registers import RowEdit, edit_register
from wearline.flows.editing.settings import SettingEdit, edit_settings, setting_text
from wearline.schemas.errors import UsageError
from wearline.schemas.registers import registers
from wearline.workbench.desk import Desk

Key = Mapping[str, str | None]
FOREIGN_FORM = "This form is not one of the workbench's. Open the page again."
EDITABLE_SETTINGS = (
    *("report.title", "report.currency", "timezone", "observation.calendar"),
    *("pm.objective", "pm.default_cost_ratio", "text.infer_groups"),
    *("observation.infer_log_span", "observation.infer_silences", "observation.infer_seasons"),
    *("observation.split_positions", "observation.infer_unlogged_pm"),
)
_CELL, _WAS = "cell:", "was:"


@dataclass(frozen=True)
class Field:
    name: str
    text: str = ""
    was: str = ""
    fault: str = ""

    @property
    def id(self) -> str:
        return "field-" + hashlib.sha256(self.name.encode()).hexdigest()[:12]

    @property
    def was_name(self) -> str:
        return _WAS + self.name

    def refused(self, fault: Fault) -> "Field":
        """Once the user has seen the other person's value, saving again may replace it."""
        was = self.was if fault.present is None else fault.present
        return replace(self, was=was, fault=fault.message)


class Form:
    """Each field comes back as the user typed it until it is saved, else as the file has it."""

    def __init__(self, desk: Desk, posted: Mapping[str, str] | None = None) -> None:
        posted = posted or {}
        self._desk = desk
        self._files: dict[str, RegisterFile | None] = {}
        self._shown: set[str] = set()
        self._removed = posted.get("remove")
        self._changed = {
            name: Field(name, text.strip(), was)
            for name, text in posted.items()
            if text.strip() != (was := posted.get(_WAS + name, text.strip()))
        }
        self.faults: list[str] = []
        """Those that belong to no one field."""

    @property
    def is_refused(self) -> bool:
        return bool(self.faults) or any(field.fault for field in self._changed.values())

    def file(self, register: str) -> RegisterFile | None:
        """None, with a fault, if it cannot be read."""
        if register not in self._files:
            try:
                self._files[register] = self._desk.register(register)
            except UsageError as error:
                self._files[register] = None
                self._add_fault(str(error))
        return self._files[register]

    def rows(self, register: str) -> list[dict[str, str]]:
        file = self.file(register)
        return list(file.rows.values()) if file else []

    def cell(self, register: str, key: Key, column: str) -> Field:
        """With no key, it is a cell of a row that saving will add."""
        file = self.file(register)
        present = file.text(_texts(key), column) if file else ""
        return self.field(_name(register, key, column), present)

    def once(self, register: str, key: Key, column: str) -> Field | None:
        """The cell, unless the page shows it already. Two fields for one cell could disagree."""
        is_shown = _name(register, key, column) in self._shown
        return None if is_shown else self.cell(register, key, column)

    def setting(self, key: str) -> Field:
        try:
            return self.field(key, setting_text(self._desk.project, key))
        except UsageError as error:
            self._add_fault(str(error))
            return self.field(key)

    def is_switched_off(self, key: str) -> bool:
        return attrgetter(key)(self._desk.settings) is False

    def setting_once(self, key: str) -> Field | None:
        return None if key in self._shown else self.setting(key)

    def field(self, name: str, present: str = "") -> Field:
        """One named after a column also takes the faults of the rows that its page adds."""
        self._shown.add(name)
        return self._changed.get(name) or Field(name, present, present)

    def retype(self, field: Field, text: str) -> None:
        self._changed[field.name] = replace(field, text=text)

    def row_name(self, register: str, key: Key) -> str:
        """The value of a button named `remove` that takes this row out."""
        return _name(register, key, next(iter(key)))

    def unshown(self) -> list[tuple[str, Field]]:
        """Typed cells whose row has left the page, after a run say, each with a label."""
        return [
            (", ".join([*filter(None, key.values()), column]), field)
            for _, key, column, field in self._cells()
            if field.name not in self._shown
        ]

    def edits(self, register: str, more: Sequence[RowEdit] = ()) -> list[RowEdit]:
        """One for each row. What was typed into a row wins over `more`."""
        rows = {json.dumps(edit.key): edit for edit in more}
        for name, key, column, field in self._cells():
            if name == register:
                edit = rows.get(json.dumps(key), RowEdit(key))
                cells, was = {**edit.cells, column: field.text}, {**edit.was, column: field.was}
                rows[json.dumps(key)] = RowEdit(key, cells, was)
        removed = [_cell_named(self._removed)] if self._removed else []
        return [*rows.values(), *(RowEdit(k, remove=True) for n, k, _ in removed if n == register)]

    def save(self, more: Mapping[str, Sequence[RowEdit]]) -> bool:
        """Save all that was typed, and start a run if that changed a file. False if refused."""
        is_changed = False
        for register in registers():
            if edits := self.edits(register, more.get(register, ())):
                is_changed |= self._save_register(register, edits)
        # A setting may name something in a register, so it waits until the registers are saved.
        if not self.is_refused:
            is_changed |= self._save_settings()
        if is_changed and self._desk.has_results:
            self._desk.runs.start()
        self._files.clear()
        return not self.is_refused

    def _save_register(self, register: str, edits: Sequence[RowEdit]) -> bool:
        try:
            return edit_register(self._desk.project, register, edits)
        except EditRefusedError as error:
            for fault in error.faults:
                edit = RowEdit({}) if fault.edit is None else edits[fault.edit]
                own, *others = (
                    _name(register, edit.key, c or "") for c in (fault.column, *edit.cells)
                )
                self._place(fault, [own, fault.column or "", *others])
            return False

    def _save_settings(self) -> bool:
        fields = [self._changed[key] for key in EDITABLE_SETTINGS if key in self._changed]
        edits = [SettingEdit(field.name, field.text, field.was) for field in fields]
        try:
            return bool(edits) and edit_settings(self._desk.project, edits)
        except EditRefusedError as error:
            for fault in error.faults:
                self._place(fault, [fault.column or ""])
        except UsageError as error:
            self._add_fault(str(error))
        return False

    def _place(self, fault: Fault, names: Sequence[str]) -> None:
        if field := next(filter(None, map(self._changed.get, names)), None):
            self._changed[field.name] = field.refused(fault)
        else:
            self._add_fault(fault.message)

    def _add_fault(self, message: str) -> None:
        if message not in self.faults:
            self.faults.append(message)

    def _cells(self) -> list[tuple[str, dict[str, str], str, Field]]:
        return [
            (*_cell_named(n), field) for n, field in self._changed.items() if n.startswith(_CELL)
        ]


def _texts(key: Key) -> dict[str, str]:
    return {column: str(text or "") for column, text in key.items()}


def _name(register: str, key: Key, column: str) -> str:
    return _CELL + json.dumps([register, _texts(key), column], separators=(",", ":"))


def _cell_named(name: str) -> tuple[str, dict[str, str], str]:
    with suppress(ValueError, TypeError, KeyError, AttributeError):
        register, key, column = json.loads(name.removeprefix(_CELL))
        if {*key.keys(), column} <= registers()[register].columns.keys():
            return register, _texts(key), column
    raise UsageError(FOREIGN_FORM)
