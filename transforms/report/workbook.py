"""`kpis.xlsx`: marts as formatted sheets, with real dates and numbers, and text kept as text."""

import io
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import xlsxwriter

from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import CODED_COLUMNS, heading, label
from wearline.transforms.report.sheet_xml import Cells, with_cells

_MOST_ROWS = 1_048_575  # under the headings
_LONGEST_TEXT = 32_767
_EXCEL_DAY_OF_1970 = 25_569
_FIRST_SOUND_EXCEL_DAY = 61  # 1 March 1900: Excel has no earlier dates that are right.
_HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1B3A52", "valign": "vcenter"}
_PERCENT_WORDS = frozenset({"share", "chance", "reliability"})


@dataclass(frozen=True)
class Cover:
    """The first sheet. Each figure is a label, a value and a note."""

    title: str
    lines: Sequence[str]
    figures: Sequence[tuple[str, str, str]]
    colophon: str


@dataclass(frozen=True)
class WorkbookTab:
    """The leading rows of a mart. Times are local, without a zone, as Excel has none."""

    name: str
    mart: str
    grain: str
    rows: pa.Table
    total_rows: int
    meanings: Mapping[str, str]

    @property
    def is_cut(self) -> bool:
        return self.total_rows > self.rows.num_rows

    @property
    def tab(self) -> str:
        return f"{self.name} (part)" if self.is_cut else self.name


