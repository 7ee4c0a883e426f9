"""The `[modes]` section."""

from schemas.settings.base import Section


class ModeSettings(Section):
    """How outages are classified."""
