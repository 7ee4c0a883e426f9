"""What a run tells the world: its notices, and its summary in Markdown."""

import hashlib
import json
import re
import socket
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any
from uuid import UUID, uuid4

from wearline.flows.project import Project
from wearline.flows.run_result import ChangeRow, RunResult
from wearline.schemas.text import count_of, plain, some_of
from wearline.transforms.messages.operations.notifications import RunFailed
from wearline.transforms.messages.run_summary import RecommendationChanged

FILES_ARRIVED = "wearline.files.arrived"
RUN_FAILED = "wearline.run.failed"
FILE_REFUSED = "wearline.file.refused"
SOURCE_SILENT = "wearline.source.silent"
RECOMMENDATION_CHANGED = "wearline.recommendation.changed"

MOST_LISTED = 50
_LONGEST_ERROR = 2000


@dataclass(frozen=True)
class Notice:
    """Becomes a Prefect event and a webhook call, which share its `id`."""

    event: str
    message: str
    details: dict[str, Any]
    id: UUID = field(default_factory=uuid4)
    occurred_at: datetime = field(default_factory=lambda: datetime.now(UTC))

    def payload(self, project: Project) -> dict[str, Any]:
        # Chat tools show `text`, and would read <...> in a name from a log as a link or mention.
        text = plain(f"Wearline, {project.root.name}: {self.message}")
        return {
            "id": str(self.id),
            "event": self.event,
            "occurred_at": self.occurred_at.isoformat(),
            "project": str(project.root),
            "text": text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;"),
            "details": json.loads(json.dumps(self.details, default=str)),
        }


def project_key(project: Project) -> str:
    """A name that tells this project from any other on a shared server."""
    words = "-".join(re.findall(r"[a-z0-9]+", project.root.name.lower()))[:40] or "project"
    place = f"{socket.gethostname()}:{project.root}".encode(errors="replace")
    return f"{words}-{hashlib.sha256(place).hexdigest()[:6]}"


def resource(project: Project) -> dict[str, str]:
    """The project as the subject of a Prefect event."""
    return {
        "prefect.resource.id": f"wearline.project.{project_key(project)}",
        "prefect.resource.name": project.root.name,
    }


def failure_notice(error: str) -> Notice:
    error = error[:_LONGEST_ERROR]
    return Notice(RUN_FAILED, RunFailed(error).sentence(), {"error": error})


def result_notices(result: RunResult) -> list[Notice]:
    """At most one of each kind, so that a thousand changes are not a thousand messages."""
    notices = []

    def add(event: str, message: str, name: str, entries: Sequence[Any]) -> None:
        run = {"run_id": result.run_id, "as_of": result.as_of.isoformat()}
        listed = {"count": len(entries), name: entries[:MOST_LISTED]}
        notices.append(Notice(event, message, run | listed))

    if refused := result.refused:
        (file, reason), *_ = refused
        message = f"{count_of(len(refused), 'file')} refused. {file}: {reason}"
        add(FILE_REFUSED, message, "files", [{"file": f, "reason": r} for f, r in refused])
    if silent := result.silent_sources:
        message = f"No recent records from {some_of(silent)}. Check that the export still runs."
        add(SOURCE_SILENT, message, "sources", silent)
    if changes := result.changes:
        message = f"{count_of(len(changes), 'recommendation')} changed. {_change(changes[0])}"
        add(RECOMMENDATION_CHANGED, message, "changes", changes)
    return notices


def result_markdown(result: RunResult) -> str:
    sections = {
        f"Run {result.run_id}, as of {result.as_of:%Y-%m-%d %H:%M} UTC": [
            *result.headline,
            f"Report: {result.report_path}",
        ],
        "Changed recommendations": [_change(change) for change in result.changes],
        "Refused files": [f"{file}: {reason}" for file, reason in result.refused],
        "Files still being written": result.waiting,
        "Silent sources": result.silent_sources,
        "Warnings": [note.message for note in result.notes if note.severity == "warning"],
    }
    return "\n\n".join(_section(title, lines) for title, lines in sections.items() if lines)


def failure_markdown(error: str) -> str:
    return _section("The run failed", [error[:_LONGEST_ERROR]])


def _change(change: ChangeRow) -> str:
    return RecommendationChanged(**change).sentence()


def _section(title: str, lines: Sequence[str]) -> str:
    shown = [
        re.sub(r"([\\`*_\[\]<>#|~!&:@])", r"\\\1", plain(line)) for line in lines[:MOST_LISTED]
    ]
    if len(lines) > MOST_LISTED:
        shown.append(f"and {len(lines) - MOST_LISTED:,} more")
    return "\n".join([f"## {title}", "", *(f"- {line}" for line in shown)])
