"""The `[text]` section."""

from pydantic import Field

from wearline.schemas.settings.base import Section


class TextSettings(Section):
    """What Wearline takes from the text of work orders."""

    languages: tuple[str, ...] | None = None
    """The languages of the text, such as `["german"]`. Default: found from the text."""
    infer_groups: bool | None = None
    """Work out components from the text, and asset types from names, where nothing gives them.
    Default: true, except in a project that was made before Wearline could do this."""
    infer_kinds: bool = True
    """Do not count an order as a failure when its text shows planned work or a modification."""
    min_orders: int = Field(default=5, ge=1)
    """An item becomes a component when it has this many repairs and replacements."""
    follow_corrections: bool = True
    """Apply a correction to similar texts too."""
    review_rows: int = Field(default=100, ge=0)
    """How many texts `texts_to_correct` lists."""
