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
from wearline.schemas.text import count_of


@dataclass(frozen=True)
class Check:
    """One line of `wearline status`."""

    name: str
    state: Literal["ok", "warning", "failing"]
    detail: str
    time: datetime | None = None


def exit_status(checks: list[Check]) -> int:
    """As for a run: 1 if results are not being published, 3 if they are but input is missing."""
    states = {check.state for check in checks}
    return 1 if "failing" in states else 3 if "warning" in states else 0


def check_project(project: Project, now: datetime) -> list[Check]:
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
        Check(c.name, c.state, c.detail, c.time and c.time.astimezone(zone).replace(microsecond=0))
        for c in checks
    ]


def _service(project: Project, heartbeat: Heartbeat | None) -> Check:
    if heartbeat is None:
        return Check("service", "ok", "Not running. `wearline serve` starts it.")
    if not heartbeat.is_alive:
        detail = f"It ended without being stopped. See {log_path(project)}, and start it again."
        return Check("service", "failing", detail)
    if not heartbeat.is_ready:
        return Check("service", "warning", f"Starting. If this lasts, see {log_path(project)}.")
    server = without_password(heartbeat.api_url).removesuffix("/api")
    return Check("service", "ok", f"Running as process {heartbeat.pid}, with Prefect at {server}")


def _last_good_run(state: RunState, settings: Settings, now: datetime) -> Check:
    run = state.last_good_run
    if run is None:
        return Check("last good run", "failing", "Nothing has been published yet.")
    zone = schedule_zone(settings)
    as_of = f", as of {run.as_of.astimezone(zone):%Y-%m-%d %H:%M}" if run.as_of else ""
    detail = f"Run {run.run_id}{as_of}."
    ended_at = run.finished_at or run.started_at
    if is_overdue(settings, ended_at, now) and (due_at := next_run_after(settings, ended_at)):
        detail += f" The next was due at {due_at.astimezone(zone):%Y-%m-%d %H:%M}."
        return Check("last good run", "failing", detail, run.finished_at)
    return Check("last good run", "ok", detail, run.finished_at)


def _last_run(project: Project, state: RunState) -> Iterator[Check]:
    run = state.last_run
    if run is None or run.status == "published":
        return
    if run.status != "running":
        yield Check("last run", "failing", run.error or run.status, run.finished_at)
    elif _is_locked(project) or read_state(project).last_run != run:  # It may have just ended.
        yield Check("last run", "ok", "Under way.", run.started_at)
    else:
        detail = "It was killed before it could finish. The next run will do its work."
        yield Check("last run", "failing", detail, run.started_at)


def _is_locked(project: Project) -> bool:
    try:
        with FileLock(project.private / "run.lock", timeout=0):
            return False
    except (Timeout, OSError):  # A monitor without write access cannot tell; lateness will.
        return True


def _next_run(settings: Settings, heartbeat: Heartbeat | None, now: datetime) -> Check:
    due_at = next_run_after(settings, now)
    if due_at is None:
        return Check("next run", "ok", "No schedule is set.")
    detail = f'By the schedule "{settings.serve.cron}"'
    is_served = settings.serve.work_pool or (heartbeat and heartbeat.is_alive)
    detail += "." if is_served else ", if `wearline serve` or cron starts it."
    return Check("next run", "ok", detail, due_at)


def _inputs(project: Project, state: RunState) -> Iterator[Check]:
    try:
        paths = scan_inbox(project)
    except WearlineError as error:
        paths = []
        yield Check("inbox", "failing", str(error))
    for path in paths:
        name = name_in_project(project, path)[0]
        if state.files.get(name) != list(file_stamp(path)):
            yield Check("waiting file", "ok", name)
    for name, reason in state.refused.items():
        yield Check("refused file", "warning", f"{name}: {reason}")
    for source in state.silent_sources:
        detail = f"{source}: no recent records. Check that its export still runs."
        yield Check("silent source", "warning", detail)


def _outputs(project: Project) -> Iterator[Check]:
    if project.pending_warehouse.exists():
        detail = (
            f"The newest results wait in {project.pending_warehouse.name} until the program that "
            f"has {project.warehouse.name} open closes it."
        )
        yield Check("warehouse", "warning", detail)
    count, fault = undelivered(project)
    if count:
        yield Check("webhook", "warning", f"{count_of(count, 'notice')} not delivered ({fault}).")
    for name, fault in unsent_messages(project).items():
        yield Check("notification", "warning", f"The message to {name} was not sent. {fault}")
