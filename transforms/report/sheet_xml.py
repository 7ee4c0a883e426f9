"""Puts whole columns of cells under the headings of a workbook that XlsxWriter has laid out.

XlsxWriter takes cells one at a time, which makes a workbook six times slower to write.
"""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter.utility import xl_col_to_name

_STRINGS = "xl/sharedStrings.xml"
_ROWS_AT_ONCE = 20_000
_COLUMN_STYLE = re.compile(r'<col min="(\d+)" max="(\d+)"[^>]* style="(\d+)"')
# What XML cannot hold is written as _x0001_, so a text that looks like that must be guarded too.
_NOT_FOR_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")


@dataclass(frozen=True)
class Cells:
    """A column's numbers and texts. A row has one of them, or neither."""

    numbers: pa.Array | None = None
    texts: pa.DictionaryArray | None = None


class _SharedTexts:
    """The workbook's list of texts, which cells refer to by place."""

    def __init__(self, xml: str) -> None:
        self._xml = xml
        self._first_place = xml.count("<si>")
        self._places: dict[str, int] = {}

    def places(self, texts: pa.DictionaryArray) -> pa.Array:
        places = [
            self._places.setdefault(text, self._first_place + len(self._places))
            for text in texts.dictionary.to_pylist()
        ]
        return pa.array(places, pa.int32()).take(texts.indices)

    def xml(self) -> str:
        start = re.sub(r' count="\d+" uniqueCount="\d+"', "", self._xml, count=1)
        added = "".join(
            f'<si><t xml:space="preserve">{_escaped(text)}</t></si>' for text in self._places
        )
        return f"{start.removesuffix('</sst>')}{added}</sst>"


def with_cells(book: bytes, sheets: Mapping[int, Sequence[Cells]]) -> bytes:
    """Each sheet, by its number from 1, gets its columns from row 2 on, in each column's format."""
    by_part = {f"xl/worksheets/sheet{number}.xml": columns for number, columns in sheets.items()}
    output = io.BytesIO()
    with ZipFile(io.BytesIO(book)) as old, ZipFile(output, "w", ZIP_DEFLATED, True, 2) as new:
        shared = _SharedTexts(old.read(_STRINGS).decode())
        for name in sorted(old.namelist(), key=lambda name: name == _STRINGS):
            with new.open(name, "w") as part:
                if name in by_part:
                    part.writelines(_sheet(old.read(name).decode(), by_part[name], shared))
                else:
                    part.write(shared.xml().encode() if name == _STRINGS else old.read(name))
    return output.getvalue()


def _sheet(xml: str, columns: Sequence[Cells], shared: _SharedTexts) -> Iterator[bytes]:
    styles = {
        column: f' s="{style}"'
        for first, last, style in _COLUMN_STYLE.findall(xml)
        for column in range(int(first) - 1, int(last))
    }
    # For each column and kind of cell: its letters, its attributes and its values.
    kinds: list[tuple[str, str, pa.Array]] = []
    for column, cells in enumerate(columns):
        letters, style = xl_col_to_name(column), styles.get(column, "")
        if cells.numbers is not None:
            kinds.append((letters, style, cells.numbers))
        if cells.texts is not None:
            kinds.append((letters, f'{style} t="s"', shared.places(cells.texts)))
    rows = len(kinds[0][2])
    extent = f'<dimension ref="A1:{xl_col_to_name(len(columns) - 1)}{rows + 1}"'
    before, end, after = re.sub(r'<dimension ref="[^"]*"', extent, xml).partition("</sheetData>")
    yield before.encode()
    for start in range(0, rows, _ROWS_AT_ONCE):
        stop = min(start + _ROWS_AT_ONCE, rows)
        numbers = pa.array(np.arange(start + 2, stop + 2)).cast(pa.string())
        pieces = [
            _joined(f'<c r="{letters}', numbers, f'"{more}><v>', values[start:stop], "</v></c>")
            for letters, more, values in kinds
            if values.null_count < rows
        ]
        lines = _joined('<row r="', numbers, '">', *pieces, "</row>", null_handling="replace")
        yield "".join(lines.to_pylist()).encode()
    yield (end + after).encode()


def _joined(*parts: str | pa.Array, null_handling: str = "emit_null") -> pa.Array:
    text = pa.string()
    texts = [pa.scalar(p, text) if isinstance(p, str) else p.cast(text) for p in (*parts, "")]
    return pc.binary_join_element_wise(*texts, null_handling=null_handling)


def _escaped(text: str) -> str:
    return _NOT_FOR_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(text, quote=False))
