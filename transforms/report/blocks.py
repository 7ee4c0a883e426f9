"""What a page is made of. Every string in here is plain text; the template escapes it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

from wearline.transforms.messages import numbers

Row = Mapping[str, Any]
Tone = Literal["", "good", "bad"]

_LONGEST_NAME = 100
_LONGEST_PROSE = 500


@dataclass(frozen=True)
class Text:
    text: str
    style: Literal["body", "aside", "warning"] = "body"


@dataclass(frozen=True)
class Tile:
    """One headline figure. `term` is its entry among the definitions."""

    label: str
    value: str
    note: str = ""
    tone: Tone = ""
    term: str = ""


@dataclass(frozen=True)
class Tiles:
    tiles: Sequence[Tile]


@dataclass(frozen=True)
class Item:
    title: str
    text: str
    link: str = ""


@dataclass(frozen=True)
class Items:
    title: str
    items: Sequence[Item]


@dataclass(frozen=True)
class Chart:
    """Plotly traces and layout. `scopes` holds other traces, by `scope_key`, for the filters."""

    title: str
    traces: Sequence[Mapping[str, Any]]
    layout: Mapping[str, Any]
    caption: str = ""
    term: str = ""
    scopes: Mapping[str, Sequence[Mapping[str, Any]]] | None = None


@dataclass(frozen=True)
class Charts:
    charts: Sequence[Chart]


@dataclass(frozen=True)
class Column:
    """How one key of the rows is shown. A column that is unknown in every row is left out."""

    key: str
    title: str
    show: Callable[[Any], str] = str
    term: str = ""
    bar: bool = False
    link: Callable[[Row], str] | None = None
    prose: bool = False


@dataclass(frozen=True)
class Cell:
    text: str
    order: float | None = None
    bar_pct: int | None = None
    link: str = ""


@dataclass(frozen=True)
class TableRow:
    cells: Sequence[Cell]
    site: str | None
    asset_type: str | None


@dataclass(frozen=True)
class Table:
    id: str
    title: str
    columns: Sequence[Column]
    numeric: Sequence[bool]
    rows: Sequence[TableRow]
    caption: str = ""
    left_out: str = ""
    folded: bool = False


@dataclass(frozen=True)
class Panel:
    """One component's own page."""

    id: str
    title: str
    asset_type: str
    verdict: str
    blocks: Sequence["Block"]


@dataclass(frozen=True)
class Panels:
    panels: Sequence[Panel]


Block = Text | Tiles | Items | Charts | Table | Panels


@dataclass(frozen=True)
class Section:
    """`finding` is the section's conclusion, in a sentence or two."""

    id: str
    menu: str
    title: str
    finding: str
    blocks: Sequence[Block | None] = field(default_factory=tuple)


def table(
    id: str,
    title: str,
    rows: Sequence[Row],
    columns: Sequence[Column],
    *,
    caption: str = "",
    mart: str = "",
    folded: bool = False,
) -> Table | None:
    """Lay rows out, or give None for no rows. `total_rows` in a row says how many there were."""
    if not rows:
        return None
    known = [column for column in columns if any(row[column.key] is not None for row in rows)]
    by_column = [_cells(column, rows) for column in known]
    left_out = ""
    if (total := rows[0].get("total_rows", 0)) > len(rows):
        left_out = f"This table holds the first {len(rows):,} of {total:,} rows."
        left_out += f" All are in the warehouse table {mart}." if mart else ""
    return Table(
        id=id,
        title=title,
        columns=known,
        numeric=[any(cell.order is not None for cell in cells) for cells in by_column],
        rows=[
            TableRow(cells, row.get("site"), row.get("asset_type"))
            for row, cells in zip(rows, zip(*by_column, strict=True), strict=True)
        ],
        caption=caption,
        left_out=left_out,
        folded=folded,
    )


def clip(text: str, length: int = _LONGEST_PROSE) -> str:
    return text if len(text) <= length else text[: length - 1] + "\N{HORIZONTAL ELLIPSIS}"


def _cells(column: Column, rows: Sequence[Row]) -> list[Cell]:
    values = [row[column.key] for row in rows]
    longest = (
        max((value or 0 for value in values), default=0) if column.bar and len(rows) > 1 else 0
    )
    return [
        Cell(numbers.UNKNOWN)
        if value is None
        else Cell(
            text=clip(column.show(value), _LONGEST_PROSE if column.prose else _LONGEST_NAME),
            order=_order(value),
            bar_pct=max(round(100 * value / longest), 0) if longest > 0 else None,
            link=column.link(row) if column.link else "",
        )
        for row, value in zip(rows, values, strict=True)
    ]


def _order(value: object) -> float | None:
    if isinstance(value, date):
        return value.toordinal()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(f"{value:.9g}")
    return None
