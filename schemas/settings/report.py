"""The `[report]` section."""

from pydantic import Field

from wearline.schemas.settings.base import Section


class ReportSettings(Section):
    """What the report shows."""

    title: str = Field(default="Maintenance report", min_length=1, max_length=120)
    """The heading of the page and the workbook, such as the plant's name."""
    currency: str = Field(default="", max_length=8)
    """Symbol or code of the money in the logs and registers, such as "€" or "AUD". Blank: none."""
    table_rows: int = Field(default=300, ge=10, le=500)
    """Most rows in one table of the page. Those that matter most are kept."""
    components: int = Field(default=40, ge=1, le=100)
    """Most components that get a panel of their own, with charts."""
    history_rows: int = Field(default=6000, ge=100, le=100_000)
    """Most log rows in the assets' histories. Past it, the worst assets keep their latest rows."""
    workbook_cells: int = Field(default=250_000, ge=10_000)
    """Most cells of data in `kpis.xlsx`. Past it, the largest sheets keep only their first rows."""
