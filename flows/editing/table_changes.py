"""Changes to a table by position, whatever kind of file holds it."""

from dataclasses import dataclass, field
from decimal import Decimal

Value = str | float | None


@dataclass
class TableChanges:
    """Rows count from 1, as an editor numbers them. Columns count from 0."""

    header_row: int
    data_rows: list[int]
    width: int
    new_headers: list[str] = field(default_factory=list)
    cells: dict[int, dict[int, Value]] = field(default_factory=dict)
    added: list[dict[int, Value]] = field(default_factory=list)
    removed: set[int] = field(default_factory=set)

    @property
    def new_width(self) -> int:
        return self.width + len(self.new_headers)

    @property
    def header_cells(self) -> dict[int, Value]:
        return dict(enumerate(self.new_headers, self.width))


def exact_number(number: float, decimal: str = ".") -> str:
    """Every digit, in a form that cannot be read two ways: 1.234 is written 1.2340."""
    whole, _, fraction = format(Decimal(repr(number)).normalize(), "f").partition(".")
    return whole + (decimal + fraction + "0" * (len(fraction) == 3) if fraction else "")
