"""The small JSON files through which the service's processes and `wearline status` talk."""

import json
import os
import socket
import time
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any
from uuid import uuid4

import psutil

from wearline.flows.project import Project

HEARTBEAT_SECONDS = 10
_SILENCE_MEANS_DEAD_SECONDS = 300


def service_dir(project: Project) -> Path:
    return project.private / "service"


def log_path(project: Project) -> Path:
    return service_dir(project) / "service.log"


def read_record(project: Project, name: str) -> dict[str, Any]:
    """The record, or an empty one if it is missing or damaged."""
    try:
        record = json.loads((service_dir(project) / f"{name}.json").read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
    return record if isinstance(record, dict) else {}


def write_record(project: Project, name: str, record: dict[str, Any]) -> None:
    """Replace the record whole. A full disk leaves the old one, and fails no run."""
    folder = service_dir(project)
    draft = folder / f"{name}.{uuid4().hex}.tmp"
    for _ in range(5):
        try:
            folder.mkdir(exist_ok=True)
            draft.write_text(json.dumps(record), encoding="utf-8")
            draft.replace(folder / f"{name}.json")
            return
        except PermissionError:  # On Windows a reader blocks the swap for a moment.
            time.sleep(0.05)
        except OSError:
            break
    with suppress(OSError):
        draft.unlink()


@dataclass(frozen=True)
class Heartbeat:
    """What a running `wearline serve` says about itself. A clean stop withdraws it."""

    project_dir: str
    host: str
    pid: int
    written_at: float
    api_url: str
    owns_server: bool
    is_ready: bool

    @property
    def is_alive(self) -> bool:
        is_fresh = time.time() - self.written_at < _SILENCE_MEANS_DEAD_SECONDS
        return is_fresh and (self.host != socket.gethostname() or psutil.pid_exists(self.pid))


def write_heartbeat(project: Project, api_url: str, owns_server: bool, is_ready: bool) -> None:
    heartbeat = Heartbeat(
        project_dir=str(project.root),
        host=socket.gethostname(),
        pid=os.getpid(),
        written_at=time.time(),
        api_url=api_url,
        owns_server=owns_server,
        is_ready=is_ready,
    )
    write_record(project, "heartbeat", asdict(heartbeat))


def withdraw_heartbeat(project: Project) -> None:
    with suppress(OSError):
        (service_dir(project) / "heartbeat.json").unlink()


def read_heartbeat(project: Project) -> Heartbeat | None:
    try:
        heartbeat = Heartbeat(**read_record(project, "heartbeat"))
    except TypeError:
        return None
    # A copy of a served folder holds the original's heartbeat.
    return heartbeat if heartbeat.project_dir == str(project.root) else None


def undelivered(project: Project) -> tuple[int, str]:
    """How many notices the last run could not give to the webhook's receiver, and why."""
    record = read_record(project, "webhook")
    return len(record.get("unsent", [])) + record.get("rejected", 0), record.get("fault", "")


def unsent_messages(project: Project) -> dict[str, str]:
    """Each recipient of `[notify]` that the last run could not reach, with the reason."""
    return dict(read_record(project, "notify").get("faults", {}))
