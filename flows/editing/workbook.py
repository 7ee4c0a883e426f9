"""Changes cells of an XLSX workbook in the sheet's own XML.

Libraries that load and save a whole workbook drop charts and the saved results of formulas, and a
register's formula would then read as blank. Here every other part is copied as it is.
"""

import io
import posixpath
import re
import zipfile
from xml.dom.minidom import Document, Element, parseString

from xlsxwriter.utility import xl_cell_to_rowcol, xl_rowcol_to_cell

from wearline.flows.editing.table_changes import TableChanges, Value, exact_number
from wearline.schemas.errors import UsageError

WORKBOOK_PART = "xl/workbook.xml"
_RANGE = re.compile(r"(?<![!\w$:])\$?([A-Z]{1,3})\$?(\d+)(?::\$?([A-Z]{1,3})\$?(\d+))?(?![\w(])")
_BEFORE_CALCULATION = ("sheets", "functionGroups", "externalReferences", "definedNames")


def is_xlsx(content: bytes) -> bool:
    if not zipfile.is_zipfile(io.BytesIO(content)):
        return False
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return WORKBOOK_PART in archive.namelist()


def change_workbook(
    content: bytes, changes: TableChanges, sheet_name: str, read_columns: set[int]
) -> bytes:
    """`read_columns` are the columns that a run reads, whose formulas must not go stale."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        book = parseString(archive.read(WORKBOOK_PART))
        (entry,) = (s for s in _all(book, "sheet") if s.getAttribute("name") == sheet_name)
        link = next(value for name, value in entry.attributes.items() if name.endswith(":id"))
        sheet_part = _links(archive, WORKBOOK_PART)[link]
        sheet = _Sheet(parseString(archive.read(sheet_part)))
        sheet.require_no_formula_changes(changes, read_columns)
        last_row = sheet.change(changes)
        parts = {sheet_part: sheet.document, WORKBOOK_PART: _recalculating(book)}
        for part in _links(archive, sheet_part).values():
            if "/tables/" in part:
                parts[part] = _extended(parseString(archive.read(part)), changes, last_row)
        result = io.BytesIO()
        with zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as copy:
            for name in archive.namelist():
                copy.writestr(
                    name, parts[name].toxml("UTF-8") if name in parts else archive.read(name)
                )
    return result.getvalue()


def _all(node: Document | Element, name: str) -> list[Element]:
    return list(node.getElementsByTagNameNS("*", name))


def _child(parent: Element, name: str, before: Element | None = None, /, **values: str) -> Element:
    assert parent.ownerDocument
    tag = f"{parent.prefix}:{name}" if parent.prefix else name
    child = parent.ownerDocument.createElementNS(parent.namespaceURI, tag)
    for key, value in values.items():
        child.setAttribute(key, value)
    parent.insertBefore(child, before)
    return child


def _links(archive: zipfile.ZipFile, part: str) -> dict[str, str]:
    """The parts that a part refers to, by their ids."""
    folder, name = posixpath.split(part)
    if (listing := f"{folder}/_rels/{name}.rels") not in archive.namelist():
        return {}
    return {
        link.getAttribute("Id"): posixpath.normpath(
            posixpath.join(folder, link.getAttribute("Target"))
        ).lstrip("/")
        for link in _all(parseString(archive.read(listing)), "Relationship")
    }


class _Sheet:
    def __init__(self, document: Document) -> None:
        self.document = document
        (self._data,) = _all(document, "sheetData")
        self._rows: dict[int, Element] = {}
        self._cells: dict[int, dict[int, Element]] = {}
        row = 0
        for element in _all(self._data, "row"):  # a position may be left out where it follows on
            row, column = int(element.getAttribute("r") or row + 1), -1
            element.setAttribute("r", str(row))
            self._rows[row], self._cells[row] = element, {}
            for cell in _all(element, "c"):
                name = cell.getAttribute("r")
                column = xl_cell_to_rowcol(name)[1] if name else column + 1
                cell.setAttribute("r", xl_rowcol_to_cell(row - 1, column))
                self._cells[row][column] = cell

    def require_no_formula_changes(self, changes: TableChanges, read_columns: set[int]) -> None:
        edited = {(row, column) for row, cells in changes.cells.items() for column in cells}
        for row in changes.data_rows:
            for column, cell in self._cells[row].items():
                if not (formulas := _all(cell, "f")):
                    continue
                if (row, column) in edited or row in changes.removed:
                    fault = "holds a formula"
                elif column in read_columns and _may_use(formulas[0], row, edited):
                    fault = "holds a formula that may use this value, and only Excel works it out"
                else:
                    continue
                raise UsageError(
                    f"Cell {cell.getAttribute('r')} {fault}. Make this change in Excel."
                )

    def change(self, changes: TableChanges) -> int:
        """Returns the last row that was added, or 0."""
        filled = [
            r for r, cells in self._cells.items() if any(c.firstChild for c in cells.values())
        ]
        added = dict(enumerate(changes.added, max(filled) + 1))
        for column, value in changes.header_cells.items():
            self._set(changes.header_row, column, value, (changes.header_row, changes.width - 1))
        for row, values in (changes.cells | added).items():
            for column, value in values.items():
                self._set(row, column, value, (max(changes.data_rows, default=0), column))
        # Emptied, not taken out: the rows below keep the numbers that formulas know them by.
        for row in changes.removed:
            for column in self._cells[row]:
                self._set(row, column, None, (row, column))
        last_column = max(column for cells in self._cells.values() for column in cells)
        for dimension in _all(self.document, "dimension"):
            dimension.setAttribute(
                "ref", f"A1:{xl_rowcol_to_cell(max(self._rows) - 1, last_column)}"
            )
        return max(added, default=0)

    def _set(self, row: int, column: int, value: Value, styled_like: tuple[int, int]) -> None:
        if row not in self._rows:
            self._rows[row] = _child(self._data, "row", _next(self._rows, row), r=str(row))
            self._cells[row] = {}
        cells = self._cells[row]
        if column not in cells:
            if self._rows[row].hasAttribute("spans"):
                self._rows[row].removeAttribute("spans")
            name = xl_rowcol_to_cell(row - 1, column)
            model = self._cells.get(styled_like[0], {}).get(styled_like[1])
            cells[column] = _child(self._rows[row], "c", _next(cells, column), r=name)
            if model and model.hasAttribute("s"):
                cells[column].setAttribute("s", model.getAttribute("s"))
        cell = cells[column]
        for child in list(cell.childNodes):
            cell.removeChild(child)
        cell.setAttribute("t", "inlineStr" if isinstance(value, str) else "n")
        if isinstance(value, str):
            _child(_child(cell, "is"), "t").appendChild(self.document.createTextNode(value))
        elif value is not None:
            _child(cell, "v").appendChild(self.document.createTextNode(exact_number(value)))


def _next(elements: dict[int, Element], position: int) -> Element | None:
    later = [each for each in elements if each > position]
    return elements[min(later)] if later else None


def _may_use(formula: Element, own_row: int, edited: set[tuple[int, int]]) -> bool:
    text = "".join(node.nodeValue or "" for node in formula.childNodes)
    # A copied formula has no text of its own, and one in a table names columns: both use their row.
    if not text or "[" in text:
        return any(row == own_row for row, _ in edited)
    for first_letters, first_row, last_letters, last_row in _RANGE.findall(text):
        top, left = xl_cell_to_rowcol(first_letters + first_row)
        bottom, right = xl_cell_to_rowcol(last_letters + last_row or first_letters + first_row)
        if any(top < row <= bottom + 1 and left <= column <= right for row, column in edited):
            return True
    return False


def _recalculating(book: Document) -> Document:
    """Has Excel work out the user's own formulas afresh when it next opens the workbook."""
    if not _all(book, "calcPr") and (root := book.documentElement):
        children = [child for child in root.childNodes if isinstance(child, Element)]
        last = max(i for i, child in enumerate(children) if child.localName in _BEFORE_CALCULATION)
        _child(root, "calcPr", next(iter(children[last + 1 :]), None))
    _all(book, "calcPr")[0].setAttribute("fullCalcOnLoad", "1")
    return book


def _extended(document: Document, changes: TableChanges, last_row: int) -> Document:
    """An Excel table takes in the new cells. Else sorting it would part them from their rows."""
    (table,) = _all(document, "table")
    first, _, last = table.getAttribute("ref").partition(":")
    (top, _), (bottom, right) = xl_cell_to_rowcol(first), xl_cell_to_rowcol(last or first)
    if top + 1 != changes.header_row or right + 1 != changes.width:
        return document
    (columns,) = _all(table, "tableColumns")
    used = max(int(column.getAttribute("id")) for column in _all(columns, "tableColumn"))
    for number, header in enumerate(changes.new_headers, used + 1):
        _child(columns, "tableColumn", id=str(number), name=header)
    columns.setAttribute("count", str(len(_all(columns, "tableColumn"))))
    totals = int(table.getAttribute("totalsRowCount") or 0)
    bottom = bottom if totals else max(bottom, last_row - 1)
    table.setAttribute("ref", f"{first}:{xl_rowcol_to_cell(bottom, changes.new_width - 1)}")
    for each in _all(table, "autoFilter"):
        each.setAttribute(
            "ref", f"{first}:{xl_rowcol_to_cell(bottom - totals, changes.new_width - 1)}"
        )
    return document
