"""The `[cluster]` section."""

from schemas.settings.base import Section


class ClusterSettings(Section):
    """Where the heavy work runs."""
