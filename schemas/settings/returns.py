"""The `[returns]` section."""

from schemas.settings.base import Section


class ReturnSettings(Section):
    """How availability returns are priced."""


class Scenario(Section):
    """A change of the user's own to price."""
