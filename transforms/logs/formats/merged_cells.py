"""Blank cells that repeat the cell above them, as merged cells do."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from wearline.transforms.logs.formats.headers import normalise_header
from wearline.transforms.logs.formats.sheets import NO_TEXT, Chunk, Sheet, flat

DITTO_MARKS = (
    '"',
    "''",
    '""',
    "〃",
    "同上",
    "ditto",
    "Ditto",
    "idem",
    "Idem",
    "do.",
    "-do-",
    "dto.",
)


def filled_down(sheet: Sheet, columns: Sequence[str]) -> Sheet:
    """The sheet, with each empty cell or ditto mark of these columns given the value above it."""
    wanted = {normalise_header(column) for column in columns}
    headers = [header for header in sheet.headers if normalise_header(header) in wanted]
    if not headers:
        return sheet

    def chunks() -> Iterator[Chunk]:
        last = dict.fromkeys(headers, NO_TEXT)
        for chunk in sheet.chunks():
            cells = chunk.cells
            for header in headers:
                texts = pc.utf8_trim_whitespace(flat(cells[header]))
                texts = pc.if_else(pc.is_in(texts, pa.array(["", *DITTO_MARKS])), NO_TEXT, texts)
                texts = pc.fill_null_forward(pa.concat_arrays([pa.repeat(last[header], 1), texts]))
                last[header] = texts[-1]
                cells = cells.set_column(sheet.headers.index(header), header, texts[1:])
            yield replace(chunk, cells=cells)

    return replace(sheet, chunks=chunks)
