"""The `[observation]`, `[run]` and `[history]` sections."""

from pydantic import Field

from wearline.schemas.settings.base import Section


class ObservationSettings(Section):
    """What counts as watched time."""

    open_limit_days: float = Field(default=30, gt=0)
    """An outage with no end after this long has an unknown duration, and is flagged."""
    silent_after_days: float = Field(default=14, gt=0)
    """A scheduled run stops counting time for a source whose newest record is older than this."""


class RunSettings(Section):
    """How a run shares the machine."""

    queue_minutes: float = Field(default=30, ge=0)
    """How long to wait for another run of the project before giving up."""
    memory_gb: float | None = Field(default=None, ge=0.25)
    """Memory for SQL work, past which it spills to disk. By default it grows with the logs."""


class HistorySettings(Section):
    """How much of the past is kept. Delivered logs and their events are always kept."""

    keep_reports: int = Field(default=30, ge=0)
    """Dated report folders to keep beside `reports/latest`."""
    keep_runs: int = Field(default=400, ge=1)
    """Runs whose record, models, recommendations and changes are kept."""
