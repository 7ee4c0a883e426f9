"""Loads the registers into the schema `registers`. One that is absent is an empty table."""

from difflib import get_close_matches
from pathlib import Path

import pandas as pd
import pyarrow as pa

from wearline.flows.inbox import files_under
from wearline.flows.project import Project
from wearline.flows.run_context import RunContext
from wearline.schemas.errors import UsageError
from wearline.schemas.registers import registers
from wearline.transforms.logs.formats.headers import normalise_header
from wearline.transforms.logs.small_tables import TextTable, read_table
from wearline.transforms.messages.registers import FileIsNoRegister
from wearline.transforms.registers.checking import Spellings, accepted_headers, check_register


def load_registers(context: RunContext) -> None:
    _note_stray_files(context)
    paths = register_files(context.project)
    spellings: Spellings = {}
    for name, register in registers().items():
        table, file = TextTable(pd.DataFrame(), []), ""
        if path := paths.get(name):
            file = f"registers/{path.name}"
            table = read_table(path, accepted_headers(register), context.settings.intake)
        typed, notes = check_register(register, file, table, context.settings.timezone, spellings)
        context.put(name, typed, schema="registers")
        for note in notes:
            context.note(note)
    names = {"field": [field for field, _ in spellings], "name": list(spellings.values())}
    context.put("register_names", pa.table({k: pa.array(v, pa.string()) for k, v in names.items()}))


def register_files(project: Project) -> dict[str, Path]:
    """The file of each register that the project has."""
    found: dict[str, list[Path]] = {}
    for path, name in _named_files(project):
        if name:
            found.setdefault(name, []).append(path)
    return {name: _the_filled_one(name, paths) for name, paths in found.items()}


def _named_files(project: Project) -> list[tuple[Path, str | None]]:
    known = {normalise_header(name): name for name in registers()}
    return [
        (path, known.get(normalise_header(path.stem)))
        for path in files_under(project.registers)
        if path.parent == project.registers and path.stem.lower() != "readme"
    ]


def _note_stray_files(context: RunContext) -> None:
    for path, name in _named_files(context.project):
        if not name:
            close = get_close_matches(path.stem.lower(), registers(), n=1)
            nearest = close[0] + path.suffix if close else None
            context.note(FileIsNoRegister(path.name, nearest, list(registers())))


def _the_filled_one(name: str, paths: list[Path]) -> Path:
    """A template that `init` wrote gives way to the workbook that was made from it."""
    filled = [path for path in paths if not _is_template(path)] if len(paths) > 1 else paths
    if len(filled) > 1:
        raise UsageError(
            f"registers/ holds {' and '.join(path.name for path in filled)}, which are both the "
            f"{name} register. Keep one."
        )
    return (filled or paths)[0]


def _is_template(path: Path) -> bool:
    return path.suffix.lower() == ".csv" and len(path.read_bytes().strip().splitlines()) <= 1
