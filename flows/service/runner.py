"""The process that registers the deployments, watches the inputs and starts the runs.

`wearline serve` starts it, with the project folder and `own` or `shared` for the kind of server.
Its output is for the user; Prefect's own lines go to the error stream, and from there to the log.
"""

import asyncio
import logging
import sys
import time
from datetime import UTC, datetime

import httpx
from prefect import get_client
from prefect.events import emit_event
from prefect.runner import Runner

from wearline.flows.project import Project
from wearline.flows.publishing.warehouse import finish_pending
from wearline.flows.run_state import read_state
from wearline.flows.service.deployments import Deployments
from wearline.flows.service.notices import FILES_ARRIVED, MOST_LISTED, resource
from wearline.flows.service.processes import end_with_parent
from wearline.flows.service.schedule import next_run_after, schedule_zone
from wearline.flows.service.supervisor import READY, REFUSED
from wearline.flows.service.watcher import Snapshot, Watcher, read_seen, take_snapshot
from wearline.schemas.errors import UsageError, WearlineError
from wearline.schemas.settings import Settings
from wearline.schemas.text import plain, some_of
from wearline.transforms.messages import numbers

_POLL_SECONDS = 1.0
_WAREHOUSE_SECONDS = 30.0
# Stands among the seen inputs until a run ends, so that the watcher asks for one.
_MISSED_RUN = "a missed or failed run"

logger = logging.getLogger("wearline")


class _Service:
    def __init__(self, project: Project, settings: Settings, deployments: Deployments) -> None:
        self._project = project
        self._settings = settings
        self._deployments = deployments
        self._watcher = Watcher()
        self._settings_stamp: list[int] | None = None
        self._warehouse_tried_at = 0.0
        self._catch_up_from = datetime.now(UTC) if _is_behind(project, settings) else None

    async def watch(self) -> None:
        while True:
            started = time.monotonic()
            try:
                snapshot = await asyncio.to_thread(take_snapshot, self._project)
                await self._follow_settings(snapshot)
                await self._ask_for_run(snapshot)
                await self._finish_warehouse()
            except (OSError, httpx.HTTPError, WearlineError) as error:
                logger.warning("The watcher will try again: %r", error)
                await asyncio.sleep(10)
            # A huge inbox on a slow share is scanned less often, not without pause.
            await asyncio.sleep(min(max(_POLL_SECONDS, 5 * (time.monotonic() - started)), 60))

    async def _follow_settings(self, snapshot: Snapshot) -> None:
        stamp = snapshot.get(self._project.settings_file.name)
        if stamp == self._settings_stamp:
            return
        try:
            settings = self._project.load_settings()
            if _schedule(settings) != _schedule(self._settings):
                await self._deployments.register_nightly(settings)
                _say(f"The schedule changed. {_next_run(settings)}")
            self._settings = settings
        except UsageError as error:
            _say(f"The old schedule stands. {error}")
        self._settings_stamp = stamp

    async def _ask_for_run(self, snapshot: Snapshot) -> None:
        seen = self._seen(snapshot)
        settle_seconds = self._settings.serve.settle_seconds
        names = self._watcher.due(snapshot, seen, time.monotonic(), settle_seconds)
        if not names:
            return
        if await self._deployments.is_busy():
            self._watcher.found_busy(time.monotonic())
            return
        if self._seen(snapshot) != seen:  # A run ended while the server was being asked.
            return
        payload = {"count": len(names), "inputs": [plain(name) for name in names[:MOST_LISTED]]}
        emit_event(FILES_ARRIVED, resource(self._project), payload=payload)
        self._watcher.asked(names, time.monotonic())
        _say(f"Asked for a run, for {some_of(names)}.")

    def _seen(self, snapshot: Snapshot) -> Snapshot:
        seen = read_seen(self._project) if self._settings.serve.on_arrival else snapshot
        return seen | {_MISSED_RUN: []} if self._is_catching_up() else seen

    def _is_catching_up(self) -> bool:
        if self._catch_up_from:
            last_run = read_state(self._project).last_run
            if last_run and last_run.finished_at and last_run.started_at > self._catch_up_from:
                self._catch_up_from = None
        return self._catch_up_from is not None

    async def _finish_warehouse(self) -> None:
        if time.monotonic() - self._warehouse_tried_at > _WAREHOUSE_SECONDS:
            self._warehouse_tried_at = time.monotonic()
            for note in await asyncio.to_thread(finish_pending, self._project):
                _say(note.message)


def _is_behind(project: Project, settings: Settings) -> bool:
    """Whether the last run did not publish, or a scheduled time has passed since."""
    last_run = read_state(project).last_run
    if last_run is None:
        return False
    due_at = next_run_after(settings, last_run.started_at)
    return last_run.status != "published" or (due_at is not None and due_at < datetime.now(UTC))


def _schedule(settings: Settings) -> tuple[str, str]:
    return settings.serve.cron, schedule_zone(settings).key


def _next_run(settings: Settings) -> str:
    due_at = next_run_after(settings, datetime.now(UTC))
    if due_at is None:
        return "No nightly run is set."
    return f"Next nightly run: {numbers.moment(due_at.astimezone(schedule_zone(settings)))}."


def _say(line: str) -> None:
    print(plain(line))


async def _serve(project: Project, owns_server: bool) -> None:
    settings = project.load_settings()
    pool = settings.serve.work_pool
    # With no prefetch, a run that is not yet due never holds the one slot.
    runner = pool or Runner("wearline", query_seconds=2, prefetch_seconds=0, limit=1)
    async with get_client() as client:
        deployments = Deployments(client, project, runner)
        await deployments.register_nightly(settings)
        await deployments.register_on_arrival()
        if owns_server:
            await deployments.remove_others()
        if not pool:
            await deployments.close_leftovers()
        watching = f" Watching {project.inbox}." if settings.serve.on_arrival else ""
        _say(f"{READY} {_next_run(settings)}{watching}")
        tasks = [asyncio.create_task(_Service(project, settings, deployments).watch())]
        if isinstance(runner, Runner):
            tasks.append(asyncio.create_task(runner.start()))
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        done.pop().result()


def main(project_dir: str, server: str) -> None:
    end_with_parent()
    try:
        asyncio.run(_serve(Project(project_dir), owns_server=server == "own"))
    except httpx.HTTPStatusError as error:
        if not error.response.is_client_error:
            raise
        _refuse(
            f"The Prefect server refused the deployments (HTTP {error.response.status_code}). "
            "Check that PREFECT_API_URL ends in /api, and PREFECT_API_KEY or "
            "PREFECT_API_AUTH_STRING."
        )
    except UsageError as error:
        _refuse(str(error))


def _refuse(message: str) -> None:
    print(REFUSED + plain(message))
    sys.exit(UsageError.exit_status)


if __name__ == "__main__":
    main(*sys.argv[1:])
