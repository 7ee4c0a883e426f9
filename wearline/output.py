"""Prints tables as text, CSV or JSON, with the standard library alone so that it starts fast."""

import csv
import json
import math
import sys
from collections.abc import Iterable, Sequence
from datetime import date, time
from decimal import Decimal
from enum import StrEnum
from typing import Any
from unicodedata import east_asian_width

from wearline.schemas.text import plain, spreadsheet_text

__all__ = ["Format", "plain", "print_table"]


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


def print_table(columns: Sequence[str], rows: Iterable[Sequence[Any]], format: Format) -> None:
    cleaned = ([_simple(value) for value in row] for row in rows)
    printer = {Format.table: _print_text, Format.csv: _print_csv, Format.json: _print_json}[format]
    printer(columns, cleaned)


def _simple(value: Any) -> Any:
    """The value in JSON's types. Numbers that are not finite become None."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, date | time):
        return value.isoformat() if value == value else None  # pandas' NaT is a date
    if isinstance(value, list | tuple):
        return [_simple(item) for item in value]
    if isinstance(value, dict):
        return {str(key): _simple(item) for key, item in value.items()}
    if hasattr(value, "tolist"):  # NumPy's scalars and arrays
        return _simple(value.tolist())
    return None if type(value).__name__ == "NAType" else str(value)


def _print_json(columns: Sequence[str], rows: Iterable[list[Any]]) -> None:
    keys: list[str] = []
    for name in columns:  # a repeated name would hide a value
        key, copy = name, 1
        while key in keys:
            copy += 1
            key = f"{name}_{copy}"
        keys.append(key)
    sys.stdout.write("[")
    for index, row in enumerate(rows):
        sys.stdout.write((",\n " if index else "") + json.dumps(dict(zip(keys, row, strict=True))))
    sys.stdout.write("]\n")


def _print_csv(columns: Sequence[str], rows: Iterable[list[Any]]) -> None:
    on_terminal = sys.stdout.isatty()

    def cell(value: Any) -> Any:
        if isinstance(value, str):
            return spreadsheet_text(plain(value, keep_lines=True) if on_terminal else value)
        return json.dumps(value) if isinstance(value, bool | list | dict) else value

    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(map(cell, columns))
    writer.writerows(map(cell, row) for row in rows)


def _print_text(columns: Sequence[str], rows: Iterable[list[Any]]) -> None:
    values = list(rows)
    lines = [[plain(name) for name in columns], *([_cell(v) for v in row] for row in values)]
    widths = [max(_width(line[index]) for line in lines) for index in range(len(columns))]
    is_number = [
        any(type(row[index]) in (int, float) for row in values) for index in range(len(columns))
    ]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        cells = (
            " " * (width - _width(text)) + text if right else text + " " * (width - _width(text))
            for text, width, right in zip(line, widths, is_number, strict=True)
        )
        print("  ".join(cells).rstrip())


def _cell(value: Any) -> str:
    if value is None:
        return "NULL"
    if isinstance(value, float):
        return f"{value:.2f}".rstrip("0").rstrip(".") if abs(value) >= 1e4 else f"{value:.6g}"
    return json.dumps(value) if isinstance(value, bool) else plain(value)


def _width(text: str) -> int:
    return len(text) if text.isascii() else sum(1 + (east_asian_width(c) in "WF") for c in text)
