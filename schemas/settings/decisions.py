"""The `[decisions]` section."""

from pydantic import Field

from wearline.schemas.settings.base import Section


class DecisionSettings(Section):
    """When a recommendation that you have accepted or declined is raised again."""

    gain_change_pct: float = Field(default=50.0, gt=0)
    """Its gain has grown by this much. If it has no gain, the cases that it rests on have."""
    interval_change_pct: float = Field(default=25.0, gt=0)
    """The longer of the old and the new PM interval is this much longer than the other."""
