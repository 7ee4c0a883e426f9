"""How the project's runs have gone, in a small file that anyone can read during a run."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from wearline.flows.files import write_atomically
from wearline.flows.project import Project

_RESERVE_BYTES = 1000
_DAMAGE = (OSError, ValueError, KeyError, TypeError)


@dataclass(frozen=True)
class RunRecord:
    """`status` is running, published, failed or interrupted. A killed run stays `running`."""

    started_at: datetime
    status: str
    run_id: int | None = None
    finished_at: datetime | None = None
    as_of: datetime | None = None
    error: str | None = None


@dataclass(frozen=True)
class RunState:
    last_run: RunRecord | None = None
    last_good_run: RunRecord | None = None
    files: dict[str, list[int]] = field(default_factory=dict)
    """Each inbox file that the last good run dealt with, by name, with its `file_stamp`."""
    refused: dict[str, str] = field(default_factory=dict)
    silent_sources: list[str] = field(default_factory=list)
    files_at_start: dict[str, list[int]] = field(default_factory=dict)
    """The same for the run that is under way."""
    unattended_at: datetime | None = None
    """The as-of time of the last run that a schedule or the service started."""


def read_state(project: Project) -> RunState:
    try:
        saved = json.loads(project.state.read_text(encoding="utf-8"))
        runs = {name: _run_record(saved[name]) for name in ("last_run", "last_good_run")}
        state = RunState(**{**saved, **runs, "unattended_at": _time(saved.get("unattended_at"))})
    except _DAMAGE:  # the next run writes it afresh
        state = RunState()
    with suppress(*_DAMAGE):
        if failure := _run_record(json.loads(_reserve(project).read_bytes())):
            return replace(state, last_run=failure)
    return state


def state_text(state: RunState) -> str:
    return json.dumps(asdict(state), default=datetime.isoformat, indent=1)


def update_state(project: Project, **changes: Any) -> None:
    write_atomically(project.state, state_text(replace(read_state(project), **changes)))
    _write_reserve(project, None)


def record_failure(project: Project, record: RunRecord) -> None:
    """Never raises. On a full disk it writes over bytes that were set aside for this."""
    try:
        update_state(project, last_run=record)
    except OSError:
        error = (record.error or "").encode("ascii", "replace").decode()[: _RESERVE_BYTES // 3]
        with suppress(OSError):
            _write_reserve(project, replace(record, error=error))


def _reserve(project: Project) -> Path:
    return project.private / "failure.json"


def _write_reserve(project: Project, record: RunRecord | None) -> None:
    text = json.dumps(record and asdict(record), default=datetime.isoformat)
    with _reserve(project).open("r+b" if _reserve(project).exists() else "wb") as file:
        file.write(text.encode().ljust(_RESERVE_BYTES))


def _run_record(saved: dict[str, Any] | None) -> RunRecord | None:
    if saved is None:
        return None
    times = {name: _time(saved[name]) for name in ("started_at", "finished_at", "as_of")}
    return RunRecord(**{**saved, **times})


def _time(text: str | None) -> datetime | None:
    return datetime.fromisoformat(text) if text else None
