"""How unattended runs are going. Reads only small files, so it never blocks a run."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from filelock import FileLock, Timeout

from wearline.flows.inbox import file_stamp, name_in_project, scan_inbox
from wearline.flows.project import Project
from wearline.flows.run_state import RunState, read_state
from wearline.flows.service.environment import without_password
from wearline.flows.service.records import (
    Heartbeat,
    log_path,
    read_heartbeat,
    undelivered,
    unsent_messages,
)
from wearline.flows.service.schedule import is_overdue, next_run_after, schedule_zone
from wearline.schemas.errors import WearlineError
from wearline.schemas.settings import Settings
from wearline.transforms.messages.operations import status as said
from wearline.transforms.messages.operations.notifications import MessageNotSent, SourceWentSilent
from wearline.transforms.messages.operations.publishing import WarehouseWaits


@dataclass(frozen=True)
class StatusLine:
    """One line of `wearline status`."""

    name: str
    state: Literal["ok", "warning", "failing"]
    detail: str
    time: datetime | None = None


def exit_status(checks: list[StatusLine]) -> int:
    """As for a run: 1 if results are not being published, 3 if they are but input is missing."""
    states = {check.state for check in checks}
    return 1 if "failing" in states else 3 if "warning" in states else 0


def check_project(project: Project, now: datetime) -> list[StatusLine]:
    """Times are in the schedule's zone."""
    project.require()
    settings, state = project.load_settings(), read_state(project)
    heartbeat = read_heartbeat(project)
    checks = [
        _service(project, heartbeat),
        _last_good_run(state, settings, now),
        *_last_run(project, state),
        _next_run(settings, heartbeat, now),
        *_inputs(project, state),
        *_outputs(project),
    ]
    zone = schedule_zone(settings)
    return [
        StatusLine(
            c.name, c.state, c.detail, c.time and c.time.astimezone(zone).replace(microsecond=0)
        )
        for c in checks
    ]


def _service(project: Project, heartbeat: Heartbeat | None) -> StatusLine:
    if heartbeat is None:
        return StatusLine("service", "ok", said.ServiceIsOff().sentence())
    if not heartbeat.is_alive:
        return StatusLine("service", "failing", said.ServiceDied(log_path(project)).sentence())
    if not heartbeat.is_ready:
        return StatusLine(
            "service", "warning", said.ServiceIsStarting(log_path(project)).sentence()
        )
    server = without_password(heartbeat.api_url).removesuffix("/api")
    return StatusLine("service", "ok", said.ServiceIsUp(heartbeat.pid, server).sentence())


def _last_good_run(state: RunState, settings: Settings, now: datetime) -> StatusLine:
    run = state.last_good_run
    if run is None:
        return StatusLine("last good run", "failing", said.NothingPublished().sentence())
    ended_at = run.finished_at or run.started_at
    due_at = next_run_after(settings, ended_at) if is_overdue(settings, ended_at, now) else None
    as_of, due_at = (at and at.astimezone(schedule_zone(settings)) for at in (run.as_of, due_at))
    detail = said.LastGoodRun(run.run_id, as_of, due_at).sentence()
    return StatusLine("last good run", "failing" if due_at else "ok", detail, run.finished_at)


def _last_run(project: Project, state: RunState) -> Iterator[StatusLine]:
    run = state.last_run
    if run is None or run.status == "published":
        return
    if run.status != "running":
        yield StatusLine("last run", "failing", run.error or run.status, run.finished_at)
    elif _is_locked(project) or read_state(project).last_run != run:  # It may have just ended.
        yield StatusLine("last run", "ok", said.RunIsUnderWay().sentence(), run.started_at)
    else:
        yield StatusLine("last run", "failing", said.RunWasKilled().sentence(), run.started_at)


def _is_locked(project: Project) -> bool:
    try:
        with FileLock(project.private / "run.lock", timeout=0):
            return False
    except (Timeout, OSError):  # A monitor without write access cannot tell; lateness will.
        return True


def _next_run(settings: Settings, heartbeat: Heartbeat | None, now: datetime) -> StatusLine:
    is_served = bool(settings.serve.work_pool or (heartbeat and heartbeat.is_alive))
    detail = said.NextRun(settings.serve.cron, is_served).sentence()
    return StatusLine("next run", "ok", detail, next_run_after(settings, now))


def _inputs(project: Project, state: RunState) -> Iterator[StatusLine]:
    try:
        paths = scan_inbox(project)
    except WearlineError as error:
        paths = []
        yield StatusLine("inbox", "failing", str(error))
    for path in paths:
        name = name_in_project(project, path)[0]
        if state.files.get(name) != list(file_stamp(path)):
            yield StatusLine("waiting file", "ok", name)
    for name, reason in state.refused.items():
        yield StatusLine("refused file", "warning", f"{name}: {reason}")
    for source in state.silent_sources:
        yield StatusLine("silent source", "warning", SourceWentSilent(source).sentence())


def _outputs(project: Project) -> Iterator[StatusLine]:
    if project.pending_warehouse.exists():
        waits = WarehouseWaits(project.warehouse.name, project.pending_warehouse.name)
        yield StatusLine("warehouse", "warning", waits.sentence())
    count, fault = undelivered(project)
    if count:
        yield StatusLine("webhook", "warning", said.NoticesUndelivered(count, fault).sentence())
    for name, fault in unsent_messages(project).items():
        yield StatusLine("notification", "warning", MessageNotSent(name, fault).sentence())
