"""Changes cells of a CSV file. Every other character stays as it is."""

import re

from wearline.flows.editing.safe_files import exact_codec
from wearline.flows.editing.table_changes import TableChanges, Value, exact_number
from wearline.schemas.errors import UsageError
from wearline.schemas.settings.source import DecimalMark
from wearline.schemas.text import spreadsheet_text

_LINE_END = re.compile(r"\r\r\n|\r\n|\r|\n")
_MARK = "\N{ZERO WIDTH NO-BREAK SPACE}"


def change_delimited(
    content: bytes, changes: TableChanges, encoding: str, separator: str, decimal: DecimalMark
) -> bytes:
    codec = exact_codec(content, encoding)
    text = content.decode(codec, "surrogateescape")
    mark = _MARK * text.startswith(_MARK)
    text = _changed_text(text.removeprefix(mark), changes, separator, decimal)
    if content.isascii() and codec == "utf-8" and not text.isascii():
        mark = _MARK  # without it Excel would garble the file's first accent
    try:
        return (mark + text).encode(codec, "surrogateescape")
    except UnicodeEncodeError as error:
        raise UsageError(
            f'Its encoding, {encoding}, has no "{error.object[error.start]}". Open it in Excel '
            'and save it as "CSV UTF-8", then save here again.'
        ) from None


def _changed_text(text: str, changes: TableChanges, separator: str, decimal: DecimalMark) -> str:
    ends = list(_LINE_END.finditer(text))
    line_end = ends[0][0] if ends else "\r\n"
    starts = [0, *(end.end() for end in ends)]
    between = re.escape(separator)
    cell = re.compile(rf' *"(?:[^"]|"")*+" *(?={between}|[\r\n]|\Z)|[^{between}\r\n]*')

    def joined(cells: list[str], values: dict[int, Value]) -> str:
        cells = cells + [""] * (changes.new_width - len(cells))
        for column, value in values.items():
            cells[column] = _written(value, separator, decimal)
        return separator.join(cells)

    rows = [changes.header_row, *changes.data_rows]
    new_cells = {changes.header_row: changes.header_cells, **changes.cells}
    pieces, done = [], 0
    for row in rows:
        start = starts[row - 1]
        cells = _cells_from(text, start, cell, separator)
        stop = start + len(separator.join(cells))
        if row in changes.removed:
            # The line end before it goes too, so that the file ends as it did.
            pieces.append(text[done : ends[row - 2].start()])
        elif new_cells.get(row) or changes.new_headers:
            pieces += [text[done:start], joined(cells, new_cells.get(row, {}))]
        else:
            pieces.append(text[done:stop])
        done = stop
    pieces += [line_end + joined([], values) for values in changes.added]
    return "".join(pieces) + (text[done:] or line_end)


def _cells_from(text: str, position: int, cell: re.Pattern[str], separator: str) -> list[str]:
    """The cells of the row that starts at `position`, with their quotes."""
    cells = []
    while found := cell.match(text, position):
        cells.append(found[0])
        if not text.startswith(separator, found.end()):
            break
        position = found.end() + 1
    return cells


def _written(value: Value, separator: str, decimal: DecimalMark) -> str:
    if value is None:
        return ""
    text = spreadsheet_text(value) if isinstance(value, str) else exact_number(value, decimal)
    # Any separator, since a spreadsheet elsewhere may split the line at another one.
    marks = f'{separator}"\r\n' + ",;\t" * isinstance(value, str)
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in marks) else text
