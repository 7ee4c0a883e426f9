"""Files dropped on the page. They wait outside the inbox until their reading is accepted."""

import re
import shutil
from datetime import UTC, datetime
from pathlib import Path
from typing import BinaryIO

from wearline.flows.files import flush_to_disk
from wearline.flows.inbox import files_under, is_litter
from wearline.flows.project import Project
from wearline.schemas.errors import UsageError

_UNFIT = re.compile(r'[\x00-\x1f\x7f<>:"|?*\ud800-\udfff\u202a-\u202e\u2066-\u2069]')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_LONGEST_NAME_BYTES = 200


def waiting_uploads(project: Project) -> list[Path]:
    """Oldest first, the order in which they will be delivered."""
    folder = _folder(project)
    return sorted(
        files_under(folder) if folder.exists() else (), key=lambda p: p.stat().st_mtime_ns
    )


def hold_upload(project: Project, sent_name: str, content: BinaryIO) -> Path:
    """Keep the file under a name that any system can hold, whatever the browser sent."""
    name = _UNFIT.sub("_", re.split(r"[/\\]", sent_name)[-1]).strip().rstrip(". ")
    name = "_" + name if _WINDOWS_DEVICE.match(name) else name
    if not name or is_litter(name):
        raise UsageError(
            f'"{sent_name}" has the name of a temporary or hidden file, which runs pass over. '
            "Choose the export itself, or rename it."
        )
    if len(name.encode()) > _LONGEST_NAME_BYTES:
        raise UsageError(f'The name "{name[:40]}..." is too long. Give the file a shorter one.')
    path = _folder(project) / name
    arriving = path.with_name(f".{name}.arriving")
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with arriving.open("wb") as file:
            shutil.copyfileobj(content, file)
        flush_to_disk(arriving)
        return arriving.replace(path)
    finally:
        arriving.unlink(missing_ok=True)


def deliver_upload(project: Project, upload: Path) -> Path:
    """Move it into the inbox in one step. A file of the same name there is kept aside."""
    target = project.inbox / upload.name
    project.inbox.mkdir(parents=True, exist_ok=True)
    if target.exists():
        kept = project.private / "replaced" / f"{datetime.now(UTC):%Y-%m-%d_%H%M%S_%f}"
        kept.mkdir(parents=True)
        shutil.copy2(target, kept)
    # By way of a name that runs pass over, since the inbox may be on another disk.
    arriving = Path(shutil.move(upload, target.with_name(f".{target.name}.arriving")))
    return arriving.replace(target)


def _folder(project: Project) -> Path:
    return project.private / "uploads"
