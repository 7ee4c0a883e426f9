"""The `[modes]` section."""

from pydantic import Field

from wearline.schemas.settings.base import Section


class ModeSettings(Section):
    """How outages are classified."""

    vocabulary: str | None = None
    """A TOML file of your own words, in the project. Default: `vocabulary.toml`, if any."""
    short_stop_minutes: float = Field(default=60, ge=0)
    """A stop in an alarm feed that clears within this time, with no work, is a reset."""
    repeat_days: float = Field(default=7, ge=0)
    """A visit this soon after the last one to the same component is flagged as a repeat."""
    missed_fault_days: float = Field(default=14, ge=0)
    """A no-fault-found with a repair this soon after it is flagged as a missed fault."""
    review_rows: int = Field(default=500, ge=0)
    """How many outages of unknown mode `unknown_outages` lists."""