def row_limits(rows: Sequence[int], columns: Sequence[int], cells: int) -> list[int]:
    """Rows to keep of each sheet: small sheets stay whole, and the rest share what is left."""
    limits = [0] * len(rows)
    by_size = sorted(range(len(rows)), key=lambda at: rows[at] * columns[at])
    for done, at in enumerate(by_size):
        share = cells // (len(rows) - done)
        limits[at] = min(rows[at], share // columns[at], _MOST_ROWS)
        cells -= limits[at] * columns[at]
    return limits


def render_workbook(cover: Cover, sheets: Sequence[WorkbookTab], created: datetime) -> bytes:
    """Write a summary, each sheet that has rows, and the meaning of every column."""
    filled = [sheet for sheet in sheets if sheet.rows.num_rows]
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        book.set_properties({"title": cover.title, "created": created})
        _write_summary(book, cover, filled)
        tables = [*((sheet.tab, sheet.rows) for sheet in filled), ("Columns", _dictionary(filled))]
        cells = [_lay_out_table(book, name, rows) for name, rows in tables]
    return with_cells(output.getvalue(), dict(enumerate(cells, start=2)))


def _write_summary(book: Any, cover: Cover, sheets: Sequence[WorkbookTab]) -> None:
    page = book.add_worksheet("Summary")
    page.hide_gridlines(2)
    page.set_landscape()
    page.fit_to_pages(1, 0)
    for column, width in enumerate((30, 24, 100)):
        page.set_column(column, column, width)
    header = book.add_format(_HEADER)
    _write_text(page, 0, 0, cover.title, book.add_format({"bold": True, "font_size": 16}))
    lines: list[tuple[Sequence[str], Any]] = [
        *(([text], None) for text in (*cover.lines, "")),
        (["Figure", "Value", "Note"], header),
        *((figure, None) for figure in cover.figures),
        ([], None),
        (["Sheet", "Rows", "What it holds"], header),
    ]
    for row, (texts, style) in enumerate(lines, start=1):
        for column, text in enumerate(texts):
            _write_text(page, row, column, text, style)
    for row, sheet in enumerate(sheets, start=len(lines) + 1):
        rows, holds = n.count(sheet.rows.num_rows), sheet.grain
        if sheet.is_cut:
            rows = f"first {rows} of {n.count(sheet.total_rows)}"
            holds = f"For the rest, raise report.workbook_cells or query {sheet.mart}. {holds}"
        page.write_url(row, 0, f"internal:'{sheet.tab}'!A1", string=sheet.name)
        _write_text(page, row, 1, rows)
        _write_text(page, row, 2, holds)
    _write_text(page, len(lines) + len(sheets) + 2, 0, "A blank cell means unknown, never zero.")
    _write_text(page, len(lines) + len(sheets) + 3, 0, cover.colophon)


def _lay_out_table(book: Any, name: str, rows: pa.Table) -> list[Cells]:
    """Returns the cells that belong under its headings."""
    page = book.add_worksheet(name)
    header = book.add_format(_HEADER | {"text_wrap": True})
    page.set_row(0, 48)
    columns = []
    for column, key in enumerate(rows.column_names):
        cells, number_format = _cells(key, rows[key].combine_chunks())
        style = book.add_format({"num_format": number_format}) if number_format else None
        title = heading(key)
        page.set_column(column, column, _width(title, cells, number_format), style)
        page.write_string(0, column, title, header)
        columns.append(cells)
    page.freeze_panes(1, 1)
    page.autofilter(0, 0, rows.num_rows, rows.num_columns - 1)
    page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    page.set_landscape()
    page.repeat_rows(0)
    return columns


def _write_text(page: Any, row: int, column: int, text: str, style: Any = None) -> None:
    """Never `write`, which would turn text into formulas, links and numbers."""
    text = _fitted(text)
    if text.startswith("<r>") and text.endswith("</r>"):
        text += " "  # XlsxWriter would take it for rich text and copy it into the XML unescaped.
    page.write_string(row, column, text, style)


def _fitted(text: str) -> str:
    is_too_long = len(text) >= _LONGEST_TEXT
    return text[: _LONGEST_TEXT - 2] + "\N{HORIZONTAL ELLIPSIS}" if is_too_long else text


def _cells(key: str, column: pa.Array) -> tuple[Cells, str]:
    """A column's values as text or numbers, and its number format."""
    kind = column.type
    if pa.types.is_timestamp(kind) or pa.types.is_date(kind):
        return _excel_days(column), "yyyy-mm-dd" if pa.types.is_date(kind) else "yyyy-mm-dd hh:mm"
    if pa.types.is_integer(kind):
        return Cells(column), "0" if key.endswith("number") else "#,##0"
    if pa.types.is_floating(kind):
        finite = pc.if_else(pc.is_finite(column), column, pa.scalar(None, kind))
        return Cells(finite), _number_format(key, finite)
    if pa.types.is_boolean(kind):
        return Cells(texts=_worded(column, lambda is_so: "yes" if is_so else "no")), ""
    return Cells(texts=_worded(column, label if key in CODED_COLUMNS else str)), ""


def _worded(column: pa.Array, words: Callable[[Any], str]) -> pa.DictionaryArray:
    encoded = column.dictionary_encode()
    texts = [_fitted(words(value)) for value in encoded.dictionary.to_pylist()]
    return pa.DictionaryArray.from_arrays(encoded.indices, pa.array(texts, pa.string()))


def _excel_days(column: pa.Array) -> Cells:
    times = column.cast(pa.timestamp("us"))
    days = pc.divide(times.cast(pa.int64()).cast(pa.float64(), safe=False), 86_400e6)
    days = pc.add(days, _EXCEL_DAY_OF_1970)
    is_early = pc.less(days, _FIRST_SOUND_EXCEL_DAY)
    return Cells(pc.if_else(is_early, None, days), _worded(pc.if_else(is_early, times, None), str))


def _number_format(key: str, column: pa.Array) -> str:
    words = set(key.split("_"))
    if "fraction" in words or {"availability", "gain"} <= words:
        return "0.000%"
    if "availability" in words:
        return "0.00%"
    if words & _PERCENT_WORDS:
        return "0.0%"
    sizes = pc.abs(column.filter(pc.not_equal(column, pa.scalar(0, column.type))))
    typical = pc.quantile(sizes, 0.25)[0].as_py() or 1
    for least, number_format in ((100, "#,##0"), (3, "#,##0.0"), (0.05, "#,##0.00")):
        if typical >= least:
            return number_format
    return "0.00E+00"


def _width(title: str, cells: Cells, number_format: str) -> int:
    if cells.texts is None or number_format:
        longest = len(number_format) if number_format.startswith("yyyy") else 11
    else:
        longest = pc.max(pc.utf8_length(cells.texts[:200].dictionary_decode())).as_py() or 0
    return min(max(longest, max(map(len, title.split())) + 2, len(title) // 3 + 2) + 2, 90)


def _dictionary(sheets: Sequence[WorkbookTab]) -> pa.Table:
    lines = [
        (sheet.name, heading(key), f"{sheet.mart}.{key}", sheet.meanings[key])
        for sheet in sheets
        for key in sheet.rows.column_names
    ]
    names = ("sheet", "column", "in_the_warehouse", "meaning")
    return pa.table({name: [line[at] for line in lines] for at, name in enumerate(names)})
