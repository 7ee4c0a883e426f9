"""Finds the logs that wait in the inbox. Nothing here changes or removes one."""

import time
from collections.abc import Sequence
from pathlib import Path

from wearline.flows.project import Project

_LITTER_PREFIXES = ("~$", ".")
_LITTER_SUFFIXES = (".tmp", ".part", ".partial", ".filepart", ".crdownload", ".download", "~")
_LITTER_NAMES = ("thumbs.db", "desktop.ini", "__macosx")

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
    return sorted(
        path
        for path in folder.rglob("*")
        if path.is_file() and not any(map(is_litter, path.relative_to(folder).parts))
    )


def scan_inbox(project: Project) -> list[Path]:
    """Oldest first, since a later delivery's version of an event replaces an earlier one's."""
    return sorted(files_under(project.inbox), key=lambda path: file_stamp(path)[0])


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
