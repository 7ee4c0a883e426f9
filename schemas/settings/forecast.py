"""The `[forecast]` section."""

from schemas.settings.base import Section


class ForecastSettings(Section):
    """How failures are forecast."""
