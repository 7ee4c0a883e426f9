"""The `[life]` section."""

from schemas.settings.base import Section


class LifeSettings(Section):
    """How life models are fitted."""
