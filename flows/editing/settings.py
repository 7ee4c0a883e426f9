"""Changes `wearline.toml`, keeping its comments, order, encoding and line ends."""

import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import get_args

import tomlkit

from wearline.flows.editing.faults import EditRefusedError, Fault, changed_meanwhile
from wearline.flows.editing.safe_files import Original, editing_lock, exact_codec
from wearline.flows.editing.table_changes import exact_number
from wearline.flows.project import Project
from wearline.schemas.errors import UsageError
from wearline.schemas.settings import Settings
from wearline.schemas.settings.loading import read_settings, read_text, read_toml
from wearline.transforms.logs.values.numbers import parse_numbers

_MARK = "\N{ZERO WIDTH NO-BREAK SPACE}"


@dataclass(frozen=True)
class SettingEdit:
    """`key` is such as `report.currency`. A blank `text` brings the default back."""

    key: str
    text: str
    was: str


def setting_text(project: Project, key: str) -> str:
    """The value that the file gives, or blank."""
    value: object = read_toml(project.settings_file) if project.settings_file.exists() else {}
    for name in key.split("."):
        value = value.get(name, "") if isinstance(value, dict) else ""
    if isinstance(value, bool):
        return str(value).lower()
    return exact_number(value) if isinstance(value, float) else str(value)


def default_of(key: str) -> object:
    return reduce(getattr, key.split("."), Settings())


def edit_settings(project: Project, edits: Sequence[SettingEdit]) -> bool:
    """Save all the edits or none. False if they change nothing. Raises EditRefusedError."""

    def change(text: str) -> str:
        faults = []
        for position, edit in enumerate(edits):
            present = setting_text(project, edit.key)
            if edit.text in (edit.was, present):
                continue
            if present != edit.was:
                file = project.settings_file.name
                faults.append(changed_meanwhile(file, present, position, edit.key))
                continue
            try:
                draft = _with_setting(text, edit)
                _check(project, draft)
            except UsageError as error:
                faults.append(Fault(str(error), position, edit.key))
            else:
                text = draft
        if faults:
            raise EditRefusedError(faults)
        return text

    return rewrite_settings(project, change)


def rewrite_settings(project: Project, change: Callable[[str], str]) -> bool:
    """Put the file's text through `change`, and save it if a run would take it."""
    path = project.settings_file
    with editing_lock(project):
        original = Original.of(path)
        before = "" if original.content is None else read_text(path)
        if before:
            read_toml(path)  # for its message, if the file is no TOML
        if (after := change(before)) == before:
            return False
        _check(project, after)
        codec = exact_codec(original.content or b"", "utf-8")
        saved = (original.content or b"").decode(codec)
        after = after.replace("\n", "\r\n") if "\r\n" in saved else after
        original.replace_with((_MARK * saved.startswith(_MARK) + after).encode(codec))
    return True


def _with_setting(text: str, edit: SettingEdit) -> str:
    document = tomlkit.parse(text)
    *sections, name = edit.key.split(".")
    table = reduce(lambda outer, key: outer.setdefault(key, tomlkit.table()), sections, document)
    if not edit.text:
        table.pop(name, None)
    elif bool in _types_of(edit.key):
        table[name] = {"true": True, "false": False}.get(edit.text, edit.text)
    elif float in _types_of(edit.key):
        (number,) = parse_numbers([edit.text]).values.to_pylist()
        table[name] = edit.text if number is None else number
    else:
        table[name] = edit.text
    return tomlkit.dumps(document)


def _types_of(key: str) -> tuple[object, ...]:
    *sections, name = key.split(".")
    annotation = type(reduce(getattr, sections, Settings())).model_fields[name].annotation
    return annotation, *get_args(annotation)


def _check(project: Project, text: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, project.settings_file.name)
        draft.write_text(text, encoding="utf-8")
        read_settings(draft)
