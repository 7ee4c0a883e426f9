"""The HTML tables and XML spreadsheets that some systems export under the name ".xls"."""

from collections.abc import Collection
from html.parser import HTMLParser
from pathlib import Path

from wearline.schemas.errors import UnreadableFileError
from wearline.schemas.settings.intake import IntakeSettings
from wearline.transforms.logs.formats.decoding import Encoding, read_blocks
from wearline.transforms.logs.formats.sheets import Sheet, check_unpacked, check_width
from wearline.transforms.logs.formats.workbooks import sheet_of


class _Tables(HTMLParser):
    """Collects <table><tr><td> and SpreadsheetML's <Table><Row><Cell>."""

    def __init__(self, limits: IntakeSettings) -> None:
        super().__init__()
        self.tables: list[list[list[str]]] = []
        self._limits = limits
        self._cell: int | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.removeprefix("ss:")
        counts = {name: int(value) for name, value in attrs if value and value.isdecimal()}
        if tag == "table":
            self.tables.append([])
        elif tag in ("tr", "row") and self.tables:
            self.tables[-1].append([])
            self._cell = None
        elif tag in ("td", "th", "cell") and self.tables and self.tables[-1]:
            row = self.tables[-1][-1]
            self._cell = max(len(row), counts.get("ss:index", 1) - 1)
            width = self._cell + max(1, counts.get("colspan", counts.get("ss:mergeacross", 0) + 1))
            check_width(width, self._limits)
            row += [""] * (width - len(row))
        elif tag == "br":
            self.handle_data("\n")

    def handle_endtag(self, tag: str) -> None:
        if tag.removeprefix("ss:") in ("td", "th", "cell", "table"):
            self._cell = None

    def handle_data(self, data: str) -> None:
        if self._cell is not None and self.tables[-1]:
            self.tables[-1][-1][self._cell] += data


def open_markup(
    path: Path, encoding: Encoding, expected: Collection[str], limits: IntakeSettings
) -> list[Sheet]:
    """Every table in the document."""
    check_unpacked(path.stat().st_size, limits)
    parser = _Tables(limits)
    for block in read_blocks(path, encoding.name):
        parser.feed(block.decode())
    sheets = []
    for number, rows in enumerate(parser.tables, 1):
        width = max(map(len, rows), default=0)
        grid = [row + [""] * (width - len(row)) for row in rows]
        if sheet := sheet_of(f"table {number}", grid, "HTML or XML table", expected, limits):
            sheets.append(sheet)
    if not sheets:
        raise UnreadableFileError("It is HTML or XML with no table in it. Export it as CSV.")
    return sheets
