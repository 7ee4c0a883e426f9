"""The `[[source]]` blocks."""

from datetime import date, datetime

from schemas.settings.base import Section, TimeZoneName


class Source(Section):
    """One kind of log, and how to read it."""

    name: str
    """Names the source in the warehouse. Events are matched across files of one source."""
    timezone: TimeZoneName | None = None
    """Time zone of times without an offset, if not the project's."""
    observed_from: datetime | date | None = None
    """When the log began, if before its first event."""
    alarm_feed: bool = False
    """Every row is an automatic alarm."""
    codes: dict[str, list[str]] = {}
    """For each outage mode, the values of the `code` column that mean it."""
