"""Numbers and counts as the reasons and warnings write them."""

from collections.abc import Mapping
from typing import Any

from wearline.schemas.text import count_of

Row = Mapping[str, Any]
"""A group's model and the findings about it, by column."""


def amount(value: float) -> str:
    return f"{value:,.0f}" if 100 <= value < 1e12 else f"{value:.3g}"


def counted(number: float, noun: str) -> str:
    """Weights can make a count fractional."""
    return count_of(int(number), noun) if number % 1 == 0 else f"{number:,g} {noun}s"


def record_of(row: Row) -> str:
    failures = counted(row["failures"], "failure") if row["failures"] else "no failure"
    unit = "operating hours" if row.get("in_hours", True) else "units of running time"
    return f"{failures} in {amount(row['exposure_hours'])} {unit}"
