"""Replaces `reports/latest`, and keeps the one before in a dated folder."""

import re
import shutil
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from wearline.flows.files import flush_to_disk
from wearline.flows.project import Project
from wearline.schemas.notes import Note

_DATED = re.compile(r"\d{4}-\d\d-\d\d_\d{6}(-\d+)?")


def prepare_reports(project: Project, draft: Path, keep_reports: int) -> None:
    """All that needs disk space, done before anything published changes."""
    for path in draft.iterdir():
        flush_to_disk(path)
    project.latest_reports.mkdir(parents=True, exist_ok=True)
    if keep_reports and (project.latest_reports / "index.html").exists():
        shutil.copytree(project.latest_reports, _outgoing(project), dirs_exist_ok=True)


def commit_reports(project: Project, draft: Path, keep_reports: int) -> list[Note]:
    """File by file, so that `latest` is never missing and each file in it is always whole."""
    notes = []
    for path in sorted(draft.iterdir(), key=lambda path: path.name == "index.html"):
        target = project.latest_reports / path.name
        try:
            _move(path, target)
        except PermissionError:  # Excel on Windows holds what it has open
            beside = target.with_stem(f"{target.stem}.next")
            _move(path, beside)
            message = f"{target.name} is open in another program, so the new one is {beside.name}."
            notes.append(Note("reports", message))
        else:
            with suppress(OSError):
                target.with_stem(f"{target.stem}.next").unlink()
    if (outgoing := _outgoing(project)).exists():
        shutil.move(outgoing, _dated_folder(project, outgoing / "index.html"))
    dated = sorted(path for path in project.reports.iterdir() if _DATED.fullmatch(path.name))
    for folder in dated[: max(0, len(dated) - keep_reports)]:
        shutil.rmtree(folder, ignore_errors=True)
    return notes


def _move(path: Path, target: Path) -> None:
    # By way of its own folder, since reports/ may be a link to another disk.
    arriving = target.with_name(f".{target.name}.arriving")
    if path.exists():
        shutil.move(path, arriving)
    try:
        arriving.replace(target)
    except PermissionError:
        shutil.move(arriving, path)
        raise


def _outgoing(project: Project) -> Path:
    return project.work / "outgoing-reports"


def _dated_folder(project: Project, page: Path) -> Path:
    name = f"{datetime.fromtimestamp(page.stat().st_mtime, UTC):%Y-%m-%d_%H%M%S}"
    folder, copy = project.reports / name, 1
    while folder.exists():
        copy += 1
        folder = project.reports / f"{name}-{copy}"
    return folder
