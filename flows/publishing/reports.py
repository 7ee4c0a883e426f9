"""Says where each new report goes, and keeps the last set in a dated folder."""

import os
import re
import shutil
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from wearline.flows.project import Project
from wearline.transforms.messages.operations.publishing import ReportIsOpen

_DATED = re.compile(r"\d{4}-\d\d-\d\d_\d{6}(-\d+)?")


def prepare_reports(
    project: Project, folder: Path, keep_reports: int
) -> tuple[dict[Path, Path], list[ReportIsOpen]]:
    """Each target with its draft from `folder`. Nothing that is published changes yet."""
    project.latest_reports.mkdir(parents=True, exist_ok=True)
    shutil.rmtree(_outgoing(project), ignore_errors=True)
    if keep_reports and (project.latest_reports / "index.html").exists():
        _outgoing(project).mkdir()
        for path in project.latest_reports.glob("[!.]*"):
            copy = shutil.copytree if path.is_dir() else shutil.copy2
            copy(path, _outgoing(project) / path.name)
    drafts, findings = {}, []
    for draft in sorted(folder.iterdir()):
        target = project.latest_reports / draft.name
        if _is_held(target):
            target = _beside(target)
            findings.append(ReportIsOpen(draft.name, target.name))
        drafts[target] = draft
    return drafts, findings


def tidy_reports(project: Project, published: list[Path], keep_reports: int) -> None:
    for target in published:
        with suppress(OSError):
            _beside(target).unlink()
    if (outgoing := _outgoing(project)).exists():
        outgoing.rename(_dated_folder(project, outgoing / "index.html"))
    dated = sorted(path for path in project.reports.iterdir() if _DATED.fullmatch(path.name))
    for folder in dated[: max(0, len(dated) - keep_reports)]:
        shutil.rmtree(folder, ignore_errors=True)


def _is_held(target: Path) -> bool:
    """Excel on Windows bars others from what it has open, whatever their rights."""
    try:
        target.open("r+b").close()
    except OSError:
        return target.is_file() and os.access(target, os.W_OK)
    return False


def _beside(target: Path) -> Path:
    return target.with_stem(f"{target.stem}.next")


def _outgoing(project: Project) -> Path:
    return project.reports / ".outgoing"


def _dated_folder(project: Project, page: Path) -> Path:
    name = f"{datetime.fromtimestamp(page.stat().st_mtime, UTC):%Y-%m-%d_%H%M%S}"
    folder, copy = project.reports / name, 1
    while folder.exists():
        copy += 1
        folder = project.reports / f"{name}-{copy}"
    return folder
