"""Numbers with decimal commas, thousands marks and currency signs."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearline.schemas.errors import Answer, UnclearFileError
from wearline.schemas.settings.source import DecimalMark
from wearline.transforms.logs.formats.sheets import NO_TEXT, Parsed, as_texts, describe, mask

CURRENCY = r"(?:[A-Z]{0,2}\$|[€£¥₹]|USD|EUR|GBP|AUD|CAD|CHF|NZD|SEK|NOK|DKK|PLN|ZAR|INR|JPY|kr\.?)"
_EXPONENT = r"(?:[eE][-+]?\d{1,3})?"
_PLAIN = r"^-?\d{1,18}(?:\.\d\d?|\.\d{4,})?$"
_EITHER = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"
# A few numbers with the other mark are slips if they are outnumbered this many times.
_OUTNUMBERED = 20
_NOT_GIVEN = pa.array(["none", "unknown", "tbd", "tbc", "?", "nil"])


def _pattern(decimal: str, thousands: str) -> str:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} ']\d{{3}})+"
    if thousands == ",":
        grouped += r"|[1-9]\d?(?:,\d\d)+,\d{3}"  # Lakhs and crores.
    return rf"^[-+]?(?:(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+){_EXPONENT}$"


_WITH_POINT, _WITH_COMMA = _pattern(".", ","), _pattern(",", ".")


@dataclass
class DecimalEvidence:
    """The numbers met that only a point fits, that only a comma fits, and that either does."""

    counts: Counter[str] = field(default_factory=Counter)
    examples: dict[str, str] = field(default_factory=dict)

    def add(self, kind: str, texts: pa.Array, rows: np.ndarray) -> None:
        """Count these rows under ".", "," or "either"."""
        if rows.any():
            self.counts[kind] += int(rows.sum())
            self.examples.setdefault(kind, texts[int(rows.argmax())].as_py())

    def settle(self, implied: DecimalMark | None, advice: str) -> DecimalMark | None:
        """The file's decimal mark; None if nothing depends on it."""
        points, commas, eithers = (self.counts[kind] for kind in (".", ",", "either"))
        if points > commas * _OUTNUMBERED:
            return "."
        # Where the format implies points, one slip must not multiply the rest by a thousand.
        if commas > points * _OUTNUMBERED and not (
            implied == "." and eithers > commas * _OUTNUMBERED
        ):
            return ","
        if not eithers:
            return None
        if implied and not points and not commas:
            return implied
        either = self.examples["either"]
        others = " and ".join(f'"{self.examples[kind]}"' for kind in ".," if self.counts[kind])
        mixed = f" The file also has {others}." if others else ""
        digits = either.replace(",", ".")
        large, small = digits.replace(".", ""), f"about {float(digits):.1f}"
        own, other = (".", ",") if "." in either else (",", ".")
        raise UnclearFileError(
            f'The number "{either}" could mean {large} or {small}.{mixed} {advice}',
            f'How much is "{either}"?',
            [Answer(large, (f"decimal={other}",)), Answer(small, (f"decimal={own}",))],
        )


def parse_numbers(values: Any, decimal: DecimalMark | None = None) -> Parsed:
    """Read a whole column. `decimal` (as in `Table.decimal`) counts only where it shows no mark.

    Raises UnreadableFileError if a value such as 1,234 could be read either way.
    """
    texts, evidence = as_texts(values), DecimalEvidence()
    read_numbers(texts, ".", evidence)
    advice = "Write it without a thousands mark, or with a fourth decimal."
    return read_numbers(texts, evidence.settle(decimal, advice) or ".", evidence)


def read_numbers(texts: pa.Array, decimal: DecimalMark, evidence: DecimalEvidence) -> Parsed:
    """Read cleaned text, taking `decimal` where a value fits either mark; add to `evidence`."""
    if pc.all(pc.match_substring_regex(texts, _PLAIN), min_count=0).as_py():
        evidence.add(".", texts, mask(pc.match_substring(texts, ".")))
        return Parsed(texts.cast(pa.float64()), pa.nulls(len(texts), pa.string()))
    texts = pc.if_else(pc.is_in(pc.utf8_lower(texts), _NOT_GIVEN), NO_TEXT, texts)
    bare = _without_dressing(texts)
    point = mask(pc.match_substring_regex(bare, _WITH_POINT))
    comma = mask(pc.match_substring_regex(bare, _WITH_COMMA))
    either = mask(pc.match_substring_regex(bare, _EITHER))
    for kind, rows in ((".", point & ~comma), (",", comma & ~point), ("either", either)):
        evidence.add(kind, bare, rows)
    by_comma = comma & (~point | (decimal == ","))
    swapped = pc.replace_substring(pc.replace_substring(bare, ".", ""), ",", ".")
    digits = pc.if_else(by_comma, swapped, pc.replace_substring(bare, ",", ""))
    digits = pc.replace_substring(pc.replace_substring(digits, " ", ""), "'", "")
    digits = pc.if_else(point | comma, pc.utf8_ltrim(digits, "+"), NO_TEXT)
    numbers = digits.cast(pa.float64()).to_numpy(zero_copy_only=False)
    unread = ~np.isfinite(numbers)
    problems = describe(texts, unread & mask(texts.is_valid()), "is not a number")
    return Parsed(pa.array(numbers, mask=unread), problems)


def _without_dressing(texts: pa.Array) -> pa.Array:
    """Drop currencies, and bring the accountant's (5) and SAP's 5- to -5."""
    dressed = pc.fill_null(pc.match_substring_regex(texts, r"[^-\d.,]|-$"), False)
    encoded = texts.filter(dressed).dictionary_encode()
    bare = encoded.dictionary
    for pattern, replacement in (
        ("\u2212", "-"),
        ("\u2019", "'"),
        (rf"^([-(]?)\s*{CURRENCY}\s*", r"\1"),
        (rf"\s*{CURRENCY}(\)?)$", r"\1"),
        (r"(\d[.,])-$", r"\100"),
        (r"^\((.+)\)$", r"-\1"),
        (r"^([\d., ]*\d) ?-$", r"-\1"),
        (r"^-$", "0"),
    ):
        bare = pc.replace_substring_regex(bare, pattern, replacement)
    return pc.replace_with_mask(texts, dressed, bare.take(encoded.indices))
