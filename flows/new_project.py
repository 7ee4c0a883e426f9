"""Makes a project folder: commented settings and empty registers, or the example plant."""

from pathlib import Path
from textwrap import wrap

from wearline.flows.project import Project
from wearline.schemas.errors import UsageError
from wearline.schemas.registers import registers
from wearline.schemas.settings.reference import settings_reference

_INTRODUCTION = """\
## Wearline settings. All are optional: take the "# " off a line to change it.

## Time zone of times without an offset, and of calendar months.
# timezone = "UTC"

## When the logs began, if before their first events.
# observed_from = 2020-01-01

## A log with unusual headers needs a block like this. `wearline inspect FILE` prints one to paste.
# [[source]]
# name = "work orders"
# files = "orders-*.csv"
# date_order = "dmy"
# [source.columns]
# asset_id = "Machine"
# started_at = "Stopped"
# ended_at = "Restarted"
"""
_EXAMPLE_MARK = "example"


def create_project(project: Project) -> list[Path]:
    """Writes what is missing and nothing else. Returns the files written."""
    _check_is_folder(project)
    for folder in (project.inbox, project.registers, project.user_models):
        folder.mkdir(parents=True, exist_ok=True)
    present = {path.stem.lower() for path in project.registers.iterdir()}
    files = {
        project.settings_file: _settings_template(),
        project.registers / "README.txt": _registers_guide(),
        **{
            project.registers / f"{name}.csv": ",".join(register.columns) + "\n"
            for name, register in registers().items()
            if name not in present
        },
    }
    missing = [path for path in files if not path.exists()]
    for path in missing:
        path.write_text(files[path], encoding="utf-8")
    return missing


def create_example(project: Project) -> None:
    """An example made earlier is left as it is, with whatever the user has tried in it."""
    from wearline.data.example import write_example

    _check_is_folder(project)
    mark = project.private / _EXAMPLE_MARK
    if mark.exists():
        return
    if project.root.exists() and any(not p.name.startswith(".") for p in project.root.iterdir()):
        raise UsageError(
            f"{project.root} is not empty, and synthetic logs must not mix with real ones. Name a "
            "new folder: `wearline demo DIR`."
        )
    project.private.mkdir(parents=True, exist_ok=True)
    write_example(project.root)
    mark.touch()


def _check_is_folder(project: Project) -> None:
    if project.root.is_file():
        raise UsageError(f"{project.root} is a file. Name a folder.")


def _settings_template() -> str:
    lines = [_INTRODUCTION]
    for section in settings_reference():
        if not section.header or "[[" in section.header or "." in section.header:
            continue
        # A live header, so that taking the mark off one key is enough.
        lines.append(section.header)
        for key in section.keys:
            lines += wrap(key.note, 100, initial_indent="## ", subsequent_indent="## ")
            lines.append(f"# {key.name} = {key.default}" if key.default else f"## {key.name} = ...")
        lines.append("")
    return "\n".join(lines)


def _registers_guide() -> str:
    lines = ["Every register is optional, as is every column after its keys (*). CSV or XLSX.", ""]
    for name, register in registers().items():
        lines.append(f"{name}: {register.note}")
        for column, definition in register.columns.items():
            label = column + "*" * (column in register.keys)
            lines.append(f"  {label:28}{definition.note}")
        lines.append("")
    return "\n".join(lines)
