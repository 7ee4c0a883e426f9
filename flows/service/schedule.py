"""When the nightly run is due."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from cronsim import CronSim

from wearline.schemas.settings import Settings


def schedule_zone(settings: Settings) -> ZoneInfo:
    return ZoneInfo(settings.serve.timezone or settings.timezone)


def next_run_after(settings: Settings, moment: datetime) -> datetime | None:
    """The first scheduled time after `moment`, or None if there is no schedule."""
    if not settings.serve.cron:
        return None
    times = CronSim(settings.serve.cron, moment.astimezone(schedule_zone(settings)))
    return next(times).astimezone(UTC)


def nightly_as_of(scheduled_at: datetime, last_as_of: datetime | None, now: datetime) -> datetime:
    """The scheduled time. But a late run must not replace newer results with older ones."""
    if last_as_of and scheduled_at < last_as_of <= now:
        return last_as_of
    return scheduled_at.astimezone(UTC)
