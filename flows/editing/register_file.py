"""A register as its file holds it now, read as a run reads it."""

import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from wearline.flows.editing.safe_files import Original
from wearline.flows.project import Project
from wearline.flows.steps.registers import register_files
from wearline.schemas.registers import Register, registers
from wearline.schemas.settings import Settings
from wearline.transforms.logs.small_tables import TextTable, read_table
from wearline.transforms.registers.checking import accepted_headers, check_register, match_headers


@dataclass(frozen=True)
class RegisterFile:
    register: Register
    path: Path
    content: bytes
    settings: Settings

    @property
    def name(self) -> str:
        return f"registers/{self.path.name}"

    @cached_property
    def table(self) -> TextTable:
        # From a copy, since the file itself may change again while we look.
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder, self.path.name)
            copy.write_bytes(self.content)
            return read_table(copy, accepted_headers(self.register), self.settings.intake)

    @cached_property
    def headers(self) -> dict[str, str]:
        """The user's own header for each of the register's columns that the file has."""
        return match_headers(self.register, self.name, self.table)[0]

    @cached_property
    def rows(self) -> dict[int, dict[str, str]]:
        """Each row's texts by column, under the row's number. A blank is ""."""
        texts = {
            column: self.table.frame[header].tolist() for column, header in self.headers.items()
        }
        return {
            number: {column: one_line(values[index] or "") for column, values in texts.items()}
            for index, number in enumerate(self.table.row_numbers)
        }

    @cached_property
    def _indexes(self) -> dict[tuple[str, ...], dict[tuple[str, ...], list[int]]]:
        return {}

    def find(self, key: Mapping[str, str]) -> list[int]:
        """The numbers of the rows with these values, whatever their case. No key, no rows."""
        columns = tuple(key)
        if columns not in self._indexes:
            index = self._indexes[columns] = {}
            for number, row in self.rows.items():
                index.setdefault(tuple(_loosely(row.get(c, "")) for c in columns), []).append(
                    number
                )
        return self._indexes[columns].get(tuple(map(_loosely, key.values())), []) if key else []

    def text(self, key: Mapping[str, str], column: str) -> str:
        return next((self.rows[number].get(column, "") for number in self.find(key)), "")

    def checked(self) -> list[dict[str, Any]]:
        """The typed rows. Raises what a run would."""
        typed, _ = check_register(self.register, self.name, self.table, self.settings.timezone, {})
        return list(typed.to_pylist())


def open_register(project: Project, name: str) -> tuple[RegisterFile, Original]:
    """A register with no file, or an empty one, is a CSV file of headers alone."""
    register = registers()[name]
    original = Original.of(register_files(project).get(name, project.registers / f"{name}.csv"))
    content = original.content or b""
    if not content.strip(b"\xef\xbb\xbf \r\n"):
        content = (",".join(register.columns) + "\r\n").encode("utf-8-sig")
    return RegisterFile(register, original.path, content, project.load_settings()), original


def one_line(text: str) -> str:
    """As a field of a form holds it."""
    return " ".join(text.split())


def _loosely(text: str) -> str:
    return one_line(text).casefold().removesuffix(".0")
