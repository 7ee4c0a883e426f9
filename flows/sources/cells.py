"""Writes a database's values as text that reads back the same, whatever else is in their batch."""

import math
from collections.abc import Sequence
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from wearline.transforms.logs.formats.sheets import cell_text

NOT_ONE_TYPE = (pa.ArrowException, OverflowError, TypeError, ValueError)
_CAST_AS_THEY_ARE = (
    *(pa.types.is_string, pa.types.is_integer, pa.types.is_null),
    *(pa.types.is_timestamp, pa.types.is_date),
)


def typed_values(values: Sequence[Any]) -> pa.Array | None:
    """None where the values have no one type, as SQLite allows."""
    try:
        typed = pa.array(values)
    except NOT_ONE_TYPE:
        return None
    if pa.types.is_timestamp(typed.type) and typed.type.tz:
        return typed.cast(pa.timestamp("us", "UTC"))
    return typed


def cell_texts(values: Sequence[Any]) -> pa.Array:
    first = next((value for value in values if value is not None), None)
    if isinstance(first, Decimal):  # Arrow is slow to take these as they are.
        if (texts := _plain_numbers([None if v is None else str(v) for v in values])) is not None:
            return texts
    elif (typed := typed_values(values)) is not None:
        kind = typed.type
        if pa.types.is_timestamp(kind) and kind.tz:
            in_utc = typed.cast(pa.timestamp("us")).cast(pa.string())
            return pc.binary_join_element_wise(in_utc, "Z", "")
        if any(is_kind(kind) for is_kind in _CAST_AS_THEY_ARE):
            return typed.cast(pa.string())
        if pa.types.is_floating(kind):
            coded = typed.dictionary_encode()
            distinct = [_text(value) for value in coded.dictionary.to_pylist()]
            return pa.array(distinct, pa.string()).take(coded.indices)
    return pa.array(map(_text, values), pa.string(), size=len(values))


def _plain_numbers(written: Sequence[str | None]) -> pa.Array | None:
    """The rules of `_text` for a whole column. None if a number has an exponent or is no number."""
    texts = pa.array(written, pa.string())
    if pc.any(pc.match_substring_regex(texts, "[A-Za-z]")).as_py():
        return None
    trimmed = pc.utf8_rtrim(pc.utf8_rtrim(texts, "0"), ".")
    texts = pc.if_else(pc.match_substring(texts, "."), trimmed, texts)
    padded = pc.binary_join_element_wise(texts, "0", "")
    return pc.if_else(pc.match_substring_regex(texts, r"\.\d{3}$"), padded, texts)


def _text(value: Any) -> str | None:
    if isinstance(value, bytes | memoryview):
        return value.hex()
    if isinstance(value, datetime) and value.tzinfo:
        value = value.astimezone(UTC)
    if isinstance(value, float | Decimal):
        # A whole number is written bare, as it may be an id; 1.234 must not pass for 1234.
        is_whole = math.isfinite(value) and value == int(value)
        text = str(int(value)) if is_whole else cell_text(float(value))
        return f"{text}0" if text and text[-4:-3] == "." and text[-3:].isdigit() else text
    return cell_text(value)
