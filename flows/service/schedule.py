"""When the nightly run is due."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from cronsim import CronSim

from wearline.flows.project import Project
from wearline.flows.run_state import read_state
from wearline.flows.service.records import read_heartbeat
from wearline.schemas.settings import Settings


def schedule_zone(settings: Settings) -> ZoneInfo:
    return ZoneInfo(settings.serve.timezone or settings.timezone)


def next_run_after(settings: Settings, moment: datetime) -> datetime | None:
    """The first scheduled time after `moment`, or None if there is no schedule."""
    if not settings.serve.cron:
        return None
    times = CronSim(settings.serve.cron, moment.astimezone(schedule_zone(settings)))
    return next(times).astimezone(UTC)


def is_overdue(settings: Settings, last_run_at: datetime, now: datetime) -> bool:
    due_at = next_run_after(settings, last_run_at)
    return due_at is not None and now > due_at + timedelta(hours=settings.serve.overdue_hours)


def runs_unattended(project: Project, settings: Settings, now: datetime) -> bool:
    """Whether the project is being served, or a scheduler has been running it on time."""
    if (heartbeat := read_heartbeat(project)) and heartbeat.is_alive:
        return True
    last_at = read_state(project).unattended_at
    return bool(last_at and settings.serve.cron and not is_overdue(settings, last_at, now))


def nightly_as_of(scheduled_at: datetime, last_as_of: datetime | None, now: datetime) -> datetime:
    """The scheduled time. But a late run must not replace newer results with older ones."""
    if last_as_of and scheduled_at < last_as_of <= now:
        return last_as_of
    return scheduled_at.astimezone(UTC)
