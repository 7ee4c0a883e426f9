"""Finds the logs that wait in the inbox. Nothing here changes or removes one."""

import os
import stat
import time
from collections.abc import Sequence
from itertools import filterfalse
from pathlib import Path

from wearline.flows.project import Project
from wearline.schemas.errors import WearlineError

_LITTER_PREFIXES = ("~$", ".")
_LITTER_SUFFIXES = (".tmp", ".part", ".partial", ".filepart", ".crdownload", ".download", "~")
_LITTER_NAMES = (
    "thumbs.db",
    "desktop.ini",
    "__macosx",
    "lost+found",
    "$recycle.bin",
    "system volume information",
)

# A file that changed more recently than this may still be being copied.
SETTLE_SECONDS = 1.0


def is_litter(name: str) -> bool:
    """Lock files, unfinished downloads and what file managers leave behind."""
    name = name.lower()
    return (
        name.startswith(_LITTER_PREFIXES)
        or name.endswith(_LITTER_SUFFIXES)
        or name in _LITTER_NAMES
    )


def files_under(folder: Path) -> list[Path]:
    """A folder that is not there has no files. One that cannot be read is an error."""
    files, unreadable = _walk(folder)
    for path, error in unreadable.items():
        raise _cannot_read(path, error) from error
    return files


def scan_inbox(project: Project) -> list[Path]:
    """Oldest first, since a later delivery's version of an event replaces an earlier one's.

    What cannot be read inside the inbox is listed too, so that it is refused like a file.
    """
    files, unreadable = _walk(project.inbox)
    if error := unreadable.get(project.inbox):
        raise _cannot_read(project.inbox, error) from error
    return sorted([*files, *unreadable], key=lambda path: file_stamp(path)[0])


def paths_under(folder: Path) -> list[Path]:
    """The files, and whatever cannot be read."""
    files, unreadable = _walk(folder)
    return [*files, *unreadable]


def names_in(folder: Path) -> list[str]:
    """Fails for a folder that may be listed but not entered, too."""
    return os.listdir(f"{folder}{os.sep}.")  # noqa: PTH208 - pathlib would drop the dot


def _walk(top: Path) -> tuple[list[Path], dict[Path, OSError]]:
    files: list[Path] = []
    unreadable: dict[Path, OSError] = {}
    visited: set[Path] = set()

    def visit(path: Path) -> None:
        try:
            mode = path.stat().st_mode
            if stat.S_ISDIR(mode) or path == top:
                if (real := path.resolve()) not in visited:  # A link may lead back up.
                    visited.add(real)
                    names = sorted(names_in(path))
                    for name in filterfalse(is_litter, names):
                        visit(path / name)
            elif stat.S_ISREG(mode):
                files.append(path)
        except OSError as error:
            # A link to a share that is not mounted is missing too, but not because it is empty.
            if not isinstance(error, FileNotFoundError) or path.is_symlink():
                unreadable[path] = error

    visit(top)
    return files, unreadable


def _cannot_read(path: Path, error: OSError) -> WearlineError:
    return WearlineError(
        f"{path} cannot be read ({error.strerror}), so the last results stand. Give Wearline's "
        "user the right to read it. If it is on a network share, check that the share is connected."
    )


def file_stamp(path: Path) -> tuple[int, int]:
    """When the file last changed, in nanoseconds, and its size. Zeros if it has gone."""
    try:
        status = path.stat()
    except OSError:
        return 0, 0
    return status.st_mtime_ns, status.st_size


def still_growing(paths: Sequence[Path]) -> set[Path]:
    """The files that change while we watch. Waits only if one changed a moment ago."""
    before = {path: file_stamp(path) for path in paths}
    newest_seconds = max((stamp[0] for stamp in before.values()), default=0) / 1e9
    time.sleep(min(SETTLE_SECONDS, max(0.0, SETTLE_SECONDS - (time.time() - newest_seconds))))
    return {path for path in paths if file_stamp(path) != before[path]}


def name_in_project(project: Project, path: Path) -> tuple[str, str]:
    """The file's name as users see it, and an origin that tells like names apart."""
    path = path.parent.resolve() / path.name
    inbox = project.inbox.resolve()
    if path.is_relative_to(inbox):
        name = path.relative_to(inbox).as_posix()
        return _valid_text(name), _valid_text(f"inbox/{name}")
    return _valid_text(path.name), _valid_text(str(path))


def _valid_text(name: str) -> str:
    # A name copied from another system may hold bytes that are no text here.
    return name.encode("utf-8", "replace").decode()
