"""The `[pm]` section."""

from schemas.settings.base import Section


class PmSettings(Section):
    """How the PM plan is chosen."""
