"""Headers that take two rows, stand under other labels, or differ a little between sheets."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from wearline.schemas.header_words import Language
from wearline.transforms.logs.formats.headers import is_value, name_columns
from wearline.transforms.logs.formats.sheets import Chunk, Sheet
from wearline.transforms.logs.inference.lexicon import TableWords
from wearline.transforms.logs.mapping.columns import HeaderFinder
from wearline.transforms.logs.values.durations import unit_in_header

_ROWS_SEEN = 60
_LONGEST_HALF = 12
Row = Sequence[str]


def with_whole_header(sheet: Sheet, named: Collection[str], languages: Sequence[Language]) -> Sheet:
    """`named` are headers that the settings use. A sheet that has them is left as it is."""
    chunk = next(sheet.chunks(), None)
    if chunk is None or (named and all(map(HeaderFinder(sheet.headers).find, named))):
        return sheet
    columns = (column.to_pylist() for column in chunk.cells[:_ROWS_SEEN].columns)
    rows = [[(cell or "").strip() for cell in row] for row in zip(*columns, strict=True)]
    header = [_as_written(name, sheet.headers) for name in sheet.headers]
    skipped = _rows_above_a_better_header(header, rows, languages)
    above = [*sheet.preamble, header, *rows][: len(sheet.preamble) + skipped]
    header, rows = (rows[skipped - 1], rows[skipped:]) if skipped else (header, rows)
    upper = [cell.strip() for cell in above[-1]] if above else []
    if len(rows) > 2 and _is_lower_half(header, rows[0], rows[1:]):
        header, skipped = _joined(header, rows[0]), skipped + 1
    elif _is_upper_half(upper, header):
        header, above = _joined(upper, header), above[:-1]
    elif not skipped:
        return sheet
    return replace(
        _renamed(sheet, name_columns(header), skipped),
        preamble=tuple(map(tuple, above)),
        header_row=int(chunk.row_numbers[skipped - 1]) if skipped else sheet.header_row,
    )


def with_like_headers(sheets: Sequence[Sheet], languages: Sequence[Language]) -> list[Sheet]:
    """A column that was renamed from one month's sheet to the next keeps its first name."""
    found: list[Sheet] = []
    for sheet in sheets:
        first = next((each for each in found if _has_one_other_header(each, sheet)), None)
        is_renamed = first and _mean_the_same(first.headers, sheet.headers, languages)
        found.append(_renamed(sheet, first.headers, 0) if first and is_renamed else sheet)
    return found


def _has_one_other_header(one: Sheet, other: Sheet) -> bool:
    if len(one.headers) != len(other.headers) or len(one.headers) < 3:
        return False
    return sum(map(str.__ne__, one.headers, other.headers)) == 1


def _mean_the_same(old: Row, new: Row, languages: Sequence[Language]) -> bool:
    ((one, other),) = ((a, b) for a, b in zip(old, new, strict=True) if a != b)
    lexicon = TableWords.for_table([*old, other], [], languages)
    fewer, more = sorted(map(lexicon.header_meanings, (one, other)), key=len)
    is_reworded = bool(fewer) and fewer <= more and not (more - fewer) & {"planned", "type", "id"}
    return is_reworded and unit_in_header(one) == unit_in_header(other)


def _as_written(name: str, names: Sequence[str]) -> str:
    stem = name.rpartition(" (")[0]
    is_repeat = stem in names and name[len(stem) + 2 : -1].isdigit()
    return "" if name.startswith("(column ") else stem if is_repeat else name


def _is_words(row: Row) -> bool:
    return any(row) and not any(is_value(cell) for cell in row if cell)


def _filled(row: Row) -> int:
    return sum(map(bool, row))


def _rows_above_a_better_header(
    header: Row, rows: list[list[str]], languages: Sequence[Language]
) -> int:
    """A title, or the labels on a vehicle's card, can pass for the header of the table below."""

    def known(row: Row) -> int:
        lexicon = TableWords.for_table(row, [], languages)
        return len({cell for cell in row if len(cell) < 60 and lexicon.header_meanings(cell)})

    heads = [at for at, row in enumerate(rows) if _is_words(row) and _filled(row) >= 3]
    has_values = np.array([any(map(is_value, row)) for row in rows])
    rows_under = {
        at: int(has_values[at + 1 : end].sum()) for at, end in pairwise([-1, *heads, len(rows)])
    }
    own = rows_under.pop(-1)
    if own > 2 or not rows_under:
        return 0
    best = max(rows_under, key=rows_under.__getitem__)
    if rows_under[best] < max(2, 3 * own) or rows[best] == header:
        return 0
    if best == 0 and _filled(rows[0]) <= _filled(header):  # a row of units, or the header's half
        return 0
    return best + 1 if known(rows[best]) >= 3 and (best or known(rows[0]) > known(header)) else 0


def _is_lower_half(header: Row, row: Row, data: list[list[str]]) -> bool:
    """Words over columns of dates or numbers, under a cell that is merged across them."""
    if not _is_words(row) or (all(header) and len(set(header)) == len(header)):
        return False
    over_values = [
        at
        for at, cell in enumerate(row)
        if cell
        and 2 * sum(is_value(each[at]) for each in data) > sum(bool(each[at]) for each in data) > 0
    ]
    return len(over_values) >= 2 and any(
        not header[at] or header.count(header[at]) > 1 for at in over_values
    )


def _is_upper_half(upper: Row, header: Row) -> bool:
    """It names the columns that the header leaves blank, or tells its repeated names apart."""
    if _filled(upper) < 2 or not _is_words(upper) or any(cell.endswith(":") for cell in upper):
        return False
    names = [cell for cell in header if cell]
    fills_gaps = sum(bool(top and not cell) for top, cell in zip(upper, header, strict=False))
    joined = [cell for cell in _joined(upper, header) if cell]
    tells_apart = len(names) - len(set(names)) > len(joined) - len(set(joined))
    return fills_gaps > 0 or tells_apart


def _joined(upper: Row, lower: Row) -> list[str]:
    """A merged cell is written in its first column alone."""
    names, group = [], ""
    for at, cell in enumerate(lower):
        top = upper[at] if at < len(upper) else ""
        group = top or (group if cell and at and lower[at - 1] else "")
        is_whole = len(cell) > _LONGEST_HALF and lower.count(cell) == 1
        names.append(cell if is_whole else " ".join(dict.fromkeys(filter(None, (group, cell)))))
    return names


def _renamed(sheet: Sheet, headers: tuple[str, ...], skipped: int) -> Sheet:
    def chunks() -> Iterator[Chunk]:
        for number, chunk in enumerate(sheet.chunks()):
            cut = 0 if number else skipped
            new_name = dict(zip(sheet.headers, headers, strict=True))
            yield Chunk(
                chunk.cells[cut:].rename_columns(list(headers)),
                chunk.row_numbers[cut:],
                {at - cut: fault for at, fault in chunk.faults.items() if at >= cut},
                None if chunk.lines is None else chunk.lines[cut:],
                tuple(at - cut for at in chunk.padded if at >= cut),
                {new_name[name]: is_typed[cut:] for name, is_typed in chunk.typed.items()},
            )

    return replace(sheet, headers=headers, chunks=chunks)
