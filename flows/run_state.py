"""How the project's runs have gone, in a small file that anyone can read during a run."""

import json
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime
from typing import Any

from wearline.flows.files import write_atomically
from wearline.flows.project import Project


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
    """All but `last_run` is as the last good run left it."""

    last_run: RunRecord | None = None
    last_good_run: RunRecord | None = None
    files: dict[str, list[int]] = field(default_factory=dict)
    """Each inbox file that was dealt with, by its name in the inbox, with its `file_stamp`."""
    refused: dict[str, str] = field(default_factory=dict)
    silent_sources: list[str] = field(default_factory=list)


def read_state(project: Project) -> RunState:
    try:
        saved = json.loads((project.private / "state.json").read_text(encoding="utf-8"))
        runs = {name: _run_record(saved[name]) for name in ("last_run", "last_good_run")}
        return RunState(**{**saved, **runs})
    except (OSError, ValueError, KeyError, TypeError):  # the next run writes it afresh
        return RunState()


def update_state(project: Project, **changes: Any) -> None:
    state = replace(read_state(project), **changes)
    text = json.dumps(asdict(state), default=datetime.isoformat, indent=1)
    write_atomically(project.private / "state.json", text)


def _run_record(saved: dict[str, Any] | None) -> RunRecord | None:
    if saved is None:
        return None
    times = ("started_at", "finished_at", "as_of")
    parsed = {name: datetime.fromisoformat(saved[name]) for name in times if saved[name]}
    return RunRecord(**{**saved, **parsed})
