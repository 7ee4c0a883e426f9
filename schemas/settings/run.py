"""The `[run]` and `[history]` sections."""

from pydantic import Field

from wearline.schemas.settings.base import Section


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
