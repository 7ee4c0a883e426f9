"""Replaces several files as one set, so that a kill or a fault never leaves some old and some new.

The old and the new version of each file wait beside it under hidden names. For a moment each file
is a link that leads through one shared link, `current`, which a single rename turns from old to
new. Then the links are replaced by the real files. Where links cannot be made, as on Windows,
`current` is a note of which set to finish, and the next command finishes it.
"""

import json
import os
import shutil
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Literal

from wearline.flows.files import flush_to_disk, write_atomically
from wearline.flows.project import Project

Side = Literal["old", "new"]
_SIDES: tuple[Side, ...] = ("old", "new")


@dataclass(frozen=True)
class _Member:
    name: str
    """Its path within the project."""
    has_old: bool
    has_new: bool


def replace_together(project: Project, drafts: Mapping[Path, Path | None]) -> None:
    """Move each draft to its target; None removes the target. An error means that none moved.

    The caller holds the run lock.
    """
    settle(project)
    members = [
        _Member(target.relative_to(project.root).as_posix(), target.exists(), draft is not None)
        for target, draft in drafts.items()
    ]
    project.publishing.mkdir()
    try:
        write_atomically(project.publishing / "files.json", json.dumps(list(map(astuple, members))))
        for target, draft in drafts.items():
            _stage(target, draft)
        if _lead_through_current(project, list(drafts)):
            _point(project.publishing / "current", "new")
        else:
            _note_side(project, "new")
            _finish(project, members, "new")
    except BaseException:
        if _side(project) == "new" and not (project.publishing / "current").is_symlink():
            _note_side(project, "old")
        with suppress(OSError):
            settle(project)
        raise
    with suppress(OSError):  # The new set is in force. What is left is only tidying.
        settle(project)


def settle(project: Project) -> None:
    """Finish or undo a replacement that was cut short. The caller holds the run lock."""
    if not project.publishing.exists():
        return
    listing = project.publishing / "files.json"
    members = (
        [_Member(*row) for row in json.loads(listing.read_bytes())] if listing.exists() else []
    )
    if side := _side(project):
        _finish(project, members, side)
        (project.publishing / "current").unlink()
    for member in members:
        for kind in (*_SIDES, "link"):
            if os.path.lexists(waiting := _waiting(project.root / member.name, kind)):
                waiting.unlink()
    shutil.rmtree(project.publishing)


def _waiting(target: Path, kind: str) -> Path:
    return target.with_name(f".{target.name}.{kind}")


def _stage(target: Path, draft: Path | None) -> None:
    """Beside the target, since its folder may be on another disk, or closed to us."""
    if target.is_dir():
        raise IsADirectoryError(f"{target} is a folder, where a file must go")
    if target.exists():
        _waiting(target, "old").unlink(missing_ok=True)
        try:
            os.link(target.resolve(), _waiting(target, "old"))
        except OSError:
            shutil.copy2(target, _waiting(target, "old"))
    if draft:
        shutil.move(draft, _waiting(target, "new"))
        flush_to_disk(_waiting(target, "new"))


def _lead_through_current(project: Project, targets: list[Path]) -> bool:
    """Turn each target into a link to its old content. False if this system cannot."""
    if os.name == "nt":
        return False
    hub = project.publishing.resolve()
    try:
        for target in {path.parent: path for path in (hub / "current", *targets)}.values():
            (trial := _waiting(target, "link")).unlink(missing_ok=True)
            trial.symlink_to("current")
            trial.unlink()
    except OSError:
        return False
    for side in _SIDES:
        (hub / side).mkdir()
        for number, target in enumerate(targets):
            waiting = _waiting(target.parent.resolve() / target.name, side)
            (hub / side / str(number)).symlink_to(os.path.relpath(waiting, hub / side))
    _point(hub / "current", "old")
    for number, target in enumerate(targets):
        _point(target, os.path.relpath(hub / "current" / str(number), target.parent.resolve()))
    return True


def _point(link: Path, to: str) -> None:
    draft = _waiting(link, "link")
    draft.unlink(missing_ok=True)
    draft.symlink_to(to)
    draft.replace(link)


def _note_side(project: Project, side: Side) -> None:
    write_atomically(project.publishing / "current", side)


def _side(project: Project) -> Side | None:
    current = project.publishing / "current"
    if not os.path.lexists(current):
        return None
    named = str(current.readlink()) if current.is_symlink() else current.read_text()
    return "new" if named == "new" else "old"


def _finish(project: Project, members: list[_Member], side: Side) -> None:
    """Put that side's real files in place. Doing so twice does no harm."""
    for member in members:
        target = project.root / member.name
        is_untouched = not target.is_symlink() and (
            _waiting(target, "new").exists() if member.has_new else target.exists()
        )
        if side == "old" and is_untouched:
            continue
        if not (member.has_new if side == "new" else member.has_old):
            target.unlink(missing_ok=True)
        elif _waiting(target, side).exists():
            _waiting(target, side).replace(target)
