"""A dropped file that is no log but a register, such as a list of the assets."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from wearline.flows.editing.register_file import open_register
from wearline.flows.editing.safe_files import Original, editing_lock
from wearline.flows.project import Project
from wearline.schemas.errors import UsageError, WearlineError

_OFFERED = ("assets", "components")
_MOST_BYTES = 2_000_000
_LEAST_COLUMNS = 2


def register_like(project: Project, upload: Path) -> str | None:
    """The register whose checks the file passes. A log fails them, as its assets repeat."""
    if upload.stat().st_size > _MOST_BYTES:
        return None
    for name in _OFFERED:
        with suppress(WearlineError):
            present, _ = open_register(project, name)
            dropped = replace(present, path=upload, content=upload.read_bytes())
            if len(dropped.headers) >= _LEAST_COLUMNS and dropped.checked():
                return name
    return None


def keep_as_register(project: Project, upload: Path) -> None:
    """Only in place of a register with no rows, so that nothing entered earlier is lost."""
    if not (name := register_like(project, upload)):
        raise UsageError(f"{upload.name} does not have the columns of a register.")
    with editing_lock(project):
        present, original = open_register(project, name)
        if present.rows:
            raise UsageError(
                f"{present.name} has rows already, and they would be lost. Copy the new rows into "
                "that file in Excel."
            )
        target = project.registers / f"{name}{upload.suffix.lower()}"
        (original if target == original.path else Original.of(target)).replace_with(
            upload.read_bytes()
        )
    upload.unlink()
