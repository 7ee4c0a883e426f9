"""The `[intake]` section."""

from datetime import date

from pydantic import Field

from wearline.schemas.settings.base import Section


class IntakeSettings(Section):
    """How logs are read. A file past a limit is refused whole."""

    infer: bool = True
    """Work out from a log's headers and values what its settings leave open."""
    max_file_gb: float = Field(default=8, gt=0)
    """Largest file. Text and Parquet files are streamed, so their size costs time, not memory."""
    max_unpacked_gb: float = Field(default=1, gt=0)
    """Largest workbook or JSON document once unpacked. These are held in memory whole."""
    max_columns: int = Field(default=2000, ge=1, le=16384)
    """Most columns in a table."""
    max_cell_characters: int = Field(default=200_000, ge=1, le=10_000_000)
    """Longest cell."""
    max_bad_share: float = Field(default=0.5, ge=0, le=1)
    """A file is refused if more than this share of its rows would be quarantined."""
    earliest_date: date = date(1971, 1, 1)
    """A start before this day is taken for a placeholder or a slip, and is quarantined."""
