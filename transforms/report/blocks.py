"""What a page is made of. Every string in here is plain text; the template escapes it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal, NamedTuple

from wearline.transforms.messages import numbers
from wearline.transforms.report.rows import Row

Tone = Literal["", "good", "bad"]

_LONGEST_NAME = 100
_LONGEST_PROSE = 500
_SUBJECTS = {
    "site": "site",
    "asset_type": "type",
    "asset_id": "asset",
    "component": "component",
    "item": "item",
    "failure_mode": "failure-mode",
    "outage_mode": "outage-mode",
    "month": "month",
}
REACTIVE = {"kind": "corrective"}


@dataclass(frozen=True)
class Text:
    text: str
    style: Literal["body", "aside", "warning", "advice"] = "body"


@dataclass(frozen=True)
class Tile:
    """One headline figure. `term` is its entry among the definitions."""

    label: str
    value: str
    note: str = ""
    tone: Tone = ""
    term: str = ""
    column: str = ""
    """The figure's name in the marts."""


@dataclass(frozen=True)
class Tiles:
    tiles: Sequence[Tile]
    about: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Item:
    title: str
    text: str
    link: str = ""


@dataclass(frozen=True)
class Items:
    title: str
    items: Sequence[Item]
    id: str = ""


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
    """How one attribute of the rows is shown. A column that is unknown in every row is left out."""

    key: str
    title: str
    show: Callable[[Any], str] = str
    term: str = ""
    bar: bool = False
    link: Callable[[Any], str] | None = None
    prose: bool = False


class Cell(NamedTuple):
    text: str
    order: float | None = None
    bar_pct: int | None = None
    link: str = ""


class TableRow(NamedTuple):
    cells: Sequence[Cell]
    about: Mapping[str, str]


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
    filters: frozenset[str] | None = None
    """The parts of a scope that its query heeds; None where its rows come from no one query."""
    about: Mapping[str, str] = field(default_factory=dict)
    """What holds for all its rows."""


@dataclass(frozen=True)
class Panel:
    """One component's own page."""

    id: str
    title: str
    asset_type: str
    component: str
    verdict: str
    blocks: Sequence["Block | None"]


@dataclass(frozen=True)
class Panels:
    panels: Sequence[Panel]


@dataclass(frozen=True)
class Histories:
    """Each asset's events, which history.js draws and lists for one asset at a time.

    An asset is a mapping of its `id`, `site`, `type`, a `note`, and `events`: for each, a text
    for each of `columns`. That is several times smaller than the same tables in HTML.
    """

    columns: Sequence[str]
    assets: Sequence[Mapping[str, Any]]
    colours: Mapping[str, str]
    layout: Mapping[str, Any]


Block = Text | Tiles | Items | Charts | Table | Panels | Histories


@dataclass(frozen=True)
class ReportSection:
    """`finding` is the section's conclusion, in a sentence or two."""

    title: str
    finding: str
    blocks: Sequence[Block | None] = field(default_factory=tuple)


def charts(*made: Chart | None) -> Charts | None:
    drawn = [chart for chart in made if chart]
    return Charts(drawn) if drawn else None


def table(
    id: str,
    title: str,
    rows: Sequence[Any],
    columns: Sequence[Column],
    *,
    caption: str = "",
    mart: str = "",
    folded: bool = False,
    subjects: Mapping[str, str] | None = None,
) -> Table | None:
    """Lay rows out, or give None for no rows. `total_rows` in a row says how many there were."""
    if not rows:
        return None
    known = [
        column for column in columns if any(getattr(row, column.key) is not None for row in rows)
    ]
    by_column = [_cells(column, rows) for column in known]
    left_out = ""
    if (total := getattr(rows[0], "total_rows", 0)) > len(rows):
        left_out = f"This table holds the first {numbers.count(len(rows))} of "
        left_out += f"{numbers.count(total)} rows."
        left_out += f" All are in the warehouse table {mart}." if mart else ""
    return Table(
        id=id,
        title=title,
        columns=known,
        numeric=[any(cell.order is not None for cell in cells) for cells in by_column],
        rows=[
            TableRow(cells, about(row))
            for row, cells in zip(rows, zip(*by_column, strict=True), strict=True)
        ],
        caption=caption,
        left_out=left_out,
        folded=folded,
        filters=rows[0].filters() if isinstance(rows[0], Row) else None,
        about=subjects or {},
    )


def about(row: object) -> dict[str, str]:
    """What a row is about, so that a script can filter it or lead to the log rows behind it."""
    return {
        name: f"{value:%Y-%m}" if isinstance(value, date) else value
        for key, name in _SUBJECTS.items()
        if (value := getattr(row, key, None)) is not None
    }


def about_months(first: date, last: date) -> dict[str, str]:
    return {"first": f"{first:%Y-%m}", "last": f"{last:%Y-%m}"}


def clip(text: str, length: int = _LONGEST_PROSE) -> str:
    return text if len(text) <= length else text[: length - 1] + "\N{HORIZONTAL ELLIPSIS}"


def _cells(column: Column, rows: Sequence[Any]) -> list[Cell]:
    values = [getattr(row, column.key) for row in rows]
    longest = (
        max((value or 0 for value in values), default=0) if column.bar and len(rows) > 1 else 0
    )
    show, link, length = column.show, column.link, _LONGEST_PROSE if column.prose else _LONGEST_NAME
    return [
        Cell(numbers.UNKNOWN)
        if value is None
        else Cell(
            clip(show(value), length),
            _order(value),
            max(round(100 * value / longest), 0) if longest > 0 else None,
            link(row) if link else "",
        )
        for row, value in zip(rows, values, strict=True)
    ]


def _order(value: object) -> float | None:
    if isinstance(value, date):
        return value.toordinal()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(f"{value:.9g}")
    return None
