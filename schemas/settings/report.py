"""The `[report]` section."""

from schemas.settings.base import Section


class ReportSettings(Section):
    """What the report shows."""
