"""Finding the header row, and comparing headers loosely."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from functools import lru_cache

HEADER_SEARCH_ROWS = 200

_BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]\s*$")
_VALUE = re.compile(r"[-+$€£]?\d[\d\s.,:/TZ+-]*([AP]M)?|\d{1,2}[ -]\w{3,9}[ -]\d{2,4}\b.*")


@lru_cache(maxsize=1 << 14)
def normalise_header(text: str) -> str:
    """Only the letters and digits, in lower case: "Asset ID" and "asset_id" give "assetid"."""
    return "".join(c for c in unicodedata.normalize("NFKD", text).casefold() if c.isalnum())


def split_unit(header: str) -> tuple[str, str]:
    """The header without a closing bracket, and what the bracket held: "Cost (EUR)"."""
    found = _BRACKETS.search(header)
    return (header[: found.start()], found[1].strip()) if found else (header, "")


def name_columns(cells: Sequence[str | None]) -> tuple[str, ...]:
    """Distinct names: a repeat becomes "Description (2)", and a blank "(column 4)"."""
    names: list[str] = []
    taken: set[str] = set()
    for position, cell in enumerate(cells, 1):
        stem = " ".join((cell or "").replace("\ufeff", "").split()) or f"(column {position})"
        name, repeat = stem, 1
        while name.casefold() in taken:
            repeat += 1
            name = f"{stem} ({repeat})"
        names.append(name)
        taken.add(name.casefold())
    return tuple(names)


def is_value(cell: str) -> bool:
    """Whether the cell holds a number, a date or a time, as no header does."""
    return bool(_VALUE.fullmatch(cell))


def find_header(
    rows: Sequence[Sequence[str | None]], expected: Collection[str]
) -> tuple[int, tuple[int, ...]] | None:
    """The position of the header among a file's first rows, and a score for comparing readings.

    `expected` holds normalised names. A row with two of them beats any other. Failing that, it is
    the first row of words that is about as full as the rows under it.
    """
    filled = [[cell.strip() for cell in row if cell and cell.strip()] for row in rows]
    widths = Counter(len(cells) for cells in filled if cells and not cells[0].startswith("#"))
    usual = max(widths, key=lambda width: (widths[width], width), default=1)
    best: tuple[int, tuple[int, ...]] | None = None
    for position, cells in enumerate(filled):
        if not cells:
            continue
        known = len({name for cell in cells if (name := _known_name(cell, expected))})
        is_words = not any(map(is_value, cells))
        is_full = len(cells) >= usual
        # Prose such as "# Columns: asset, start, end" splits into known names too.
        is_comment = cells[0].startswith("# ") and not _known_name(cells[0], expected)
        score = (
            known if known > 1 and not is_comment and (is_words or known > 2) else 0,
            int(is_words and is_full and not is_comment),
        )
        if best is None or score > best[1][:2]:
            best = position, (*score, known, min(usual, len(cells)))
        if is_full and not is_words and best[1][0]:
            break  # The data has begun.
    return best


def _known_name(cell: str, expected: Collection[str]) -> str | None:
    if len(cell) > 120:
        return None
    names = normalise_header(cell), normalise_header(split_unit(cell)[0])
    return next((name for name in names if name in expected), None)
