"""The `[serve]` section."""

from schemas.settings.base import Section


class ServeSettings(Section):
    """Unattended runs."""
