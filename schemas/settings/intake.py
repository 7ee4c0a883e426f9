"""The `[intake]` section."""

from schemas.settings.base import Section


class IntakeSettings(Section):
    """Limits on what is read."""
