"""The `[mttr]` section."""

from schemas.settings.base import Section


class MttrSettings(Section):
    """How MTTR is allocated."""
