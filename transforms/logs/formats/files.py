"""Opening any file as sheets. The content decides the format, since names often mislead."""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from wearline.schemas.errors import UnreadableFileError
from wearline.schemas.settings.intake import IntakeSettings
from wearline.transforms.logs.formats.decoding import (
    CodePageTest,
    Encoding,
    detect_encoding,
    read_blocks,
)
from wearline.transforms.logs.formats.delimited import open_delimited
from wearline.transforms.logs.formats.headers import normalise_header
from wearline.transforms.logs.formats.markup import open_markup
from wearline.transforms.logs.formats.records import open_json, open_parquet
from wearline.transforms.logs.formats.sheets import Chunk, Sheet, cell_too_long
from wearline.transforms.logs.formats.size_limits import TextBudget, check_parquet
from wearline.transforms.logs.formats.workbooks import open_workbook

_NOT_TABLES = {
    b"\x1f\x8b": "It is compressed with gzip. Unpack it, and deliver what it holds.",
    b"%PDF": "It is a PDF. Export the table as CSV or XLSX.",
}


def open_sheets(
    path: Path,
    expected_headers: Collection[str],
    limits: IntakeSettings,
    encoding: str | None = None,
    code_page_of: CodePageTest | None = None,
) -> list[Sheet]:
    """The tables in a file; none if it is empty. `expected_headers` help to find the header row."""
    expected = {normalise_header(header) for header in expected_headers} - {""}
    with _refusing_damage():
        sheets = _open(
            path, expected, limits, partial(detect_encoding, path, encoding, code_page_of)
        )
    return [
        replace(sheet, chunks=_keeping_the_first(partial(_checked_chunks, sheet, limits)))
        for sheet in sheets
    ]


def _keeping_the_first(chunks: Callable[[], Iterator[Chunk]]) -> Callable[[], Iterator[Chunk]]:
    """The first chunk is looked at several times before the file is read."""
    first: list[Chunk] = []
    unread: list[Iterator[Chunk]] = []

    def from_the_top() -> Iterator[Chunk]:
        if not first:
            rest = chunks()
            first.extend(islice(rest, 1))
            unread.append(rest)
        yield from first
        yield from unread.pop() if unread else islice(chunks(), 1, None)

    return from_the_top


def _open(
    path: Path, expected: set[str], limits: IntakeSettings, find_encoding: Callable[[], Encoding]
) -> list[Sheet]:
    size_gb = path.stat().st_size / 1e9
    if size_gb > limits.max_file_gb:
        raise UnreadableFileError(
            f"It is {size_gb:.3g} GB, past the limit of {limits.max_file_gb:g} GB. "
            "Split it, or raise max_file_gb under [intake]."
        )
    with path.open("rb") as file:
        magic = file.read(8)
    if magic.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return open_workbook(path, expected, limits)
    if magic.startswith(b"PAR1"):
        check_parquet(path, limits)
        return open_parquet(path, limits)
    for mark, message in _NOT_TABLES.items():
        if magic.startswith(mark):
            raise UnreadableFileError(message)
    encoding = find_encoding()
    head = next(read_blocks(path, encoding.name, 1 << 16), b"")[:4000]
    start = b"".join(re.sub(rb"(?m)^(#|//|```).*", b"", head).split()).lower()
    if start.startswith((b'{"', b"[{", b"[]")):
        return open_json(path, encoding, limits)
    if start.startswith((b"<html", b"<!doctype", b"<?xml", b"<table", b"<meta", b"<head")):
        return open_markup(path, encoding, expected, limits)
    return open_delimited(path, encoding, expected, limits)


def _checked_chunks(sheet: Sheet, limits: IntakeSettings) -> Iterator[Chunk]:
    with _refusing_damage():
        budget = TextBudget(limits)
        for chunk in sheet.chunks():
            for column in chunk.cells.columns:
                if (pc.max(pc.binary_length(column)).as_py() or 0) > limits.max_cell_characters:
                    too_long = pc.greater(pc.utf8_length(column), limits.max_cell_characters)
                    if (position := pc.index(too_long, True).as_py()) >= 0:
                        raise cell_too_long(chunk.row_numbers[position], limits)
            budget.add(chunk.cells)
            yield chunk


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, UnicodeError, OverflowError, OSError) as error:
        if isinstance(error, OSError) and error.strerror:
            raise UnreadableFileError(
                f"It cannot be opened ({error.strerror}). Check its name and who may read it."
            ) from error
        raise UnreadableFileError(
            "It is damaged, or was copied only in part. Export or copy it again."
        ) from error


@contextmanager
def naming(file_name: str) -> Iterator[None]:
    """Put the file's name in front of any refusal."""
    try:
        yield
    except UnreadableFileError as error:
        raise UnreadableFileError(f"{file_name}: {error}") from error
