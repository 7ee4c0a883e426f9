"""The `[run]` and `[history]` sections."""

from pydantic import Field

from wearline.schemas.settings.base import Section


class RunSettings(Section):
    """How a run shares the machine."""

    queue_minutes: float = Field(default=30, ge=0)
    """How long to wait for another run of the project before giving up."""
    time_limit_minutes: float = Field(default=240, ge=0, le=10_000)
    """How long a run may take, not counting that wait. A run that takes longer is stopped and
    counts as failed. 0 means no limit."""
    memory_gb: float | None = Field(default=None, ge=0.25)
    """Memory for SQL work. Beyond it the disk is used. By default it grows with the logs."""


class HistorySettings(Section):
    """How much of the past is kept. Delivered logs and their events are always kept."""

    keep_reports: int = Field(default=30, ge=0)
    """Dated report folders to keep beside `reports/latest`."""
    keep_runs: int = Field(default=400, ge=1)
    """Runs whose record, models, recommendations and changes are kept."""
