"""An export whose reading the user is checking: trying changes, and accepting the result."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

from wearline.flows.deliveries.archive import restore
from wearline.flows.editing.uploads import deliver_upload, waiting_uploads
from wearline.flows.inbox import file_stamp
from wearline.flows.inspecting import accept_reading, try_reading
from wearline.flows.project import Project
from wearline.schemas.errors import UsageError
from wearline.transforms.logs.inspect.inspection import Inspection

Place = Literal["uploads", "inbox", "archive"]


@dataclass(frozen=True)
class Export:
    """`name` is the one that runs know it by. One in the archive is packed."""

    name: str
    path: Path
    place: Place


def try_export(project: Project, export: Export, changes: Sequence[str] = ()) -> Inspection:
    """The last trial is kept, so that accepting a large file does not read it once more."""
    stamps = tuple(map(file_stamp, (export.path, project.settings_file, project.state)))
    return _tried(project, export, tuple(changes), stamps)


@lru_cache(maxsize=1)
def _tried(project: Project, export: Export, changes: tuple[str, ...], _: object) -> Inspection:
    if export.place != "archive":
        return try_reading(project, export.path, changes, export.name)
    with TemporaryDirectory() as folder:
        restore(export.path, unpacked := Path(folder, Path(export.name).name))
        return try_reading(project, unpacked, changes, export.name)


def accept_export(project: Project, export: Export, found: Inspection) -> None:
    """Save the reading. Waiting files that it reads just as well go to the inbox too."""
    accept_reading(project, found)
    _tried.cache_clear()
    if export.place == "uploads":
        for path in waiting_uploads(project):
            if path == export.path or _is_read_alike(project, path, found):
                deliver_upload(project, path)


def _is_read_alike(project: Project, upload: Path, accepted: Inspection) -> bool:
    try:
        found = try_reading(project, upload, (), upload.name)
    except UsageError:
        return False
    if not (found.trial and accepted.trial) or found.source.name != accepted.source.name:
        return False
    # A kind of work that the user has not seen yet is theirs to decide on.
    return found.sheet.headers == accepted.sheet.headers and (
        found.source.kinds == accepted.source.kinds
    )
