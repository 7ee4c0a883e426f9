"""Formats whose rows name their own fields: JSON Lines, a JSON array and Parquet."""

import json
import struct
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from wearline.schemas.errors import UnreadableFileError
from wearline.schemas.settings.intake import IntakeSettings
from wearline.transforms.logs.formats.decoding import Encoding, read_blocks
from wearline.transforms.logs.formats.headers import name_columns, normalise_header
from wearline.transforms.logs.formats.sheets import (
    CHUNK_ROWS,
    Chunk,
    Sheet,
    cell_text,
    check_unpacked,
    check_width,
)
from wearline.transforms.logs.formats.workbooks import chunk_of

# A row's number, its text, and its fields; None if it is no JSON object.
_Record = tuple[int, str, dict[str, Any] | None]
_DECODER = json.JSONDecoder(strict=False)


def open_json(path: Path, encoding: Encoding, limits: IntakeSettings) -> list[Sheet]:
    """One object a line, or one document that holds a list of objects."""
    document = None if _is_json_lines(path, encoding) else _document(path, encoding, limits)

    def records() -> Iterable[_Record]:
        return _lines(path, encoding) if document is None else document

    # A field may first appear in the last row, and be spelt otherwise there.
    column_of: dict[str, int] = {}
    spellings: dict[str, str] = {}
    for _, _, fields in records():
        if fields and not fields.keys() <= column_of.keys():
            for key in fields:
                spellings.setdefault(normalise_header(key), key)
                column_of[key] = list(spellings).index(normalise_header(key))
                check_width(len(spellings), limits)
    if not spellings:
        return []
    headers = name_columns([_valid(key) for key in spellings.values()])

    def chunks() -> Iterator[Chunk]:
        remaining = iter(records())
        while part := list(islice(remaining, CHUNK_ROWS // 4)):
            yield _json_chunk(part, column_of, headers)

    form = "JSON Lines" if document is None else "JSON"
    return [Sheet(None, headers, 0, (), chunks, form, ".", encoding.notes)]


def _lines(path: Path, encoding: Encoding, block_bytes: int | None = None) -> Iterator[_Record]:
    number = 0
    for block in read_blocks(path, encoding.name, block_bytes):
        for line in block.decode().removesuffix("\n").split("\n"):
            number += 1
            if line.strip() and not line.startswith(("#", "//", "```")):
                try:
                    value = _DECODER.decode(line.rstrip().removesuffix(","))
                except (ValueError, RecursionError):
                    value = None
                yield number, line, _flatten(value) if isinstance(value, dict) else None


def _is_json_lines(path: Path, encoding: Encoding) -> bool:
    first = list(islice(_lines(path, encoding, 1 << 20), 20))
    if not first or first[0][1].strip() == "{" or first[0][1].lstrip().startswith("["):
        return False
    return len(first) > 1 or _list_within(first[0][2]) is None


def _list_within(value: Any) -> list[Any] | None:
    """The list of objects that a document is, or that it wraps as in {"value": [...]}."""
    if isinstance(value, dict):
        lists = [v for v in value.values() if isinstance(v, list) and v and isinstance(v[0], dict)]
        return lists[0] if len(lists) == 1 else None
    return value if isinstance(value, list) else None


def _document(path: Path, encoding: Encoding, limits: IntakeSettings) -> list[_Record]:
    check_unpacked(path.stat().st_size, limits)
    try:
        items = _list_within(json.loads(b"".join(read_blocks(path, encoding.name)), strict=False))
    except (ValueError, RecursionError) as error:
        raise UnreadableFileError(f"It is not valid JSON ({error}). Export it again.") from None
    if items is None:
        raise UnreadableFileError("It holds no list of rows. Export one JSON object a line.")
    return [
        (number, json.dumps(item), _flatten(item) if isinstance(item, dict) else None)
        for number, item in enumerate(items, 1)
    ]


def _flatten(fields: dict[str, Any]) -> dict[str, Any]:
    """{"asset": {"id": 7}} has the column "asset.id"."""
    while dict in map(type, fields.values()):
        fields = {
            f"{key}.{inner}" if inner else key: item
            for key, value in fields.items()
            for inner, item in (value.items() if isinstance(value, dict) else [("", value)])
        }
    return fields


def _valid(text: str) -> str:
    """JSON can escape half a surrogate pair, which UTF-8 cannot hold."""
    return text if text.isascii() else text.encode("utf-8", "replace").decode()


def _json_chunk(part: list[_Record], column_of: dict[str, int], headers: tuple[str, ...]) -> Chunk:
    columns: list[list[Any]] = [[None] * len(part) for _ in headers]
    faults = {}
    for position, (_, _, fields) in enumerate(part):
        if fields is None:
            faults[position] = "The row is not a JSON object."
            continue
        for key, value in fields.items():
            if value is not None:
                columns[column_of[key]][position] = _valid(value) if type(value) is str else value
    chunk = chunk_of(columns, headers, np.array([record[0] for record in part]))
    return replace(chunk, faults=faults, lines=pa.array([r[1] for r in part], pa.string()))


def open_parquet(path: Path, limits: IntakeSettings) -> list[Sheet]:
    """The file's table. Rows are numbered from 1."""
    with pq.ParquetFile(path) as file:
        names = file.schema_arrow.empty_table().flatten().column_names
    check_width(len(names), limits)
    headers = name_columns(names)

    def chunks() -> Iterator[Chunk]:
        first = 1
        with pq.ParquetFile(path) as file:
            for batch in file.iter_batches(CHUNK_ROWS):
                columns = pa.table(batch).flatten().columns
                cells = pa.table([_typed_texts(column) for column in columns], names=headers)
                typed = {
                    header: np.ones(len(batch), bool)
                    for header, column in zip(headers, columns, strict=True)
                    if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type)
                }
                yield Chunk(cells, np.arange(first, first + len(batch)), typed=typed)
                first += len(batch)

    return [Sheet(None, headers, 0, (), chunks, "Parquet", ".")] if headers else []


def _typed_texts(column: pa.ChunkedArray) -> pa.Array | pa.ChunkedArray:
    kind = column.type
    if pa.types.is_timestamp(kind) and kind.tz:
        in_utc = column.cast(pa.timestamp(kind.unit)).cast(pa.string())
        return pc.binary_join_element_wise(in_utc, "Z", "")
    if kind == pa.binary(12):
        return pa.array([cell and _interval_text(cell) for cell in column.to_pylist()], pa.string())
    # Arrow would write the id 12345678901.0 with an exponent, and a duration as a bare count.
    if not (pa.types.is_float64(kind) or pa.types.is_duration(kind)):
        try:
            return column.cast(pa.string())
        except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
            pass
    return pa.array([cell_text(value) for value in column.to_pylist()], pa.string())


def _interval_text(cell: bytes) -> str:
    """Parquet's INTERVAL, which Arrow hands over as its bytes. Months have no fixed length."""
    months, days, milliseconds = struct.unpack("<III", cell)
    return f"{months} months " * (months > 0) + f"{days} d {milliseconds / 1000:.3f} s"
