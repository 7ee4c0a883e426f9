"""Reads one column of a register as its type, within its bounds."""

import operator
import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

import pyarrow as pa

from wearline.schemas.events import TIME
from wearline.schemas.registers import RegisterColumn
from wearline.transforms.logs.formats.headers import normalise_header
from wearline.transforms.logs.formats.sheets import Parsed
from wearline.transforms.logs.small_tables import TextTable
from wearline.transforms.logs.values.durations import UNIT_WORDS
from wearline.transforms.logs.values.flags import parse_flags
from wearline.transforms.logs.values.numbers import CURRENCY, parse_numbers
from wearline.transforms.logs.values.times import parse_times
from wearline.transforms.registers.errors import RegisterError

_BOUNDS = (
    ("above", operator.gt, "above"),
    ("least", operator.ge, "at least"),
    ("most", operator.le, "at most"),
    ("below", operator.lt, "below"),
)
_RANGE = re.compile(r"[\[(]?\s*(.+?)\s*(?:\bto\b|\.\.|;|(?<=[\d\s])[-\u2013])\s*(.+?)\s*[\])]?")
_HOURS = re.compile(r"(?<=\d) ?(?:h|hrs?|hours?)\.?$", re.IGNORECASE)
_TYPES = {
    **dict.fromkeys(("text", "choice"), pa.string()),
    **dict.fromkeys(("number", "range"), pa.float64()),
    **{"whole": pa.int64(), "flag": pa.bool_(), "time": TIME},
}

Texts = Sequence[str | None]


def unit_suits(name: str, column: RegisterColumn, unit: str) -> bool:
    """Whether a header's unit is the column's own. Thousands, or days, are not."""
    if name.endswith("_hours"):
        return UNIT_WORDS.get(unit.lower()) == "hours"
    if "cost" in name:
        return bool(re.fullmatch(rf"{CURRENCY}(?: ?/ ?(?:h|hr|hour))?", unit))
    return unit == "%" and (_is_share(column) or name.endswith("_pct"))


def _is_share(column: RegisterColumn) -> bool:
    return 1 in (column.most, column.below)


def blank_column(name: str, column: RegisterColumn, rows: int) -> dict[str, pa.Array]:
    """What `ColumnReader.read` gives for a column that the file lacks."""
    names = (f"{name}_low", f"{name}_high") if column.type == "range" else (name,)
    return dict.fromkeys(names, pa.nulls(rows, _TYPES[column.type]))


@dataclass(frozen=True)
class ColumnReader:
    file: str
    table: TextTable
    timezone: str
    name: str
    column: RegisterColumn
    unit: str = ""
    """What the header has in brackets."""

    def read(self, texts: Texts) -> dict[str, pa.Array]:
        """One typed array, or `_low` and `_high` for a range."""
        kind = self.column.type
        if kind == "range":
            return self._ranges(texts)
        values: Sequence[Any]
        if kind == "text":
            values = texts
        elif kind == "choice":
            values = [
                None if t is None else self._choice(index, t) for index, t in enumerate(texts)
            ]
        elif kind == "flag":
            values = self._checked(parse_flags(texts))
        elif kind == "time":
            times = parse_times(texts, self.timezone, self.table.date_order)
            values = self._checked(times, "Write it as 2024-01-31 08:00.")
        else:
            return {self.name: pa.array(self._numbers(texts), pa.float64()).cast(_TYPES[kind])}
        return {self.name: pa.array(values, _TYPES[kind])}

    def _fault(self, index: int, message: str) -> RegisterError:
        return RegisterError(self.file, self.table.row_numbers[index], self.name, message)

    def _checked(self, parsed: Parsed, advice: str = "Correct it, or leave it blank.") -> list[Any]:
        for index, problem in enumerate(parsed.problems.to_pylist()):
            if problem:
                raise self._fault(index, f"{problem}. {advice}")
        return list(parsed.values.to_pylist())

    def _choice(self, index: int, text: str) -> str:
        choices = {normalise_header(choice): choice for choice in self.column.choices}
        if normalise_header(text) in choices:
            return choices[normalise_header(text)]
        close = get_close_matches(text.lower(), self.column.choices, n=1)
        advice = f"Did you mean {close[0]}?" if close else "Use one of those."
        raise self._fault(index, f'"{text}" is not one of {", ".join(choices.values())}. {advice}')

    def _numbers(self, texts: Texts) -> list[float | None]:
        is_share = _is_share(self.column)
        takes_percent = is_share or self.name.endswith("_pct")
        bare = [text and (text.rstrip("% ") if takes_percent else text) for text in texts]
        if self.name.endswith("_hours"):
            bare = [text and _HOURS.sub("", text) for text in bare]
        numbers = self._checked(parse_numbers(bare, self.table.decimal))
        # A workbook holds a cell that shows 80% as 0.8, whatever its header says.
        in_percent = self.unit == "%" and any(
            text and number and number > 1 and not text.endswith("%")
            for text, number in zip(texts, numbers, strict=True)
        )
        for index, (text, number) in enumerate(zip(texts, numbers, strict=True)):
            if text is None or number is None:
                continue
            if is_share and (in_percent or text.endswith("%")):
                number = numbers[index] = number / 100
            if self.column.type == "whole" and (number % 1 or number > 1e15):
                raise self._fault(index, f'"{text}" must be a whole number.')
            for attribute, holds, words in _BOUNDS:
                bound = getattr(self.column, attribute)
                if bound is not None and not holds(number, bound):
                    advice = (
                        "Write a share as 0.8 or 80%." if is_share else "Leave it blank if unknown."
                    )
                    raise self._fault(index, f'"{text}" must be {words} {bound:g}. {advice}')
        return numbers

    def _ranges(self, texts: Texts) -> dict[str, pa.Array]:
        ends = [
            found.groups() if text and (found := _RANGE.fullmatch(text)) else (text, text)
            for text in texts
        ]
        lows, highs = (self._numbers([pair[side] for pair in ends]) for side in (0, 1))
        for index, (low, high) in enumerate(zip(lows, highs, strict=True)):
            if low is not None and high is not None and low > high:
                raise self._fault(index, f'"{texts[index]}" runs backward. Put the low end first.')
        return {
            f"{self.name}_low": pa.array(lows, pa.float64()),
            f"{self.name}_high": pa.array(highs, pa.float64()),
        }
