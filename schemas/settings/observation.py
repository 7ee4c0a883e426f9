"""The `[observation]` section."""

from pydantic import Field

from wearline.schemas.settings.base import Section


class ObservationSettings(Section):
    """What counts as watched time."""

    open_limit_days: float = Field(default=30, gt=0)
    """An outage with no end after this long has an unknown duration, and is flagged."""
    silent_after_days: float = Field(default=14, gt=0)
    """A scheduled run stops counting time for a source whose newest record is older than this."""
