"""Decides when changed inputs call for a run.

It compares the inputs on disk with those that the last unattended run saw, rather than reacting
to single changes. So a file that came during a run or while the service was down, a lost event and
a killed run all leave the same trace, and need no cases of their own. It polls, because network
shares do not report changes reliably.
"""

import math
from collections.abc import Iterable
from datetime import datetime

from wearline.flows.inbox import file_stamp, name_in_project, paths_under
from wearline.flows.project import Project
from wearline.flows.service.records import read_record, write_record

Snapshot = dict[str, list[int]]
"""Each input's path in the project, with its `file_stamp`."""

_FIRST_REPEAT_SECONDS = 15.0
_LONGEST_REPEAT_SECONDS = 24 * 3600.0
_LONGEST_BURST_SECONDS = 120.0


def take_snapshot(project: Project) -> Snapshot:
    """What cannot be read is listed too. The run is what reports it."""
    paths = {name_in_project(project, path)[1]: path for path in paths_under(project.inbox)}
    others = [
        *(path for path in project.root.glob("*.toml") if not path.name.startswith(".")),
        *paths_under(project.registers),
        *paths_under(project.user_models),
    ]
    paths |= {path.relative_to(project.root).as_posix(): path for path in others}
    return {name: list(file_stamp(path)) for name, path in paths.items()}


def read_seen(project: Project) -> Snapshot:
    return read_record(project, "seen")


def record_seen(
    project: Project, snapshot: Snapshot, waiting: Iterable[str], as_of: datetime | None
) -> None:
    """Leaves out logs that the run did not use whole: still growing, or newer than its as-of."""
    unread = {f"inbox/{name}" for name in waiting}
    if as_of:
        logs = {name: stamp for name, stamp in snapshot.items() if name.startswith("inbox/")}
        unread |= {name for name, stamp in logs.items() if stamp[0] > as_of.timestamp() * 1e9}
    write_record(project, "seen", {n: stamp for n, stamp in snapshot.items() if n not in unread})


def unseen(snapshot: Snapshot, seen: Snapshot) -> list[str]:
    """New, changed and removed inputs. A log that leaves the inbox changes nothing."""
    changed = [name for name, stamp in snapshot.items() if seen.get(name) != stamp]
    removed = [name for name in seen if name not in snapshot and not name.startswith("inbox/")]
    return sorted([*changed, *removed])


class Watcher:
    """Times are seconds on any steady clock."""

    def __init__(self) -> None:
        self._snapshot: Snapshot = {}
        self._changed_at: dict[str, float] = {}
        self._asked_for: dict[str, list[int] | None] = {}
        self._repeat_seconds = 0.0
        self._quiet_since = -math.inf

    def due(
        self, snapshot: Snapshot, seen: Snapshot, now: float, settle_seconds: float
    ) -> list[str]:
        """The inputs that call for a run now, if any."""
        names = unseen(snapshot, seen)
        self._changed_at = {
            name: self._changed_at.get(name, now)
            if snapshot.get(name) == self._snapshot.get(name)
            else now
            for name in names
        }
        self._snapshot = snapshot
        still_seconds = {name: now - self._changed_at[name] for name in names}
        settled = [name for name in names if still_seconds[name] >= settle_seconds]
        if not settled:
            return []
        # Wait for the whole burst, but not for ever behind a log that never stops growing.
        is_overdue = max(still_seconds.values()) >= settle_seconds + _LONGEST_BURST_SECONDS
        if len(settled) < len(names) and not is_overdue:
            return []
        if self._is_repeat(settled) and now - self._quiet_since < self._repeat_seconds:
            return []
        return settled

    def found_busy(self, now: float) -> None:
        """A run is queued or under way, and may yet see the inputs."""
        self._quiet_since = now

    def asked(self, names: list[str], now: float) -> None:
        """A run was asked for. If the same inputs stay unseen, ask again ever more rarely."""
        longer = min(4 * self._repeat_seconds, _LONGEST_REPEAT_SECONDS)
        self._repeat_seconds = longer if self._is_repeat(names) else _FIRST_REPEAT_SECONDS
        self._asked_for = {name: self._snapshot.get(name) for name in names}
        self._quiet_since = now

    def _is_repeat(self, names: list[str]) -> bool:
        return self._asked_for == {name: self._snapshot.get(name) for name in names}
